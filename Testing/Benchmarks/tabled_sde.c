/* A baseline: the method of He, Guo, Shen and Peterka, "eFESTA: Ensemble Feature Exploration with
 * Surface Density Estimates". Each triangle is evaluated at the grid points in its box grown by
 * four sigmas, with Owen's T from a table. Lengths are in sigmas. */
#include "geometry/box.h"
#include "geometry/triangle.h"

#include <stdlib.h>

enum {
  STEPS_PER_UNIT = 100,
  ROWS = 5 * STEPS_PER_UNIT + 2,
  COLUMNS = STEPS_PER_UNIT + 2,
  PLANES = 4
};

typedef struct tables {
  double flat[ROWS][COLUMNS]; /* atan(a) / 2 pi - T(h, a), for a up to 1 */
  double central[ROWS];
} tables;

static void fill_tables(tables *t) {
  for (int row = 0; row < ROWS; row++) {
    const double h = (double)row / STEPS_PER_UNIT;
    t->central[row] = 0.5 * erf(h / sqrt(2));
    for (int column = 1; column < COLUMNS; column++) {
      const double q = 1 + rho_square((column - 0.5) / STEPS_PER_UNIT);
      t->flat[row][column] =
          t->flat[row][column - 1] - expm1(-0.5 * h * h * q) / (q * 2 * RHO_PI * STEPS_PER_UNIT);
    }
  }
}

static double between(const double *table, double x) {
  const int i = (int)(x * STEPS_PER_UNIT);
  return table[i] + (table[i + 1] - table[i]) * (x * STEPS_PER_UNIT - i);
}

static double right_triangle(const tables *t, double h, double along) {
  const double longer = rho_max(fabs(h), fabs(along)), shorter = rho_min(fabs(h), fabs(along));
  const double a = shorter / (longer + 1e-300), place = rho_min(longer, 5) * STEPS_PER_UNIT;
  const int row = (int)place;
  const double below = between(t->flat[row], a);
  double mass = below + (between(t->flat[row + 1], a) - below) * (place - row);
  if (fabs(along) > fabs(h))
    mass =
        between(t->central, rho_min(longer, 5)) * between(t->central, rho_min(shorter, 5)) - mass;
  return h * along < 0 ? -mass : mass;
}

static void add_triangle(const tables *t, const rho_triangle *triangle, const rho_box *box,
                         double spacing, const rho_box *grid, double *values) {
  double normal[3], along[3][3], inward[3][3], lengths[3];
  rho_triangle_normal(triangle, normal);
  if (rho_normalize(normal) == 0)
    return;
  for (int i = 0; i < 3; i++) {
    rho_subtract(triangle->vertices[(i + 1) % 3], triangle->vertices[i], along[i]);
    lengths[i] = rho_normalize(along[i]);
    rho_cross(normal, along[i], inward[i]);
  }
  RHO_FOR_POINTS(point, *box) {
    const double x[3] = {(double)point[0] * spacing, (double)point[1] * spacing,
                         (double)point[2] * spacing};
    double offset[3], mass = 0;
    for (int i = 0; i < 3; i++) {
      rho_subtract(x, triangle->vertices[i], offset);
      const double h = rho_dot(offset, inward[i]), start = -rho_dot(offset, along[i]);
      mass += right_triangle(t, h, start + lengths[i]) - right_triangle(t, h, start);
    }
    values[rho_box_offset(grid, point[0], point[1], point[2])] +=
        mass * exp(-0.5 * rho_square(rho_dot(offset, normal))) / sqrt(2 * RHO_PI);
  }
}

/* Adds the Gaussian's integral over `vertices`, [count][3][3], to a cube of points from the origin.
 * Returns false when out of memory. */
__attribute__((visibility("default"))) bool
tabled_sde(const double *vertices, int64_t count, int64_t side, double spacing, double *values) {
  tables *t = calloc(1, sizeof *t);
  if (!t)
    return false;
  fill_tables(t);
  const rho_box grid = {{0}, {side, side, side}};
#pragma omp parallel for schedule(dynamic)
  for (int64_t z = 0; z < side; z += PLANES)
    for (int64_t i = 0; i < count; i++) {
      rho_triangle triangle;
      for (int k = 0; k < 9; k++)
        triangle.vertices[k / 3][k % 3] = vertices[9 * i + k];
      const rho_bounds bounds = rho_triangle_bounds(&triangle);
      rho_box box = {{0, 0, z}, {side, side, rho_min_index(z + PLANES, side)}};
      for (int axis = 2; axis >= 0 && !rho_box_is_empty(&box); axis--) {
        box.low[axis] =
            rho_max_index(box.low[axis], rho_ceil_index((bounds.low[axis] - 4) / spacing));
        box.high[axis] =
            rho_min_index(box.high[axis], rho_floor_index((bounds.high[axis] + 4) / spacing) + 1);
      }
      if (!rho_box_is_empty(&box))
        add_triangle(t, &triangle, &box, spacing, &grid, values);
    }
  free(t);
  return true;
}
