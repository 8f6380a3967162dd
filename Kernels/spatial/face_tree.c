#include "spatial/face_tree.h"

#include <string.h>

static void keep_if_nearer(const double corners[9], const double point[3], const double tried[3],
                           double *least, double weights[3]) {
  double place[3];
  for (int k = 0; k < 3; k++)
    place[k] = tried[0] * corners[k] + tried[1] * corners[3 + k] + tried[2] * corners[6 + k];
  const double square = rho_squared_distance(place, point);
  if (square < *least) {
    *least = square;
    memcpy(weights, tried, 3 * sizeof *weights);
  }
}

/* The edges are tried even for a point inside, since a sliver's plane is mostly rounding. */
double rho_nearest_in_triangle(const double corners[9], const double point[3], double weights[3]) {
  double edges[3][3], offsets[3][3], normal[3], inside[3], total = 0, least = INFINITY;
  for (int i = 0; i < 3; i++) {
    rho_subtract(corners + 3 * ((i + 1) % 3), corners + 3 * i, edges[i]);
    rho_subtract(point, corners + 3 * i, offsets[i]);
  }
  rho_cross(edges[0], edges[1], normal);
  for (int i = 0; i < 3; i++) {
    double turn[3], on_edge[3] = {0};
    rho_cross(edges[i], offsets[i], turn);
    total += inside[(i + 2) % 3] = rho_max(rho_dot(turn, normal), 0);
    on_edge[(i + 1) % 3] =
        rho_clamp(rho_dot(offsets[i], edges[i]) / rho_dot(edges[i], edges[i]), 0, 1);
    on_edge[i] = 1 - on_edge[(i + 1) % 3];
    keep_if_nearer(corners, point, on_edge, &least, weights);
  }
  for (int i = 0; i < 3; i++)
    inside[i] /= total;
  keep_if_nearer(corners, point, inside, &least, weights);
  return least;
}

typedef struct indexed_faces {
  const double *corners;
  const rho_tree *tree;
} indexed_faces;

static rho_bounds bounds_of_face(const void *data, int64_t i) {
  const indexed_faces *faces = data;
  rho_bounds bounds = rho_no_bounds();
  for (int corner = 0; corner < 3; corner++)
    rho_bounds_include(&bounds, faces->corners + 9 * faces->tree->points.id[i] + 3 * corner);
  return bounds;
}

rho_status rho_face_tree_build(rho_context *context, const double *corners, int64_t count,
                               rho_tree *tree) {
  rho_points centres;
  RHO_TRY(rho_points_allocate(context, count, &centres));
  centres.count = 0;
  for (int64_t i = 0; i < count; i++) {
    const double *own = corners + 9 * i;
    double centre[3];
    for (int k = 0; k < 3; k++)
      centre[k] = (own[k] + own[3 + k] + own[6 + k]) / 3;
    if (rho_is_finite_triangle(own))
      rho_point_set(&centres, centres.count++, centre, i);
  }
  RHO_TRY(rho_tree_build(context, &centres, tree));
  rho_tree_fit(tree, bounds_of_face, &(indexed_faces){corners, tree});
  return RHO_OK;
}

static void descend(const rho_tree *tree, const rho_node *node, const double point[3],
                    const double *square, rho_face_visit *visit, void *data) {
  double squares[RHO_CHILDREN];
  for (int i = 0; i < RHO_CHILDREN; i++) {
    const rho_bounds box = {{node->low[0][i], node->low[1][i], node->low[2][i]},
                            {node->high[0][i], node->high[1][i], node->high[2][i]}};
    squares[i] = rho_squared_distance_to_bounds(&box, point);
  }
  for (;;) {
    int next = 0;
    for (int i = 1; i < RHO_CHILDREN; i++)
      next = squares[i] < squares[next] ? i : next;
    if (isinf(squares[next]) || squares[next] > *square)
      return;
    squares[next] = INFINITY;
    if (node->child[next].count == 0)
      descend(tree, node->child[next].node, point, square, visit, data);
    for (int64_t j = 0; j < node->child[next].count; j++)
      visit(data, tree->points.id[node->child[next].first + j]);
  }
}

void rho_visit_near_faces(const rho_tree *tree, const double point[3], const double *square,
                          rho_face_visit *visit, void *data) {
  if (tree->root)
    descend(tree, tree->root, point, square, visit, data);
}
