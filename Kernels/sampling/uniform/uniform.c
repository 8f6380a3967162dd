#include "sampling/uniform/uniform.h"

#include "base/tasks.h"
#include "parallel/device.h"
#include "sampling/uniform/sampler.h"

#include <float.h>

/* By dimension, as measured. */
static const double BYTES_PER_POINT[RHO_MOST_AXES + 1] = {0, 0, 90, 200, 600, 4000, 40000};

/* Enough to hide the cost of taking a task. */
enum { POINTS_PER_TASK = 1 << 15 };

typedef struct domain {
  const rho_sampling_request *request;
  rho_sampler sampler;
  rho_placed_box box;
  rho_message_buffer presets; /* of all ranks */
} domain;

/* The numbers of a preset, and of a point in the result. */
static int width_of(const domain *place) {
  return place->box.axes > 3 ? place->box.axes : 3;
}

static double expected_points(const void *data, double radius) {
  const rho_sampler *sampler = &((const domain *)data)->sampler;
  const rho_background_grid *grid = &sampler->grid;
  double room = 1;
  for (int axis = 0; axis < grid->axes; axis++)
    room *= rho_max(grid->size[axis] / radius + (grid->periodic ? 0 : 2 * RHO_BOUNDARY_LAYER), 1);
  if (sampler->solid)
    room = (sampler->solid->measure / radius + RHO_BOUNDARY_LAYER * sampler->solid->boundary) /
           pow(radius, grid->axes - 1);
  return rho_saturated_density(grid->axes) * room *
         (sampler->polytope ? sampler->polytope->share : 1);
}

/* Presets are not, since they are written as they were given. */
static bool is_own(const rho_sampler *sampler, const rho_sorted *set, int64_t i) {
  bool is_inside = !sampler->keeps_times || set->columns[1 + sampler->grid.axes][i] >= 0;
  for (int axis = 0; axis < sampler->grid.axes; axis++)
    is_inside &=
        (set->columns[1 + axis][i] >= 0) & (set->columns[1 + axis][i] < sampler->grid.size[axis]);
  return is_inside && (sampler->context->ranks == 1 ||
                       rho_owner_of_key(&sampler->owners, &sampler->grid, set->columns[0][i]) ==
                           sampler->context->rank);
}

typedef struct writing {
  const domain *place;
  const rho_sorted *set;
  int64_t *starts; /* for each task */
  rho_sample *sample;
  double *times;
} writing;

