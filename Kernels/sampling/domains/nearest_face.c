#include "sampling/domains/nearest_face.h"

#include "base/tasks.h"
#include "parallel/communication.h"
#include "sampling/domains/wedges.h"
#include "spatial/face_tree.h"

enum { POINTS_PER_TASK = 1024 };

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

/* The search from one point. */
typedef struct query {
  const rho_faces *faces;
  const double *point;
  nearest *best;
} query;

static void try_face(void *data, int64_t triangle) {
  const query *own = data;
  const rho_faces *faces = own->faces;
  nearest *best = own->best;
  double weights[3] = {0};
  const double square =
                   rho_nearest_in_triangle(faces->triangles + 9 * triangle, own->point, weights),
               radius = faces->radii ? rho_dot(weights, faces->radii + 3 * triangle) : 1;
  if (square < best->square || (square == best->square && radius < best->radius))
    *best = (nearest){square, radius, triangle};
}

static rho_status search_part(void *data, int64_t task, int thread) {
  (void)thread;
  const search *job = data;
  for (int64_t i = task * POINTS_PER_TASK;
       i < rho_min_index((task + 1) * POINTS_PER_TASK, job->count); i++) {
    job->found[i] = (nearest){INFINITY, INFINITY, 0};
    query own = {job->faces, job->points + 3 * i, &job->found[i]};
    rho_visit_near_faces(&job->tree, own.point, &own.best->square, try_face, &own);
  }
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
  RHO_TRY(rho_face_tree_build(context, faces->triangles, faces->triangle_count, &job.tree));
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
