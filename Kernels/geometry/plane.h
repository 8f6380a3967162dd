/* Planes. */
#ifndef RHO_GEOMETRY_PLANE_H
#define RHO_GEOMETRY_PLANE_H

#include "base/numbers.h"

/* The half-space normal . x <= offset. */
typedef struct rho_plane {
  double normal[3], offset;
} rho_plane;

RHO_INLINE double rho_plane_excess(const rho_plane *plane, const double x[3]) {
  return rho_dot(plane->normal, x) - plane->offset;
}

#endif
