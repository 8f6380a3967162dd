/* The measures of a triangle, and whether it meets a box. */
#ifndef RHO_GEOMETRY_TRIANGLE_H
#define RHO_GEOMETRY_TRIANGLE_H

#include "geometry/bounds.h"

/* One whose last two vertices are equal stands for a segment, with its mass spread evenly. */
typedef struct rho_triangle {
  double vertices[3][3];
  double mass;
  int64_t member;
} rho_triangle;

/* Gives a normal as long as twice the area. */
RHO_INLINE void rho_triangle_normal(const rho_triangle *triangle, double normal[3]) {
  double first[3], second[3];
  rho_subtract(triangle->vertices[1], triangle->vertices[0], first);
  rho_subtract(triangle->vertices[2], triangle->vertices[0], second);
  rho_cross(first, second, normal);
}

RHO_INLINE double rho_triangle_area(const rho_triangle *triangle) {
  double normal[3];
  rho_triangle_normal(triangle, normal);
  return 0.5 * sqrt(rho_dot(normal, normal));
}

RHO_INLINE bool rho_is_segment(const rho_triangle *triangle) {
  return rho_squared_distance(triangle->vertices[1], triangle->vertices[2]) == 0;
}

/* The area, or a segment's length. */
RHO_INLINE double rho_triangle_measure(const rho_triangle *triangle) {
  return rho_is_segment(triangle)
             ? sqrt(rho_squared_distance(triangle->vertices[0], triangle->vertices[1]))
             : rho_triangle_area(triangle);
}

RHO_INLINE void rho_triangle_centre(const rho_triangle *triangle, double centre[3]) {
  for (int axis = 0; axis < 3; axis++)
    centre[axis] =
        (triangle->vertices[0][axis] + triangle->vertices[1][axis] + triangle->vertices[2][axis]) /
        3;
}

RHO_INLINE rho_bounds rho_triangle_bounds(const rho_triangle *triangle) {
  rho_bounds bounds = rho_no_bounds();
  for (int vertex = 0; vertex < 3; vertex++)
    rho_bounds_include(&bounds, triangle->vertices[vertex]);
  return bounds;
}

/* A box with its centre at p meets a triangle if it meets its bounds, and if
 * low <= direction . p <= high for each of these slabs. */
enum { RHO_SEPARATING_AXES = 10 };
typedef struct rho_slab {
  double direction[3], low, high;
} rho_slab;

RHO_INLINE rho_slab rho_separating_slab(const rho_triangle *triangle, const double half_sides[3],
                                        int i) {
  rho_slab slab;
  double edge[3], along[3] = {0, 0, 0}, *direction = slab.direction, reach = 0;
  rho_subtract(triangle->vertices[i % 3], triangle->vertices[(i + 1) % 3], edge);
  along[(i + 2) / 3 % 3] = 1;
  if (i == 0)
    rho_triangle_normal(triangle, direction);
  else
    rho_cross(edge, along, direction);
  for (int axis = 0; axis < 3; axis++)
    reach += half_sides[axis] * fabs(direction[axis]);
  const double a = rho_dot(direction, triangle->vertices[0]),
               b = rho_dot(direction, triangle->vertices[1]),
               c = rho_dot(direction, triangle->vertices[2]);
  slab.low = rho_min(a, rho_min(b, c)) - reach;
  slab.high = rho_max(a, rho_max(b, c)) + reach;
  return slab;
}

/* Edge i lies opposite vertex i. */
typedef struct rho_edge_lengths {
  double lengths[3];
  int longest, shortest;
} rho_edge_lengths;

RHO_INLINE rho_edge_lengths rho_triangle_edges(const rho_triangle *triangle) {
  rho_edge_lengths edges = {{0, 0, 0}, 0, 0};
  for (int i = 0; i < 3; i++) {
    edges.lengths[i] = sqrt(
        rho_squared_distance(triangle->vertices[(i + 1) % 3], triangle->vertices[(i + 2) % 3]));
    /* The margin keeps rounding from choosing between the equal edges of a regular mesh. */
    edges.longest = edges.lengths[i] > 1.0001 * edges.lengths[edges.longest] ? i : edges.longest;
    edges.shortest = 1.0001 * edges.lengths[i] < edges.lengths[edges.shortest] ? i : edges.shortest;
  }
  return edges;
}

#endif
