#include "spatial/hollows.h"

/* Smaller nodes only keep the sphere of the node above, which spares most of the fits. */
enum { SAMPLE = 32, FEWEST_FOR_FIT = 256 };
/* In longest sides of the node: a thicker shell gains little, and a larger sphere is a plane. */
static const double THICKEST = 0.15, LARGEST_RADIUS = 30;

typedef struct sample {
  double x[SAMPLE][3];
  int count;
} sample;

static double thickness_about(const sample *own, const rho_sphere *sphere) {
  double least = INFINITY, most = 0;
  for (int i = 0; i < own->count; i++) {
    const double squared = rho_squared_distance(own->x[i], sphere->centre);
    least = rho_min(squared, least);
    most = rho_max(squared, most);
  }
  return sqrt(most) - sqrt(least);
}

/* By least squares of the squared distances, in units of `side` from the mean. */
static rho_sphere fit_sphere(const sample *own, double side) {
  double mean[3] = {0}, moments[3][3] = {0}, pulls[3] = {0}, inverse[3][3], squares = 0;
  for (int i = 0; i < own->count; i++)
    for (int axis = 0; axis < 3; axis++)
      mean[axis] += own->x[i][axis] / own->count;
  /* The last row of the system takes up the rounding of the mean. */
  double rest[3] = {0};
  for (int i = 0; i < own->count; i++) {
    double x[3];
    for (int axis = 0; axis < 3; axis++)
      x[axis] = (own->x[i][axis] - mean[axis]) / side;
    squares += rho_dot(x, x) / own->count;
    for (int axis = 0; axis < 3; axis++) {
      rest[axis] += x[axis];
      pulls[axis] += 0.5 * x[axis] * rho_dot(x, x);
      for (int other = 0; other < 3; other++)
        moments[axis][other] += x[axis] * x[other];
    }
  }
  for (int axis = 0; axis < 3; axis++) {
    pulls[axis] -= 0.5 * rest[axis] * squares;
    moments[axis][axis] += 1e-30; /* so that a circle in a plane of the axes has its own centre */
  }
  for (int axis = 0; axis < 3; axis++)
    rho_cross(moments[(axis + 1) % 3], moments[(axis + 2) % 3], inverse[axis]);
  rho_sphere sphere = {.radius = squares};
  for (int axis = 0; axis < 3; axis++) {
    const double offset = rho_dot(inverse[axis], pulls) / rho_dot(inverse[0], moments[0]);
    sphere.centre[axis] = mean[axis] + side * offset;
    sphere.radius += offset * offset;
  }
  sphere.radius = side * sqrt(sphere.radius);
  return sphere;
}

bool rho_find_sphere(const rho_points *points, rho_range range, const rho_bounds *bounds,
                     rho_sphere *sphere) {
  const int64_t count = range.end - range.first;
  if (count < FEWEST_FOR_FIT && sphere->radius == 0)
    return false;
  sample own = {.count = (int)rho_min_index(count, SAMPLE)};
  for (int i = 0; i < own.count; i++)
    rho_point_at(points, range.first + rho_part_start(count, i, own.count), own.x[i]);
  const double side = rho_bounds_longest_side(bounds);
  double thickness = sphere->radius > 0 ? thickness_about(&own, sphere) : INFINITY;
  if (count >= FEWEST_FOR_FIT) {
    const rho_sphere fitted = fit_sphere(&own, side);
    if (fitted.radius < LARGEST_RADIUS * side && 2 * thickness_about(&own, &fitted) < thickness) {
      *sphere = fitted;
      thickness = thickness_about(&own, sphere);
    }
  }
  sphere->radius = thickness < THICKEST * side ? sphere->radius : 0;
  return sphere->radius > 0;
}

void rho_measure_hollow(const rho_points *points, rho_range range, int child,
                        rho_hollows *hollows) {
  const double *centre = hollows->sphere.centre;
  double least = INFINITY, most = 0;
#pragma omp simd reduction(min : least) reduction(max : most)
  for (int64_t i = range.first; i < range.end; i++) {
    const double squared = rho_square(points->x[0][i] - centre[0]) +
                           rho_square(points->x[1][i] - centre[1]) +
                           rho_square(points->x[2][i] - centre[2]);
    least = rho_min(squared, least);
    most = rho_max(squared, most);
  }
  hollows->least[child] = least;
  hollows->most[child] = most;
}
