#include "particles/lattice.h"

#include "core/grid.h"
#include "particles/intake.h"
#include "particles/spread.h"

#include <string.h>

static const double TIE_SHIFT[3] = {0.0043, 0.0023, 0.001};
static const double DOMAIN_SLACK = 1e-6, WHOLE_PERIOD_SLACK = 1e-9, LEAST_SPACING = 1e-90;

void rho_lattice_orient(const rho_grid *grid, rho_lattice *lattice) {
  const int64_t *given = grid->dimensions;
  int depth = rho_projected_axis(grid);
  for (int axis = 2; axis >= 0 && depth < 0; axis--)
    depth = given[axis] == 1 ? axis : depth;
  *lattice = (rho_lattice){
      .axis_of = {depth == 0, depth == 0 || depth == 1 ? 2 : 1, depth < 0 ? 2 : depth}};
  const int64_t largest =
      rho_max_index(rho_max_index(given[0], given[1]), rho_max_index(given[2], 2));
  for (int axis = 0; axis < 3; axis++) {
    const int from = lattice->axis_of[axis];
    lattice->frame[axis][from] = 1;
    lattice->collapsed[axis] = from == depth || given[from] == 1;
    lattice->size[axis] = given[from] == 1 ? largest : given[from];
    lattice->tie_shift[axis] = TIE_SHIFT[from];
  }
  if (grid->projection == RHO_PROJECT_CUSTOM) {
    memcpy(lattice->frame[2], grid->normal, sizeof grid->normal);
    rho_normalize(lattice->frame[2]);
    rho_complete_frame(lattice->frame);
  }
}

/* Leaves the spacing 0 where the particles are flat. */
static void span_axis(const rho_grid *grid, const rho_intake *intake, int axis,
                      rho_lattice *lattice) {
  const double size = (double)lattice->size[axis],
               *bounds = grid->bounds + 2 * lattice->axis_of[axis];
  if (!grid->use_input_bounds) {
    lattice->origin[axis] = bounds[0];
    lattice->spacing[axis] = (bounds[1] - bounds[0]) / (size - 1);
  } else if (intake->period[axis] > 0) {
    lattice->origin[axis] = intake->box_low[axis];
    lattice->spacing[axis] = intake->period[axis] / size;
  } else {
    /* Turning a flat sheet into the frame leaves it as thick as its rounding errors. */
    const double side = rho_bounds_side(&intake->bounds, axis);
    const bool flat = grid->projection == RHO_PROJECT_CUSTOM &&
                      side < 1e-14 * rho_bounds_longest_side(&intake->bounds);
    lattice->origin[axis] = intake->bounds.low[axis];
    lattice->spacing[axis] = flat ? 0 : side / (size - 1);
  }
}

static void thicken_flat_axes(rho_context *context, rho_lattice *lattice) {
  const double largest = rho_lattice_largest_spacing(lattice);
  for (int axis = 0; axis < 3; axis++) {
    if (lattice->spacing[axis] > 0)
      continue;
    lattice->spacing[axis] = largest > 0 ? largest : 1;
    if (lattice->collapsed[axis])
      lattice->size[axis] = 1;
    else
      rho_warn(context,
               "The particles are flat along %c, so that axis takes a spacing of %g, on which the "
               "density depends. Project along it for a true 2D estimate, or give Bounds.",
               "xyz"[lattice->axis_of[axis]], lattice -> spacing[axis]);
    const int64_t middle = lattice->size[axis] / 2;
    lattice->origin[axis] -= (double)middle * lattice->spacing[axis];
  }
}

static void find_domain(const rho_intake *intake, int axis, rho_lattice *lattice) {
  const double period = lattice->period[axis] = intake->period[axis],
               steps = period / lattice->spacing[axis];
  if (steps < 0x1p40 && fabs(steps - round(steps)) < WHOLE_PERIOD_SLACK * steps)
    lattice->repeat[axis] = (int64_t)round(steps);
  const double low =
      period > 0 ? -INFINITY : rho_lattice_position(lattice, axis, intake->bounds.low[axis], 0);
  const double high =
      period > 0 ? INFINITY : rho_lattice_position(lattice, axis, intake->bounds.high[axis], 0);
  lattice->domain.low[axis] = rho_min_index(0, rho_floor_index(low + DOMAIN_SLACK));
  lattice->domain.high[axis] =
      rho_max_index(lattice->size[axis], rho_ceil_index(high - DOMAIN_SLACK) + 1);
}

rho_status rho_lattice_place(rho_context *context, const rho_grid *grid, const rho_intake *intake,
                             rho_lattice *lattice, rho_field *field) {
  for (int axis = 0; axis < 3; axis++)
    span_axis(grid, intake, axis, lattice);
  thicken_flat_axes(context, lattice);
  for (int axis = 0; axis < 3; axis++) {
    if (lattice->spacing[axis] < LEAST_SPACING || lattice->spacing[axis] > 1 / LEAST_SPACING)
      return RHO_REFUSE(context,
                        "Bounds and Dimensions give a spacing of %g; it must be from %g to %g.",
                        lattice->spacing[axis], LEAST_SPACING, 1 / LEAST_SPACING);
    find_domain(intake, axis, lattice);
    field->spacing[lattice->axis_of[axis]] = lattice->spacing[axis];
    for (int row = 0; row < 3; row++) {
      field->direction[3 * row + lattice->axis_of[axis]] = lattice->frame[axis][row];
      field->origin[row] += lattice->frame[axis][row] * lattice->origin[axis];
    }
  }
  return RHO_OK;
}

double rho_lattice_measure(const rho_lattice *lattice) {
  double measure = 1;
  for (int axis = 0; axis < 3; axis++)
    measure *= lattice->collapsed[axis] ? 1 : lattice->spacing[axis];
  return measure;
}

rho_box rho_lattice_own_box(const rho_lattice *lattice, const rho_field *field) {
  const rho_box own = rho_field_box(field);
  rho_box turned;
  for (int axis = 0; axis < 3; axis++) {
    turned.low[axis] = own.low[lattice->axis_of[axis]];
    turned.high[axis] = own.high[lattice->axis_of[axis]];
  }
  return turned;
}

rho_status rho_hand_in(const rho_lattice *lattice, rho_sink *sink, const rho_canvas *canvas,
                       const rho_box *box) {
  rho_box copies = rho_lattice_copies(lattice, box);
  if (lattice->collapsed[2]) { /* The weights hold every depth already. */
    copies.low[2] = 0;
    copies.high[2] = 1;
  }
  RHO_TRY(rho_check_images(sink->context, rho_box_volume(&copies)));
  RHO_FOR_POINTS(copy, copies) {
    const rho_box shown = rho_lattice_shown(lattice, box, copy),
                  target = rho_lattice_target(lattice, &shown, copy);
    const rho_canvas part = rho_canvas_within(canvas, box, &shown);
    RHO_TRY(rho_sink_add(sink, &part, &target, false));
  }
  return RHO_OK;
}
