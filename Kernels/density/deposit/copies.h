/* The periodic copies of what is deposited. */
#ifndef RHO_DENSITY_DEPOSIT_COPIES_H
#define RHO_DENSITY_DEPOSIT_COPIES_H

#include "base/errors.h"
#include "grid/accumulator.h"
#include "grid/lattice.h"

/* More images of one particle than this come from a mistaken box, and would take for ever. */
enum { RHO_MOST_IMAGES = 1 << 18 };

static inline rho_status rho_check_images(rho_context *context, double images) {
  if (images <= RHO_MOST_IMAGES)
    return RHO_OK;
  return RHO_REFUSE(context,
                    "One particle has %.3g periodic images that reach the grid, and the limit is "
                    "%d. Is PeriodicBox far smaller than Bounds or than a smoothing length?",
                    images, RHO_MOST_IMAGES);
}

/* Adds a view of a box of the endless lattice to the accumulator, wherever the grid shows it. */
rho_status rho_accumulate_copies(const rho_lattice *lattice, rho_accumulator *accumulator,
                                 const rho_view *view, const rho_box *box);

/* The periodic images of all particles whose windows, `reach` spacings to each side, may meet the
 * grid. */
rho_status rho_images_within_reach(rho_context *context, const rho_lattice *lattice,
                                   const double reach[3], rho_box *images);

#endif
