/* A zoom keeps only the particles whose windows can reach the grid, and those that decide these
 * windows. Counts on a coarse grid bound every distance that matters, so no value changes. */
#ifndef RHO_DENSITY_ZOOM_CULLING_H
#define RHO_DENSITY_ZOOM_CULLING_H

#include "density/estimators/estimator.h"
#include "density/zoom/coarse_grid.h"

typedef struct rho_culling {
  rho_coarse_grid grid;
  double *deposits;    /* a flag for each cell; NULL if all may */
  bool is_inside_hull; /* No cell that deposits reaches the hull, whose particles are then not kept.
                        */
} rho_culling;

/* Collective. Leaves `input`, which is that of `estimate`, with the particles that are kept. */
rho_status rho_cull_particles(const rho_estimator_type *type, const rho_estimate *estimate,
                              rho_input *input, rho_culling *culling);

/* The others are only neighbours, and their own windows may come out wrong. */
RHO_INLINE bool rho_may_deposit(const rho_culling *culling, const double position[3]) {
  return !culling->deposits || culling->deposits[rho_coarse_cell(&culling->grid, position)] != 0;
}

#endif
