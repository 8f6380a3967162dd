/* A zoom's first census, with the particles listed by cell. A further zoom along the same axes then
 * reads only those in the cells that it keeps. */
#ifndef RHO_DENSITY_ZOOM_KEPT_CENSUS_H
#define RHO_DENSITY_ZOOM_KEPT_CENSUS_H

#include "density/zoom/census.h"

/* Whether the input's memo has one on a grid that holds `bounds`. If so, sets the last two. */
bool rho_recall_census(const rho_input *input, const rho_bounds *bounds, rho_coarse_grid *grid,
                       rho_census *census);

RHO_INLINE bool rho_may_keep_census(const rho_input *input) {
  return input->memo && input->key && input->particles.count < UINT32_MAX;
}

/* Hands a copy to the memo if there is room, and then gives the `census` that copy's lists. */
rho_status rho_keep_census(rho_context *context, const rho_input *input,
                           const rho_coarse_grid *grid, rho_census *census);

#endif
