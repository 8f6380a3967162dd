#include "geometry/span.h"

#include <string.h>

/* Points thinner than this, for their width, are flat. */
static const double FLATNESS = 1e-13;

/* Removes from `v` its parts along the first `count` axes; twice, as once leaves rounding errors.
 */
static void remove_axes(const rho_span *span, int count, double v[3]) {
  for (int i = 0; i < 2 * count; i++) {
    const double along = rho_dot(v, span->axes[i % count]);
    for (int axis = 0; axis < 3; axis++)
      v[axis] -= along * span->axes[i % count][axis];
  }
}

/* Sets the next axis towards the point farthest from those so far, and returns its distance. */
static double add_axis(const double *points, int64_t count, int next, rho_span *span) {
  double farthest = -1;
  for (int64_t i = 0; i < count; i++) {
    double offset[3];
    rho_subtract(points + 3 * i, span->origin, offset);
    remove_axes(span, next, offset);
    if (rho_dot(offset, offset) > farthest) {
      farthest = rho_dot(offset, offset);
      memcpy(span->axes[next], offset, sizeof offset);
    }
  }
  return rho_normalize(span->axes[next]);
}

void rho_span_points(double *points, int64_t count, double rounding, rho_span *span) {
  *span = (rho_span){.origin = {points[0], points[1], points[2]}, .bounds = rho_no_bounds()};
  const double width = add_axis(points, count, 0, span);
  const double noise =
      rho_max(FLATNESS * width + 1e-15 * sqrt(rho_dot(span->origin, span->origin)), rounding);
  span->dimension = width > 0;
  while (span->dimension > 0 && span->dimension < 3 &&
         add_axis(points, count, span->dimension, span) > noise)
    span->dimension++;
  for (int next = span->dimension; next < 3; next++) {
    double best = 0;
    for (int axis = 0; axis < 3; axis++) {
      double unit[3] = {axis == 0, axis == 1, axis == 2};
      remove_axes(span, next, unit);
      const double length = rho_normalize(unit);
      if (length > best)
        memcpy(span->axes[next], unit, sizeof unit);
      best = rho_max(length, best);
    }
  }
  for (int64_t i = 0; i < count; i++) {
    double offset[3];
    rho_subtract(points + 3 * i, span->origin, offset);
    for (int axis = 0; axis < 3; axis++)
      points[3 * i + axis] = rho_dot(offset, span->axes[axis]);
    rho_bounds_include(&span->bounds, points + 3 * i);
  }
}
