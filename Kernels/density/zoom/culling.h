/* A zoom keeps only the particles whose windows can reach the grid, and those that decide these
 * windows. Counts on a coarse grid bound every distance that matters, so no value changes. */
#ifndef RHO_DENSITY_ZOOM_CULLING_H
#define RHO_DENSITY_ZOOM_CULLING_H

#include "density/estimators/estimator.h"
#include "density/zoom/coarse_grid.h"

/* Each round lays a finer grid over what the one before has kept. */
enum { RHO_MOST_CULLING_ROUNDS = 6 };

typedef struct rho_culling {
  int rounds;
  rho_coarse_grid grids[RHO_MOST_CULLING_ROUNDS];
  double *deposits[RHO_MOST_CULLING_ROUNDS]; /* a flag for each cell */
  bool is_inside_hull; /* No cell that deposits reaches the hull, whose particles are then not kept.
                        */
  double *copies;      /* of the particles that are kept, or NULL */
} rho_culling;

/* Collective. Leaves `input`, which is that of `estimate`, with the particles that are kept. Those
 * of a stream are read into memory as soon as they fit. */
rho_status rho_cull_particles(const rho_estimate *estimate, rho_input *input, rho_culling *culling);

/* The others are only neighbours, and their own windows may come out wrong. */
RHO_INLINE bool rho_may_deposit(const rho_culling *culling, const double position[3]) {
  for (int round = culling->rounds - 1; round >= 0; round--)
    if (culling->deposits[round][rho_coarse_cell(&culling->grids[round], position)] == 0)
      return false;
  return true;
}

#endif
