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
  const rho_plane plane = {{offset[0], offset[1], offset[2]},
                           0.5 * (rho_dot(offset, offset) + rise)};
  return plane;
}

/* How far `vertex` is beyond that bisector, times the length of `offset`. */
RHO_INLINE rho_vector rho_beyond_bisector(const double vertex[3], const rho_vector offset[3],
                                          rho_vector rise) {
  rho_vector excess = -0.5 * rise;
  for (int axis = 0; axis < 3; axis++)
    excess = rho_fma(offset[axis], vertex[axis] - 0.5 * offset[axis], excess);
  return excess;
}

/* The same, less what lengths of `tolerance` can account for. */
RHO_INLINE double rho_sure_excess(const double vertex[3], const double offset[3], double rise,
                                  double tolerance) {
  double excess = -0.5 * rise;
  for (int axis = 0; axis < 3; axis++)
    excess += offset[axis] * (vertex[axis] - 0.5 * offset[axis]) - tolerance * fabs(offset[axis]);
  return excess;
}

/* An offset (x, y, z) times this is its bisector's pole. A vertex's score is its product with that,
 * and the highest is that of the first bisector on the way to it. */
RHO_INLINE rho_vector rho_pole_scale(rho_vector x, rho_vector y, rho_vector z, double tolerance) {
  return 1 / (0.5 * (x * x + y * y + z * z) +
              tolerance * (rho_vabs(x) + rho_vabs(y) + rho_vabs(z)) + 1e-300);
}
#define RHO_LEAST_CUTTING_SCORE (1 + 0x1p-42)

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
