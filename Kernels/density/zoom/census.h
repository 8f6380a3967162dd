/* The two plain passes over all particles that a zoom makes: to count them by cell, and to keep
 * some cells. */
#ifndef RHO_DENSITY_ZOOM_CENSUS_H
#define RHO_DENSITY_ZOOM_CENSUS_H

#include "density/zoom/coarse_grid.h"
#include "points/input.h"

typedef struct rho_census {
  double *counts, *longest; /* for each cell, over all ranks; the second of the smoothing lengths */
  /* For each of this rank's particles, its cell plus 1, or 0 if it is unusable. NULL for a stream.
   */
  uint32_t *cells;
  uint32_t *starts, *ids; /* or, for one that is kept, the particles of each cell */
} rho_census;

/* Collective. */
rho_status rho_take_census(rho_context *context, const rho_coarse_grid *grid,
                           const rho_input *input, rho_census *census);

/* Leaves `input` with copies of the particles in the flagged cells. They take the place of
 * `copies`, which is freed. A stream gets a filter instead, which goes on using the flags. */
rho_status rho_keep_particles_in(rho_context *context, const rho_coarse_grid *grid,
                                 const rho_census *census, const double *flags, rho_input *input,
                                 double **copies);

#endif
