#include "base/tasks.h"
#include "parallel/device.h"
#include "sampling/sampler.h"

#include <float.h>
#include <inttypes.h>

/* By dimension: the share of space that balls of half the radius fill (Zhang and Torquato, "Precise
 * algorithm to generate random sequential addition of hard hyperspheres at saturation"), and the
 * memory for a point. */
static const double PACKING[RHO_MOST_AXES + 1] = {0, 0, 0.5471, 0.3841, 0.2601, 0.1708, 0.1093};
static const double BYTES_PER_POINT[RHO_MOST_AXES + 1] = {0, 0, 90, 200, 1000, 15000, 200000};
/* A boundary holds as many more points as a layer of this many radii would. */
static const double BOUNDARY_LAYER = 0.27;

/* Enough to hide the cost of taking a task. */
enum { POINTS_PER_TASK = 1 << 15 };

typedef struct domain {
  rho_sampler sampler;
  double origin[RHO_MOST_AXES];
} domain;

rho_poisson_options rho_poisson_defaults(void) {
  return (rho_poisson_options){.radius = 0.05, .count = 1000};
}

void rho_sample_free(rho_sample *sample) {
  rho_free(sample->points);
  rho_free(sample->coordinates);
  *sample = (rho_sample){0};
}

static double expected_points(const rho_sampler *sampler, double radius) {
  const rho_background_grid *grid = &sampler->grid;
  const int axes = grid->axes;
  const double density = PACKING[axes] * tgamma(0.5 * axes + 1) / pow(0.25 * RHO_PI, 0.5 * axes);
  double room = 1;
  for (int axis = 0; axis < axes; axis++)
    room *= rho_max(grid->size[axis] / radius + (grid->periodic ? 0 : 2 * BOUNDARY_LAYER), 1);
  if (sampler->solid)
    room = (sampler->solid->measure / radius + BOUNDARY_LAYER * sampler->solid->boundary) /
           pow(radius, axes - 1);
  return density * room;
}

static rho_status choose_radius(const rho_sampler *sampler, const rho_poisson_options *options,
                                double *radius) {
  rho_context *context = sampler->context;
  RHO_TRY(rho_check_choice(context, "SizeBy", (int)options->size_by, RHO_BY_COUNT));
  *radius = options->radius;
  if (options->size_by == RHO_BY_RADIUS)
    return *radius > 1e-90 && *radius < 1e90
               ? RHO_OK
               : RHO_REFUSE(context, "Radius is %g; it must be positive and finite.", *radius);
  if (options->count < 1)
    return RHO_REFUSE(context, "NumberOfPoints is %" PRId64 "; it must be at least 1.",
                      options->count);
  double diagonal = 0;
  for (int axis = 0; axis < sampler->grid.axes; axis++)
    diagonal = hypot(diagonal, sampler->grid.size[axis]);
  /* Stopping well short of rounding keeps the order of a solid's triangles out of the radius. */
  double low = -64, high = 0.125;
  for (int step = 0; step < 20 && options->count > 1; step++) {
    const double middle = 0.5 * (low + high);
    if (expected_points(sampler, diagonal * exp2(middle)) > (double)options->count)
      low = middle;
    else
      high = middle;
  }
  *radius = diagonal * exp2(high);
  return RHO_OK;
}

static bool is_own(const rho_sampler *sampler, const rho_sorted *set, int64_t i) {
  const double *keys = sampler->rank_keys + sampler->context->rank;
  bool is_inside = (set->columns[0][i] >= keys[0]) & (set->columns[0][i] < keys[1]);
  for (int axis = 0; axis < sampler->grid.axes; axis++)
    is_inside &=
        (set->columns[1 + axis][i] >= 0) & (set->columns[1 + axis][i] < sampler->grid.size[axis]);
  return is_inside;
}

typedef struct writing {
  const domain *place;
  const rho_sorted *set;
  int64_t *starts; /* for each task */
  rho_sample *sample;
} writing;

static void write_point(const writing *job, int64_t i, int64_t row) {
  const rho_solid *solid = job->place->sampler.solid;
  const int axes = job->place->sampler.grid.axes;
  double *const *x = job->set->columns + 1, *point = job->sample->points + 3 * row;
  for (int k = 0; k < 3; k++) {
    double sum = k < axes && !solid ? x[k][i] : 0;
    for (int axis = 0; axis < axes && solid; axis++)
      sum += x[axis][i] * solid->frame[axis][k];
    point[k] = job->place->origin[k] + sum;
  }
  for (int axis = 0; axis < axes && axes > 3; axis++)
    job->sample->coordinates[axes * row + axis] = job->place->origin[axis] + x[axis][i];
}

