/* Who is nearest to a place. Its distance from a particle is the squared length between them plus
 * the particle's lift. Without radii all lifts are 0. With them a lift is the greatest squared
 * radius less the particle's, so it is never negative, and a plain ball holds all that is nearer
 * than its squared radius. A radical cell need not hold its particle. */
#ifndef RHO_VORONOI_METRIC_H
#define RHO_VORONOI_METRIC_H

#include "base/simd.h"
#include "geometry/plane.h"

RHO_INLINE double rho_lift_of(double radius, double greatest_radius) {
  return (greatest_radius - radius) * (greatest_radius + radius);
}

/* Between a particle at the origin and one at `offset`, whose lift is greater by `rise`. */
RHO_INLINE rho_plane rho_bisector(const double offset[3], double rise) {
  return (rho_plane){{offset[0], offset[1], offset[2]}, 0.5 * (rho_dot(offset, offset) + rise)};
}

/* How far `vertex` is beyond that bisector, times the length of `offset`. */
RHO_INLINE rho_vector rho_beyond_bisector(const double vertex[3], const rho_vector offset[3],
                                          rho_vector rise) {
  rho_vector excess = -0.5 * rise;
  for (int axis = 0; axis < 3; axis++)
    excess = rho_fma(offset[axis], vertex[axis] - 0.5 * offset[axis], excess);
  return excess;
}

/* Any particle that cuts off a vertex is nearer to it than this. `squared` is the vertex' squared
 * length from its own particle. */
RHO_INLINE double rho_cutting_limit(double squared, double lift) {
  return squared + lift;
}

/* And within the root of this of the vertex' own particle. */
RHO_INLINE double rho_cutting_range(double squared, double lift) {
  return lift == 0 ? 4 * squared
                   : rho_square(sqrt(squared) + sqrt(rho_cutting_limit(squared, lift)));
}

#endif
