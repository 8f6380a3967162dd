/* The faces of a convex cell, as bounds on the lattice's columns. */
#ifndef RHO_DENSITY_DEPOSIT_DEPTH_BOUND_H
#define RHO_DENSITY_DEPOSIT_DEPTH_BOUND_H

#include "geometry/plane.h"

/* A face of a cell as a limit on a column: depth = at + slope . (x, y), in lattice units. */
typedef struct rho_depth_bound {
  double at, slope[2];
} rho_depth_bound;

RHO_INLINE double rho_depth_at(const rho_depth_bound *bound, double x, double y) {
  return bound->at + bound->slope[0] * x + bound->slope[1] * y;
}

/* Returns whether the face limits columns from above. One along the columns is tilted by far less
 * than a rounding error, which makes it no special case. */
RHO_INLINE bool rho_depth_bound_of(const rho_plane *plane, const double spacing[3],
                                   rho_depth_bound *depth_bound) {
  const double x = plane->normal[0] * spacing[0], y = plane->normal[1] * spacing[1],
               z = plane->normal[2] * spacing[2];
  const double least = 1e-100 * (fabs(x) + fabs(y)), inverse = 1 / (fabs(z) > least ? z : least);
  depth_bound->at = plane->offset * inverse;
  depth_bound->slope[0] = -x * inverse;
  depth_bound->slope[1] = -y * inverse;
  return inverse > 0;
}

#endif
