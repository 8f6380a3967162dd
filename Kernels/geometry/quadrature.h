/* Gauss quadrature on [0, 1], and its product over a triangle. Lengths are in sigmas. */
#ifndef RHO_GEOMETRY_QUADRATURE_H
#define RHO_GEOMETRY_QUADRATURE_H

#include "geometry/triangle.h"

/* Enough for the 14 sigmas over which the closed form's thin triangles are integrated. */
enum { RHO_MOST_NODES = 24 };

/* Row n holds the rule of n nodes, whose weights sum to 1. */
typedef struct rho_rule_family {
  double nodes[RHO_MOST_NODES + 1][RHO_MOST_NODES], weights[RHO_MOST_NODES + 1][RHO_MOST_NODES];
  double longest[RHO_MOST_NODES + 1]; /* the length over which it integrates a Gaussian well */
} rho_rule_family;

typedef struct rho_quadrature {
  rho_rule_family even, tapered; /* for the weight functions 1 and 2 x */
} rho_quadrature;

/* "Well" is within `error` of the largest value that the integral takes. */
void rho_quadrature_make(double error, rho_quadrature *quadrature);

RHO_INLINE int rho_nodes_for(const rho_rule_family *family, double length) {
  int nodes = 1;
  while (nodes < RHO_MOST_NODES && family->longest[nodes] < length)
    nodes++;
  return nodes;
}

/* A triangle as rows that are parallel to its shortest edge; a segment's have no width. */
typedef struct rho_fan {
  const rho_rule_family *rule; /* for the rows */
  double apex[3], down[3], across[3], width, mass;
  int rows;
} rho_fan;

RHO_INLINE rho_fan rho_fan_of(const rho_quadrature *quadrature, const rho_triangle *triangle) {
  const rho_edge_lengths edges = rho_triangle_edges(triangle);
  const int apex = edges.shortest;
  rho_fan fan;
  fan.rule = edges.lengths[0] == 0 ? &quadrature->even : &quadrature->tapered;
  for (int axis = 0; axis < 3; axis++) {
    fan.apex[axis] = triangle->vertices[apex][axis];
    fan.down[axis] = triangle->vertices[(apex + 1) % 3][axis] - fan.apex[axis];
    fan.across[axis] =
        triangle->vertices[(apex + 2) % 3][axis] - triangle->vertices[(apex + 1) % 3][axis];
  }
  fan.width = edges.lengths[apex];
  fan.mass = triangle->mass;
  fan.rows = rho_nodes_for(fan.rule, edges.lengths[edges.longest]);
  return fan;
}

RHO_INLINE int rho_fan_columns(const rho_quadrature *quadrature, const rho_fan *fan, int row) {
  return rho_nodes_for(&quadrature->even, fan->width * fan->rule->nodes[fan->rows][row]);
}

/* Returns the point's mass. */
RHO_INLINE double rho_fan_point(const rho_quadrature *quadrature, const rho_fan *fan, int row,
                                int columns, int column, double point[3]) {
  const double u = fan->rule->nodes[fan->rows][row], v = quadrature->even.nodes[columns][column];
  for (int axis = 0; axis < 3; axis++)
    point[axis] = fan->apex[axis] + u * (fan->down[axis] + v * fan->across[axis]);
  return fan->mass * fan->rule->weights[fan->rows][row] * quadrature->even.weights[columns][column];
}

#endif
