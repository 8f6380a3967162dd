#include "analysis/modes.h"

#include "analysis/passes.h"
#include "base/tasks.h"
#include "grid/grid.h"
#include "grid/pieces.h"

typedef struct transform {
  rho_sample sample;
  rho_complex *values, *lines; /* the second for pencils only */
  rho_pass_workspace *workspaces;
  int64_t planes_per_task;
} transform;

static rho_status transform_pencil(void *data, int64_t task, int thread) {
  const transform *job = data;
  const rho_modes *modes = job->sample.modes;
  const int64_t height = rho_box_size(&modes->pencil, 1);
  RHO_SELECT(modes->context, rho_transform_rows)
  (&job->sample, &job->workspaces[thread], task * height, height,
   job->lines + task * height * modes->waves[0]);
  return RHO_OK;
}

static rho_status transform_planes(void *data, int64_t task, int thread) {
  const transform *job = data;
  const rho_modes *modes = job->sample.modes;
  const rho_pass_workspace *own = &job->workspaces[thread];
  const int64_t height = modes->filled.high[1], width = rho_box_size(&modes->kept, 0),
                first = task * job->planes_per_task;
  rho_complex *to = job->values + first * modes->waves[1] * width;
  rho_row_pass *transform_rows = RHO_SELECT(modes->context, rho_transform_rows);
  if (modes->whole.high[1] == 1) {
    transform_rows(&job->sample, own, first,
                   rho_min_index(job->planes_per_task, rho_box_size(&modes->pencil, 2) - first),
                   to);
    return RHO_OK;
  }
  if (!job->lines)
    transform_rows(&job->sample, own, first * height, height, own->plane);
  RHO_SELECT(modes->context, rho_transform_columns)
  (modes, own, job->lines ? job->lines + first * height * width : own->plane, to);
  return RHO_OK;
}

static int64_t tasks_in_row(const rho_modes *modes) {
  return rho_divide_up(rho_box_size(&modes->own, 0), RHO_COLUMNS_AT_ONCE);
}

static rho_status transform_depth(void *data, int64_t task, int thread) {
  const transform *job = data;
  const rho_modes *modes = job->sample.modes;
  RHO_SELECT(modes->context, rho_transform_depths)
  (&job->sample, &job->workspaces[thread], job->values,
   modes->own.low[0] + task % tasks_in_row(modes) * RHO_COLUMNS_AT_ONCE,
   modes->own.low[1] + task / tasks_in_row(modes),
   modes->shells.sums + thread * modes->shells.count);
  return RHO_OK;
}

static rho_status open_workspaces(rho_context *context, transform *job) {
  const rho_modes *modes = job->sample.modes;
  /* Rows and batches have a little room to spare, which also keeps them off one set of the cache.
   */
  rho_pass_workspace sizes = {.row_room = (modes->filled.high[0] / RHO_BATCH + 2) * RHO_BATCH};
  for (int axis = 0; axis < 3; axis++)
    sizes.room = rho_max_index(rho_fourier_room(&modes->transforms[axis]) + RHO_BATCH, sizes.room);
  const int64_t batches =
      rho_divide_up(rho_min_index(RHO_COLUMNS_AT_ONCE, modes->waves[0]), RHO_BATCH);
  RHO_NEW(context, job->workspaces, context->threads);
  for (rho_pass_workspace *own = job->workspaces; own < job->workspaces + context->threads; own++) {
    *own = sizes;
    RHO_NEW(context, own->rows, RHO_ROWS_AT_ONCE * own->row_room);
    RHO_NEW(context, own->plane, modes->parts[0] > 1 ? 0 : modes->filled.high[1] * modes->waves[0]);
    RHO_NEW(context, own->batches, batches * own->room);
  }
  return RHO_OK;
}

static void close_workspaces(rho_context *context, const transform *job) {
  for (int thread = 0; thread < context->threads; thread++) {
    rho_release(context, job->workspaces[thread].rows);
    rho_release(context, job->workspaces[thread].plane);
    rho_release(context, job->workspaces[thread].batches);
  }
}

static rho_status transpose(rho_context *context, const rho_box *held, const rho_box *wanted,
                            rho_complex **values) {
  rho_complex *before = *values;
  RHO_NEW(context, *values, (int64_t)rho_box_volume(wanted));
  RHO_TRY(rho_move_points(context, sizeof *before, held, before, wanted, *values));
  rho_release(context, before);
  return RHO_OK;
}

/* Leaves the lines of this rank's waves along the first axis, whole along the second. */
static rho_status transform_pencils(rho_context *context, transform *job) {
  const rho_modes *modes = job->sample.modes;
  rho_box wanted = modes->kept;
  wanted.high[1] = modes->filled.high[1];
  RHO_NEW(context, job->lines, (int64_t)rho_box_volume(&modes->lines));
  RHO_TRY(rho_run_tasks(context, rho_box_size(&modes->pencil, 2), transform_pencil, job));
  return transpose(context, &modes->lines, &wanted, &job->lines);
}

rho_status rho_modes_add(rho_modes *modes, rho_row_function *read_row, const void *data,
                         double scale) {
  rho_context *context = modes->context;
  transform job = {{modes, read_row, data, scale},
                   .planes_per_task = modes->whole.high[1] == 1 ? RHO_ROWS_AT_ONCE : 1};
  RHO_TRY(open_workspaces(context, &job));
  if (modes->parts[0] > 1)
    RHO_TRY(transform_pencils(context, &job));
  RHO_NEW(context, job.values, (int64_t)rho_box_volume(&modes->kept));
  RHO_TRY(rho_run_tasks(context,
                        rho_divide_up(rho_box_size(&modes->pencil, 2), job.planes_per_task),
                        transform_planes, &job));
  rho_release(context, job.lines);
  if (context->ranks > 1)
    RHO_TRY(transpose(context, &modes->kept, &modes->own, &job.values));
  modes->samples_left--;
  rho_stage(context, context->stage_end);
  RHO_TRY(rho_run_tasks(context, tasks_in_row(modes) * rho_box_size(&modes->own, 1),
                        transform_depth, &job));
  rho_release(context, job.values);
  close_workspaces(context, &job);
  return RHO_OK;
}