/* Only counts, while there is no room for the points. */
static rho_status write_part(void *data, int64_t task, int thread) {
  (void)thread;
  const writing *job = data;
  int64_t count = 0;
  for (int64_t i = task * POINTS_PER_TASK;
       i < rho_min_index((task + 1) * POINTS_PER_TASK, job->set->count); i++)
    if (is_own(&job->place->sampler, job->set, i)) {
      if (job->sample->points)
        write_point(job, i, job->starts[task] + count);
      count++;
    }
  if (!job->sample->points)
    job->starts[task + 1] = count;
  return RHO_OK;
}

static rho_status write_sample(domain *place, rho_sample *sample) {
  rho_sampler *sampler = &place->sampler;
  rho_context *context = sampler->context;
  const int axes = sampler->grid.axes;
  RHO_TRY(rho_sorted_merge(context, axes + 1, &sampler->points[0], &sampler->points[1]));
  writing job = {place, sampler->points, .sample = sample};
  const int64_t tasks = rho_divide_up(job.set->count, POINTS_PER_TASK);
  RHO_NEW(context, job.starts, tasks + 1);
  RHO_TRY(rho_run_tasks(context, tasks, write_part, &job));
  for (int64_t task = 0; task < tasks; task++)
    sample->count = job.starts[task + 1] += job.starts[task];
  RHO_NEW_RESULT(context, sample->points, 3 * sample->count);
  if (axes > 3)
    RHO_NEW_RESULT(context, sample->coordinates, axes * sample->count);
  return rho_run_tasks(context, tasks, write_part, &job);
}

static rho_status fill(domain *job, const rho_poisson_options *options, rho_sample *sample) {
  rho_sampler *sampler = &job->sampler;
  rho_context *context = sampler->context;
  rho_background_grid *grid = &sampler->grid;
  RHO_TRY(choose_radius(sampler, options, &sample->radius));
  const double expected = rho_max(expected_points(sampler, sample->radius), 1);
  RHO_TRY(rho_require_memory(context, expected * BYTES_PER_POINT[grid->axes] / context->ranks,
                             "A Radius of %g gives about %.3g points, which", sample->radius,
                             expected));
  double farthest = 0;
  for (int axis = 0; axis < RHO_MOST_AXES; axis++)
    farthest = rho_max(fabs(job->origin[axis]) + grid->size[axis], farthest);
  /* The margin keeps the points a whole radius apart when they are rounded for the output. */
  grid->radius = sample->radius * (1 + 8 * DBL_EPSILON) + 8 * DBL_EPSILON * farthest;
  if (grid->radius > 1.001 * sample->radius)
    return RHO_REFUSE(context, "A Radius of %g is too small for coordinates of %g to resolve.",
                      sample->radius, farthest);
  grid->seed = options->seed;
  RHO_TRY(rho_background_grid_lay_out(context, grid));
  RHO_TRY(rho_distribute_buckets(sampler));
  RHO_TRY(rho_run_rounds(sampler, expected));
  return write_sample(job, sample);
}

static rho_status fill_box(rho_context *context, const rho_poisson_box *box,
                           const rho_poisson_options *options, rho_sample *sample) {
  if (box->dimension < 2 || box->dimension > RHO_MOST_AXES)
    return RHO_REFUSE(context, "Dimension is %d; it must be from 2 to 6.", box->dimension);
  domain job = {{context, {box->dimension, box->periodic}}, {0, 0, box->bounds[4]}};
  for (int axis = 0; axis < box->dimension; axis++) {
    RHO_TRY(rho_check_bounds(context, axis < 3 ? "Bounds" : "ExtraBounds", box->bounds, axis));
    job.origin[axis] = box->bounds[2 * axis];
    job.sampler.grid.size[axis] = box->bounds[2 * axis + 1] - box->bounds[2 * axis];
  }
  return fill(&job, options, sample);
}

static rho_status fill_region(rho_context *context, const rho_region *region,
                              const rho_poisson_options *options, rho_sample *sample) {
  rho_solid solid;
  RHO_TRY(rho_solid_open(context, region, &solid));
  domain job = {{context, {solid.axes}, &solid}};
  memcpy(job.origin, solid.origin, sizeof solid.origin);
  memcpy(job.sampler.grid.size, solid.size, (size_t)solid.axes * sizeof *solid.size);
  return fill(&job, options, sample);
}

rho_status rho_poisson_sample_box(rho_context *context, const rho_poisson_box *box,
                                  const rho_poisson_options *options, rho_sample *sample) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, box->dimension > 3 ? "A Dimension above 3" : NULL,
                          sample, sizeof *sample))
    fill_box(context, box, options, sample);
  return attempt.status;
}

rho_status rho_poisson_fill(rho_context *context, const rho_region *region,
                            const rho_poisson_options *options, rho_sample *sample) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, "Filling a region", sample, sizeof *sample))
    fill_region(context, region, options, sample);
  return attempt.status;
}
