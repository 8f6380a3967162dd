/* The critical curves, by marching squares on each eigenvalue of the lens' Jacobian. Their product
 * would hide two curves that pass through one pixel. A curve is followed from edge to edge, with
 * the negative side on its left. */
#include "analysis/lensing/plane.h"
#include "base/numbers.h"

#include <stdlib.h>

typedef struct tracing {
  rho_context *context;
  const rho_lens_plane *plane;
  bool is_tangential;
  double *values;   /* of the eigenvalue */
  uint8_t *entered; /* for each cell, a bit for each side that a curve has come in by */
  RHO_LIST(rho_critical_curve) curves;
  rho_doubles points, caustics;
} tracing;

/* A cell's corners, anticlockwise. Side i runs from corner i to the next. */
static const int64_t CORNERS[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
static const int64_t BEYOND[4][2] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};

static int64_t corner_of(const tracing *job, const int64_t cell[2], int corner) {
  return (cell[1] + CORNERS[corner % 4][1]) * job->plane->size[0] + cell[0] +
         CORNERS[corner % 4][0];
}

static bool is_negative(const tracing *job, const int64_t cell[2], int corner) {
  return job->values[corner_of(job, cell, corner)] < 0;
}

static bool is_entry(const tracing *job, const int64_t cell[2], int side) {
  return is_negative(job, cell, side) && !is_negative(job, cell, side + 1);
}

static bool is_inside(const tracing *job, int64_t x, int64_t y) {
  return x >= 0 && y >= 0 && x < job->plane->size[0] - 1 && y < job->plane->size[1] - 1;
}

/* At a saddle, the cell's mean tells which corners are joined. */
static int exit_of(const tracing *job, const int64_t cell[2], int entry) {
  double sum = 0;
  for (int corner = 0; corner < 4; corner++)
    sum += job->values[corner_of(job, cell, corner)];
  const int turn = sum < 0 ? 1 : 3;
  int side = (entry + turn) % 4;
  while (is_negative(job, cell, side) || !is_negative(job, cell, side + 1))
    side = (side + turn) % 4;
  return side;
}

/* Adds the crossing of a side, and gives its `place` in the image. */
static rho_status add_point(tracing *job, const int64_t cell[2], int side, double place[2]) {
  const rho_lens_plane *plane = job->plane;
  const int64_t from = corner_of(job, cell, side), to = corner_of(job, cell, side + 1);
  const double share = job->values[from] / (job->values[from] - job->values[to]);
  double source[2];
  for (int axis = 0; axis < 2; axis++) {
    const double start = (double)CORNERS[side][axis], end = (double)CORNERS[(side + 1) % 4][axis];
    place[axis] = ((double)cell[axis] + start + share * (end - start)) * plane->spacing[axis];
    source[axis] = place[axis] - (1 - share) * plane->deflection[2 * from + axis] -
                   share * plane->deflection[2 * to + axis];
  }
  for (int k = 0; k < 3; k++) {
    const double *u = plane->directions[0], *v = plane->directions[1];
    RHO_PUSH(job->context, job->points, plane->start[k] + place[0] * u[k] + place[1] * v[k]);
    RHO_PUSH(job->context, job->caustics, plane->start[k] + source[0] * u[k] + source[1] * v[k]);
  }
  return RHO_OK;
}

static rho_status follow(tracing *job, int64_t x, int64_t y, int side) {
  rho_critical_curve curve = {job->points.count / 3, 0, job->is_tangential};
  int64_t cell[2] = {x, y};
  double before[2], place[2], area = 0;
  RHO_TRY(add_point(job, cell, side, place));
  while (is_inside(job, cell[0], cell[1]) && !(job->entered[corner_of(job, cell, 0)] >> side & 1)) {
    job->entered[corner_of(job, cell, 0)] |= (uint8_t)(1 << side);
    const int out = exit_of(job, cell, side);
    before[0] = place[0];
    before[1] = place[1];
    RHO_TRY(add_point(job, cell, out, place));
    area += 0.5 * (before[0] * place[1] - before[1] * place[0]);
    cell[0] += BEYOND[out][0];
    cell[1] += BEYOND[out][1];
    side = (out + 2) % 4;
  }
  curve.count = job->points.count / 3 - curve.first;
  curve.einstein_radius = is_inside(job, cell[0], cell[1]) ? sqrt(fabs(area) / RHO_PI) : NAN;
  RHO_PUSH(job->context, job->curves, curve);
  return RHO_OK;
}

/* Those that come in from outside go first, so that all others are closed. */
static rho_status follow_all(tracing *job) {
  for (int is_closed = 0; is_closed < 2; is_closed++)
    for (int64_t y = 0; y < job->plane->size[1] - 1; y++)
      for (int64_t x = 0; x < job->plane->size[0] - 1; x++)
        for (int side = 0; side < 4; side++)
          if (is_inside(job, x + BEYOND[side][0], y + BEYOND[side][1]) == is_closed &&
              is_entry(job, (int64_t[2]){x, y}, side) &&
              !(job->entered[y * job->plane->size[0] + x] >> side & 1))
            RHO_TRY(follow(job, x, y, side));
  return RHO_OK;
}

/* A curve that leaves the image counts as the largest. */
static int compare_curves(const void *first, const void *second) {
  const rho_critical_curve *a = first, *b = second;
  const double sizes[2] = {fmin(a->einstein_radius, INFINITY), fmin(b->einstein_radius, INFINITY)};
  if (a->is_tangential != b->is_tangential)
    return a->is_tangential ? -1 : 1;
  if (sizes[0] != sizes[1])
    return sizes[0] > sizes[1] ? -1 : 1;
  return (a->first > b->first) - (a->first < b->first);
}

rho_status rho_trace_critical_curves(rho_context *context, const rho_lens_plane *plane,
                                     rho_lensing *lensing) {
  const int64_t count = plane->size[0] * plane->size[1];
  tracing job = {context, plane};
  RHO_NEW(context, job.values, count);
  RHO_NEW(context, job.entered, count);
  for (int sign = -1; sign <= 1; sign += 2) {
    job.is_tangential = sign < 0;
    for (int64_t i = 0; i < count; i++) {
      job.values[i] =
          1 - plane->convergence[i] +
          sign * sqrt(rho_square(plane->shear[2 * i]) + rho_square(plane->shear[2 * i + 1]));
      job.entered[i] = 0;
    }
    RHO_TRY(follow_all(&job));
  }
  if (job.curves.count > 0)
    qsort(job.curves.items, (size_t)job.curves.count, sizeof *job.curves.items, compare_curves);
  const bool has_ring = job.curves.count > 0 && job.curves.items[0].is_tangential;
  lensing->einstein_radius = has_ring ? job.curves.items[0].einstein_radius : NAN;
  if (has_ring && isnan(lensing->einstein_radius))
    rho_warn(context, "A critical curve leaves the image, so there is no Einstein radius. Widen "
                      "the image's Bounds.");
  lensing->curve_count = job.curves.count;
  lensing->point_count = job.points.count / 3;
  lensing->curves = rho_keep(job.curves.items);
  lensing->points = rho_keep(job.points.items);
  lensing->caustics = rho_keep(job.caustics.items);
  return RHO_OK;
}
