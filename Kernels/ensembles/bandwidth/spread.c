#include "ensembles/bandwidth/spread.h"

#include "base/tasks.h"
#include "ensembles/bandwidth/lscv.h"
#include "geometry/box.h"
#include "parallel/communication.h"
#include "spatial/face_tree.h"

/* The members that a probe is measured against. A segment costs far less than a surface. */
enum { OTHER_SURFACES = 4, OTHER_CURVES = 16, PROBES_PER_TASK = 32 };

/* One tree holds all members, which lie in a row along x and too far apart to be confused. */
typedef struct measuring {
  const rho_triangles *triangles;
  double farthest, stride; /* any distance within the ensemble; from one member to the next */
  double *corners;
  rho_tree tree;
  rho_probe *probes;
  int64_t probe_count, others;
  int64_t *filled, *places; /* the members that are not empty; each member's place among those */
  double *squares;          /* [probe_count][others] */
} measuring;

typedef struct query {
  const double *corners;
  double point[3], square;
} query;

static void try_face(void *data, int64_t triangle) {
  query *own = data;
  const double *corners = own->corners + 9 * triangle;
  rho_bounds bounds = rho_no_bounds();
  for (int corner = 0; corner < 3; corner++)
    rho_bounds_include(&bounds, corners + 3 * corner);
  double weights[3];
  if (rho_squared_distance_to_bounds(&bounds, own->point) < own->square)
    own->square = rho_min(rho_nearest_in_triangle(corners, own->point, weights), own->square);
}

/* The probe itself goes first, since its distance rules out most of its periodic images. */
static double square_to(const measuring *job, const rho_probe *probe, int64_t member) {
  const double *period = job->triangles->period;
  query own = {job->corners, .square = rho_square(job->farthest)};
  rho_box images = {{0}, {1, 1, 1}};
  for (int axis = 0; axis < 3; axis++)
    images.high[axis] += period[axis] > 0 ? 2 : 0;
  RHO_FOR_POINTS(image, images) {
    for (int axis = 0; axis < 3; axis++)
      own.point[axis] = probe->x[axis] + (double)((image[axis] + 1) % 3 - 1) * period[axis];
    own.point[0] += (double)member * job->stride;
    rho_visit_near_faces(&job->tree, own.point, &own.square, try_face, &own);
  }
  return own.square;
}

/* A probe's others are evenly spaced among all, from a start that the golden ratio moves on. */
static rho_status measure_probes(void *data, int64_t task, int thread) {
  (void)thread;
  const measuring *job = data;
  const int64_t members = job->triangles->filled_members, first = task * PROBES_PER_TASK;
  for (int64_t i = first; i < rho_min_index(first + PROBES_PER_TASK, job->probe_count); i++) {
    const rho_probe *probe = &job->probes[i];
    const double start = fmod(0.6180339887498949 * (double)i, 1);
    for (int64_t k = 0; k < job->others; k++) {
      const int64_t step =
          (int64_t)(((double)k + start) * (double)(members - 1) / (double)job->others);
      job->squares[i * job->others + k] =
          square_to(job, probe, job->filled[(job->places[probe->member] + 1 + step) % members]);
    }
  }
  return RHO_OK;
}

static rho_status index_members(rho_context *context, measuring *job) {
  const rho_triangles *triangles = job->triangles;
  job->farthest = rho_triangles_diagonal(triangles);
  job->stride = 4 * job->farthest + 2 * triangles->period[0];
  RHO_NEW(context, job->corners, 9 * triangles->count);
  for (int64_t i = 0; i < triangles->count; i++)
    for (int k = 0; k < 9; k++)
      job->corners[9 * i + k] = triangles->items[i].vertices[k / 3][k % 3] +
                                (k % 3 ? 0 : (double)triangles->items[i].member * job->stride);
  return rho_face_tree_build(context, job->corners, triangles->count, &job->tree);
}

rho_status rho_measure_spread(rho_context *context, const rho_triangles *triangles,
                              double *spread) {
  measuring job = {triangles,
                   .others = rho_min_index(triangles->are_segments ? OTHER_CURVES : OTHER_SURFACES,
                                           triangles->filled_members - 1)};
  rho_triangles alike = *triangles;
  RHO_NEW(context, job.filled, triangles->members);
  RHO_NEW(context, job.places, triangles->members);
  RHO_NEW(context, alike.shares, triangles->members);
  for (int64_t member = 0, place = 0; member < triangles->members; member++)
    if (triangles->areas[member] > 0) {
      alike.shares[member] = 1 / (double)triangles->filled_members;
      job.places[member] = place;
      job.filled[place++] = member;
    }
  RHO_TRY(rho_choose_probes(context, &alike, &job.probes, &job.probe_count));
  RHO_TRY(index_members(context, &job));
  RHO_NEW(context, job.squares, job.probe_count * job.others);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(job.probe_count, PROBES_PER_TASK), measure_probes,
                        &job));
  RHO_TRY(rho_reduce(context, RHO_MIN, job.squares, job.probe_count * job.others));
  *spread = 0;
  for (int64_t i = 0; i < job.probe_count * job.others; i++)
    *spread += job.probes[i / job.others].mass * sqrt(job.squares[i]) / (double)job.others;
  if (*spread < 1e-9 * job.farthest) /* Equal members differ by rounding. */
    *spread = 0;
  rho_release_newer(context, job.filled);
  return RHO_OK;
}