static void write_point(const writing *job, int64_t i, int64_t row) {
  const rho_solid *solid = job->place->sampler.solid;
  const int axes = job->place->sampler.grid.axes;
  double *const *x = job->set->columns + 1, *point = job->sample->points + 3 * row;
  for (int k = 0; k < 3; k++) {
    double sum = k < axes && !solid ? x[k][i] : 0;
    for (int axis = 0; axis < axes && solid; axis++)
      sum += x[axis][i] * solid->frame[axis][k];
    point[k] = job->place->box.origin[k] + sum;
  }
  for (int axis = 0; axis < axes && axes > 3; axis++)
    job->sample->coordinates[axes * row + axis] = job->place->box.origin[axis] + x[axis][i];
  if (job->times)
    job->times[row] = x[axes][i];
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

static rho_status write_sample(domain *place, rho_run_result *result) {
  rho_sample *sample = &result->sample;
  rho_sampler *sampler = &place->sampler;
  rho_context *context = sampler->context;
  const int axes = sampler->grid.axes;
  RHO_TRY(rho_sorted_merge(context, rho_point_columns(sampler), &sampler->points[0],
                           &sampler->points[1]));
  writing job = {place, sampler->points, .sample = sample};
  const int64_t tasks = rho_divide_up(job.set->count, POINTS_PER_TASK);
  RHO_NEW(context, job.starts, tasks + 1);
  RHO_TRY(rho_run_tasks(context, tasks, write_part, &job));
  sample->count = job.starts[0] = sample->preset_count;
  for (int64_t task = 0; task < tasks; task++)
    sample->count = job.starts[task + 1] += job.starts[task];
  RHO_NEW(context, sample->points, 3 * sample->count);
  if (axes > 3)
    RHO_NEW(context, sample->coordinates, axes * sample->count);
  if (sampler->keeps_times)
    RHO_NEW(context, result->times, sample->count);
  job.times = result->times;
  return rho_run_tasks(context, tasks, write_part, &job);
}

/* Stretches the darts' points to the box's own units, and puts this rank's presets before them. */
static void place_sample(const domain *place, const rho_poisson_options *options,
                         rho_run_result *result) {
  const rho_sample *sample = &result->sample;
  const int width = width_of(place);
  double *rows = width > 3 ? sample->coordinates : sample->points;
  for (int64_t i = 0; i < sample->count; i++) {
    for (int axis = 0; axis < width; axis++)
      rows[width * i + axis] = i < sample->preset_count
                                   ? options->presets[width * i + axis]
                                   : rows[width * i + axis] * place->box.stretch[axis];
    memmove(sample->points + 3 * i, rows + width * i, 3 * sizeof *rows);
    if (i < sample->preset_count)
      result->times[i] = RHO_BEFORE_ALL;
  }
}

/* A sample that is shared among ranks, or too large, goes there a partition at a time. That copies
 * every round's cells, and no trial has timed it, so Auto does not. */
static rho_status offer_to_device(domain *job, double expected, rho_run_result *result,
                                  bool *is_done) {
  rho_sampler *sampler = &job->sampler;
  rho_context *context = sampler->context;
  const int axes = sampler->grid.axes;
  const bool insists = context->device_wanted == RHO_DEVICE_CUDA,
             was_used = context->has_used_device;
  if (rho_has_boundary(sampler) || job->presets.count > 0 || axes > RHO_MOST_AXES_ON_DEVICE ||
      (context->ranks > 1 && !insists) ||
      !rho_takes_device(context,
                        (rho_device_load){axes == 2 ? RHO_JOB_DARTS_IN_2D : RHO_JOB_DARTS_IN_3D,
                                          expected, 3 * expected}))
    return RHO_OK;
  if (context->ranks == 1)
    RHO_TRY(rho_device_sample(sampler, expected, job->box.origin, result, is_done));
  sampler->is_on_device = insists;
  context->has_used_device = was_used || insists || *is_done;
  return RHO_OK;
}

static rho_status run(void *data, double radius, rho_run_result *result) {
  domain job = *(const domain *)data;
  rho_sampler *sampler = &job.sampler;
  rho_context *context = sampler->context;
  rho_background_grid *grid = &sampler->grid;
  const double expected = rho_max(expected_points(&job, radius), 1);
  RHO_TRY(rho_require_memory(context, expected * BYTES_PER_POINT[grid->axes] / context->ranks,
                             "A Radius of %g gives about %.3g points, which", radius, expected));
  double farthest = 0;
  for (int axis = 0; axis < RHO_MOST_AXES; axis++)
    farthest = rho_max(fabs(job.box.origin[axis]) + grid->size[axis], farthest);
  RHO_TRY(rho_check_resolution(context, radius, farthest));
  /* The margin keeps the points a whole radius apart when they are rounded for the output. */
  grid->radius = radius * (1 + 8 * DBL_EPSILON) + 8 * DBL_EPSILON * farthest;
  RHO_TRY(rho_background_grid_lay_out(context, grid));
  result->sample.radius = radius;
  result->sample.preset_count = job.presets.count > 0 ? job.request->options->preset_count : 0;
  bool is_done = false;
  RHO_TRY(offer_to_device(&job, expected, result, &is_done));
  if (!is_done) {
    if (job.presets.count > 0)
      RHO_TRY(rho_accept_box_presets(sampler, &job.box, &job.presets, width_of(&job)));
    RHO_TRY(rho_distribute_buckets(sampler));
    RHO_NEW(context, sampler->workspaces, context->threads);
    RHO_TRY(rho_run_rounds(sampler, expected, rho_run_partitions, sampler));
    RHO_TRY(write_sample(&job, result));
  }
  if (!sampler->solid && (job.request->scales_axes || job.presets.count > 0))
    place_sample(&job, job.request->options, result);
  result->rounds = sampler->rounds;
  return RHO_OK;
}

static rho_status fill(domain *job, rho_run_result *result) {
  const rho_poisson_options *options = job->request->options;
  rho_sampler *sampler = &job->sampler;
  rho_process process = {job->request,
                         job->box.axes,
                         .repeats = sampler->polytope || job->presets.count > 0,
                         job->presets.count,
                         job,
                         expected_points,
                         run};
  sampler->context = job->request->context;
  sampler->grid.axes = job->box.axes;
  for (int axis = 0; axis < job->box.axes; axis++)
    process.widest_scale =
        hypot(process.widest_scale, sampler->grid.size[axis] = job->box.size[axis]);
  sampler->grid.seed = options->seed;
  sampler->keeps_times =
      (options->exact_count && options->size_by == RHO_BY_COUNT) || job->presets.count > 0;
  return rho_run_process(&process, result);
}

rho_status rho_sample_box_uniformly(const rho_sampling_request *request, const rho_poisson_box *box,
                                    const rho_constraints *constraints, rho_run_result *result) {
  domain job = {request, .box = {box->dimension, {0, 0, box->bounds[4]}, .stretch = {1, 1, 1}}};
  for (int axis = 0; axis < box->dimension; axis++) {
    const double side = box->bounds[2 * axis + 1] - box->bounds[2 * axis],
                 stretch = job.box.stretch[axis] = request->scales_axes ? side : 1;
    job.box.origin[axis] = box->bounds[2 * axis] / stretch;
    job.box.size[axis] = side / stretch;
  }
  job.sampler.grid.periodic = box->periodic;
  rho_polytope polytope;
  if (constraints && constraints->count != 0) {
    rho_stay_on_processor(request->context, "Constraints");
    RHO_TRY(rho_polytope_open(request->context, constraints, !box->periodic, &job.box, &polytope));
    job.sampler.polytope = &polytope;
  }
  RHO_TRY(rho_gather_presets(request, width_of(&job), &job.presets));
  if (job.presets.count > 0)
    rho_stay_on_processor(request->context, "PresetPoints");
  return fill(&job, result);
}

rho_status rho_sample_solid_uniformly(const rho_sampling_request *request, const rho_solid *solid,
                                      rho_run_result *result) {
  domain job = {request, {.solid = solid}, {solid->axes}};
  memcpy(job.box.origin, solid->origin, sizeof solid->origin);
  memcpy(job.box.size, solid->size, (size_t)solid->axes * sizeof *solid->size);
  return fill(&job, result);
}
