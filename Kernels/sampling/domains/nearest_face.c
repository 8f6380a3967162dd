#include "sampling/domains/nearest_face.h"

#include "base/tasks.h"
#include "parallel/communication.h"
#include "sampling/domains/wedges.h"
#include "spatial/tree.h"

#include <string.h>

enum { POINTS_PER_TASK = 1024 };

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

typedef struct nearest {
  double square, radius;
  int64_t triangle;
} nearest;

typedef struct search {
  const rho_faces *faces;
  rho_tree tree;
  const double *points;
  int64_t count;
  nearest *found;
} search;

static rho_bounds bounds_of_face(const void *data, int64_t i) {
  const search *job = data;
  rho_bounds bounds = rho_no_bounds();
  for (int corner = 0; corner < 3; corner++)
    rho_bounds_include(&bounds, job->faces->triangles + 9 * job->tree.points.id[i] + 3 * corner);
  return bounds;
}

static void try_face(const rho_faces *faces, int64_t triangle, const double point[3],
                     nearest *best) {
  double weights[3] = {0};
  const double square = rho_nearest_in_triangle(faces->triangles + 9 * triangle, point, weights),
               radius = faces->radii ? rho_dot(weights, faces->radii + 3 * triangle) : 1;
  if (square < best->square || (square == best->square && radius < best->radius))
    *best = (nearest){square, radius, triangle};
}

static void descend(const search *job, const rho_node *node, const double point[3], nearest *best) {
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
    if (isinf(squares[next]) || squares[next] > best->square)
      return;
    squares[next] = INFINITY;
    if (node->child[next].count == 0)
      descend(job, node->child[next].node, point, best);
    for (int64_t j = 0; j < node->child[next].count; j++)
      try_face(job->faces, job->tree.points.id[node->child[next].first + j], point, best);
  }
}

static rho_status search_part(void *data, int64_t task, int thread) {
  (void)thread;
  const search *job = data;
  for (int64_t i = task * POINTS_PER_TASK;
       i < rho_min_index((task + 1) * POINTS_PER_TASK, job->count); i++) {
    job->found[i] = (nearest){INFINITY, INFINITY, 0};
    if (job->tree.root)
      descend(job, job->tree.root, job->points + 3 * i, &job->found[i]);
  }
  return RHO_OK;
}

static rho_status index_faces(rho_context *context, search *job) {
  rho_points centres;
  RHO_TRY(rho_points_allocate(context, job->faces->triangle_count, &centres));
  centres.count = 0;
  for (int64_t i = 0; i < job->faces->triangle_count; i++) {
    const double *corners = job->faces->triangles + 9 * i;
    double centre[3];
    for (int k = 0; k < 3; k++)
      centre[k] = (corners[k] + corners[3 + k] + corners[6 + k]) / 3;
    if (rho_is_finite_triangle(corners))
      rho_point_set(&centres, centres.count++, centre, i);
  }
  RHO_TRY(rho_tree_build(context, &centres, &job->tree));
  rho_tree_fit(&job->tree, bounds_of_face, job);
  return RHO_OK;
}

rho_status rho_find_nearest_faces(rho_context *context, const rho_faces *faces,
                                  const double *points, int64_t count, int64_t *sources,
                                  double *radii) {
  search job = {faces, .points = points, .count = count};
  double *squares, *ranks;
  RHO_NEW(context, job.found, count);
  RHO_NEW(context, squares, count);
  RHO_NEW(context, ranks, count);
  RHO_TRY(index_faces(context, &job));
  RHO_TRY(rho_run_tasks(context, rho_divide_up(count, POINTS_PER_TASK), search_part, &job));
  rho_tree_release(context, &job.tree);
  /* Ties go to the least radius, and then to the lowest rank. */
  for (int64_t i = 0; i < count; i++)
    squares[i] = job.found[i].square;
  RHO_TRY(rho_reduce(context, RHO_MIN, squares, count));
  for (int64_t i = 0; i < count; i++)
    radii[i] = job.found[i].square == squares[i] ? job.found[i].radius : INFINITY;
  RHO_TRY(rho_reduce(context, RHO_MIN, radii, count));
  for (int64_t i = 0; i < count; i++)
    ranks[i] = job.found[i].square == squares[i] && job.found[i].radius == radii[i]
                   ? context->rank
                   : context->ranks;
  RHO_TRY(rho_reduce(context, RHO_MIN, ranks, count));
  for (int64_t i = 0; i < count; i++)
    sources[i] = rho_source((int)ranks[i], job.found[i].triangle);
  return RHO_OK;
}
