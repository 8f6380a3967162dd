/* Ensembles whose truth is known, to judge estimates by. */
#ifndef RHO_SYNTHETIC_H
#define RHO_SYNTHETIC_H

#include "rho/grid.h"

typedef enum rho_radii {
  RHO_RADII_GAUSSIAN,    /* 1 +- 0.1 */
  RHO_RADII_EXPONENTIAL, /* 0.8 plus a mean of 0.12 */
  RHO_RADII_BIMODAL      /* 0.8 or 1.2, +- 0.06 */
} rho_radii;

/* The radius of one of an endless series of spheres around the origin. */
RHO_API double rho_sphere_radius(rho_radii radii, uint64_t seed, int64_t member);

/* The density that the spheres tend to, on the bounds of `grid`. Collective. */
RHO_API rho_status rho_spheres_density(rho_context *context, rho_radii radii, const rho_grid *grid,
                                       rho_field *density);

/* The Tangle ensemble's members are isosurfaces of one field, each at a value of its own. */
RHO_API rho_status rho_tangle_field(rho_context *context, int64_t resolution, rho_field *field);

/* The members fall into ten groups of consecutive ones: seven that overlap, and three apart. */
RHO_API int rho_tangle_group(int64_t member, int64_t member_count);
RHO_API double rho_tangle_isovalue(uint64_t seed, int64_t member, int64_t member_count);

#endif
