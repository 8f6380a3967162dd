#include "density/deposit/copies.h"

rho_status rho_accumulate_copies(const rho_lattice *lattice, rho_accumulator *accumulator,
                                 const rho_view *view, const rho_box *box) {
  rho_box copies = rho_lattice_copies(lattice, box);
  if (lattice->collapsed[2]) { /* The weights hold every depth already. */
    copies.low[2] = 0;
    copies.high[2] = 1;
  }
  RHO_TRY(rho_check_images(accumulator->context, rho_box_volume(&copies)));
  RHO_FOR_POINTS(copy, copies) {
    const rho_box shown = rho_lattice_shown(lattice, box, copy),
                  target = rho_lattice_target(lattice, &shown, copy);
    const rho_view part = rho_view_within(view, box, &shown);
    RHO_TRY(rho_accumulator_add(accumulator, &part, &target, false));
  }
  return RHO_OK;
}

rho_status rho_images_within_reach(rho_context *context, const rho_lattice *lattice,
                                   const double reach[3], rho_box *images) {
  rho_bounds span = lattice->data_bounds;
  for (int axis = 0; axis < 3; axis++) {
    span.low[axis] = rho_lattice_position(lattice, axis, span.low[axis]) - reach[axis];
    span.high[axis] = rho_lattice_position(lattice, axis, span.high[axis]) + reach[axis];
  }
  *images = rho_lattice_images(lattice, &span);
  return rho_check_images(context, rho_box_volume(images));
}
