/* Haloes with the profile of Navarro, Frenk and White: particles, and their exact density. */
#ifndef RHO_HALO_H
#define RHO_HALO_H

#include "rho/grid.h"

/* The density goes as 1 / (r (r + 1)^2), capped at 10^6, with r the distance from the centre over
 * `scale`, inside an ellipsoid with the semi-axes `cut`. Eight doubles, so a table is an array. */
typedef struct rho_halo_component {
  double centre[3]; /* of the cusp */
  double scale;     /* the scale radius */
  double cut[3];    /* the semi-axes along x, y and z */
  double mass;      /* relative to the others; the halo's is 1 */
} rho_halo_component;

typedef struct rho_halo {
  int count;                            /* at least 1 */
  const rho_halo_component *components; /* [count] */
} rho_halo;

/* One sphere of radius 1.5; and the complex NFW, eleven ellipsoids with two main peaks on y = 0. */
RHO_API rho_halo rho_halo_nfw(void);
RHO_API rho_halo rho_halo_cnfw(void);

/* Draws particles `first` up to first + count of the endless sample that `seed` names, into a new
 * array [count][3] for rho_free(). Collective. */
RHO_API rho_status rho_halo_sample(rho_context *context, const rho_halo *halo, uint64_t seed,
                                   int64_t first, int64_t count, double **positions);

/* The mean density over each voxel, or over each pixel's column as deep as the grid. Collective. */
RHO_API rho_status rho_halo_density(rho_context *context, const rho_halo *halo,
                                    const rho_grid *grid, rho_field *density);

#endif
