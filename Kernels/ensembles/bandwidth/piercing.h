/* Points spread evenly over surfaces: where a square lattice of lines pierces them, the lines
 * running along the axis that each triangle faces most. Their number follows the area alone, and
 * they do not depend on how a surface is cut into triangles or among ranks. Curves are cut
 * by a row of planes instead. */
#ifndef RHO_ENSEMBLES_BANDWIDTH_PIERCING_H
#define RHO_ENSEMBLES_BANDWIDTH_PIERCING_H

#include "base/random.h"
#include "geometry/triangle.h"

/* Line (i, j) lies at (i + shift[0], j + shift[1]) / density. */
typedef struct rho_lines {
  double density, shift[2];
} rho_lines;

RHO_INLINE rho_lines rho_lines_for(int64_t member, int level, double spacing) {
  rho_lines lines = {1 / spacing, {0, 0}};
  rho_random_pair(0, (uint64_t)member, (uint64_t)level, lines.shift);
  return lines;
}

/* A triangle seen along the lines. */
typedef struct rho_target {
  const rho_triangle *triangle;
  bool is_segment;
  int axes[3]; /* the last is that of the lines; a segment runs most along the second */
  double normal[3], mass_per_area;
  double low[2], high[2];
  double inward[3][3]; /* for each edge a, b, c, such that a u + b v + c >= 0 inside */
} rho_target;

RHO_INLINE rho_target rho_target_of(const rho_triangle *triangle) {
  rho_target target;
  target.triangle = triangle;
  target.is_segment = rho_is_segment(triangle);
  rho_triangle_normal(triangle, target.normal);
  double direction[3];
  rho_subtract(triangle->vertices[1], triangle->vertices[0], direction);
  const double *facing = target.is_segment ? direction : target.normal;
  /* The factors break the ties of symmetric meshes. */
  const double x = fabs(facing[0]), y = 0.9873 * fabs(facing[1]), z = 0.9719 * fabs(facing[2]);
  const int most = x > y && x > z ? 0 : y > z ? 1 : 2, along = (most + target.is_segment) % 3;
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  const double turn = target.normal[along] > 0 ? 1 : -1;
  const int u = (along + 1) % 3, v = (along + 2) % 3;
  target.mass_per_area = (target.is_segment ? 1 : 2) * triangle->mass / fabs(facing[most]);
  for (int i = 0; i < 3; i++) {
    const double *from = triangle->vertices[i], *to = triangle->vertices[(i + 1) % 3];
    double *edge = target.inward[i];
    target.axes[i] = (along + 1 + i) % 3;
    edge[0] = turn * (from[v] - to[v]);
    edge[1] = turn * (to[u] - from[u]);
    edge[2] = -(edge[0] * from[u] + edge[1] * from[v]);
  }
  for (int i = 0; i < 2; i++) {
    target.low[i] = bounds.low[target.axes[i]];
    target.high[i] = bounds.high[target.axes[i]];
  }
  return target;
}

/* Steps through the points within a rectangle. */
typedef struct rho_piercing {
  const rho_target *target;
  const rho_lines *lines;
  double first, last, last_row; /* the rectangle, in lines */
  double row, column, last_column;
  double point[3];
} rho_piercing;

RHO_INLINE rho_piercing rho_pierce(const rho_target *target, const rho_lines *lines,
                                   const double low[2], const double high[2]) {
  const rho_piercing start = {target,
                              lines,
                              ceil(low[0] * lines->density - lines->shift[0]),
                              floor(high[0] * lines->density - lines->shift[0]),
                              floor(high[1] * lines->density - lines->shift[1]),
                              ceil(low[1] * lines->density - lines->shift[1]) - 1,
                              0,
                              -1,
                              {0, 0, 0}};
  return start;
}

RHO_INLINE bool rho_next_crossing(rho_piercing *walk) {
  const double *from = walk->target->triangle->vertices[0],
               *to = walk->target->triangle->vertices[1];
  const int along = walk->target->axes[1];
  const double share =
      ((++walk->row + walk->lines->shift[1]) / walk->lines->density - from[along]) /
      (to[along] - from[along]);
  for (int axis = 0; axis < 3; axis++)
    walk->point[axis] = from[axis] + share * (to[axis] - from[axis]);
  return walk->row <= walk->last_row;
}

RHO_INLINE bool rho_next_piercing(rho_piercing *walk) {
  const rho_target *target = walk->target;
  if (target->is_segment)
    return rho_next_crossing(walk);
  const rho_lines *lines = walk->lines;
  const int *axes = target->axes;
  walk->column++;
  while (walk->column > walk->last_column) {
    if (++walk->row > walk->last_row || walk->first > walk->last)
      return false;
    const double v = walk->point[axes[1]] = (walk->row + lines->shift[1]) / lines->density;
    walk->column = walk->first;
    walk->last_column = walk->last;
    for (int i = 0; i < 3; i++) {
      const double *edge = target->inward[i];
      const double limit = -(edge[1] * v + edge[2]) / edge[0] * lines->density - lines->shift[0];
      walk->column = edge[0] > 0 ? rho_max(ceil(limit), walk->column) : walk->column;
      walk->last_column =
          edge[0] < 0 ? rho_min(floor(limit), walk->last_column) : walk->last_column;
    }
  }
  const double *vertex = target->triangle->vertices[0], *normal = target->normal;
  walk->point[axes[0]] = (walk->column + lines->shift[0]) / lines->density;
  walk->point[axes[2]] =
      vertex[axes[2]] - (normal[axes[0]] * (walk->point[axes[0]] - vertex[axes[0]]) +
                         normal[axes[1]] * (walk->point[axes[1]] - vertex[axes[1]])) /
                            normal[axes[2]];
  return true;
}

/* The mass that each point stands for. */
RHO_INLINE double rho_piercing_mass(const rho_target *target, const rho_lines *lines) {
  return target->mass_per_area / (target->is_segment ? lines->density : rho_square(lines->density));
}

#endif
