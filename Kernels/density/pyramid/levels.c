#include "density/pyramid/levels.h"

#include "base/tasks.h"
#include "density/deposit/copies.h"

#include <string.h>

enum { ROWS_PER_TASK = 16, ROW_PADDING = 8 /* the widest vector */ };

/* Cubic B-spline subdivision: what a point gives to those of the finer level from two before it on.
 */
static const double MASK[5] = {0.125, 0.5, 0.75, 0.5, 0.125};

static rho_status tabulate_basis(rho_context *context, int level, rho_level *levels) {
  const int64_t length = INT64_C(4) << level;
  double *running;
  RHO_NEW(context, running, length + 1);
  levels[level].running = running;
  running[3] = level == 0;
  for (int64_t j = 1; level > 0 && j < length / 2; j++)
    for (int tap = 0; tap < 5; tap++)
      running[2 * j + tap - 1] +=
          MASK[tap] * (levels[level - 1].running[j + 1] - levels[level - 1].running[j]);
  for (int64_t j = 1; j <= length; j++)
    running[j] += running[j - 1];
  return RHO_OK;
}

rho_status rho_pyramid_open(const rho_lattice *lattice, const rho_accumulator *accumulator,
                            const rho_box *reached, bool samples_finest, int coarsest,
                            rho_pyramid *pyramid) {
  rho_context *context = accumulator->context;
  *pyramid = (rho_pyramid){lattice, accumulator->channels, coarsest};
  rho_box box = {{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < 2; axis++) {
    const bool wraps = rho_pyramid_wraps(lattice, axis);
    box.low[axis] = wraps ? reached->low[axis] : rho_max_index(reached->low[axis], 0);
    box.high[axis] =
        wraps ? reached->high[axis] : rho_min_index(reached->high[axis], lattice->size[axis]);
  }
  for (int number = 0; number <= coarsest; number++) {
    rho_level *level = &pyramid->levels[number];
    const int64_t row = rho_box_size(&box, 0) + ROW_PADDING, rows = rho_box_size(&box, 1);
    *level = (rho_level){box, {NULL, row, 0, row * rows}};
    if (number > 0 || samples_finest) {
      RHO_TRY(rho_require_memory(context, 8.0 * (double)level->view.channel * pyramid->channels,
                                 "The image's wide kernels"));
      RHO_NEW(context, level->view.values, level->view.channel * pyramid->channels);
    }
    RHO_NEW(context, level->locks, rows / RHO_ROWS_PER_LOCK + 1);
    RHO_TRY(tabulate_basis(context, number, pyramid->levels));
    for (int axis = 0; axis < 2; axis++) {
      box.low[axis] = rho_divide_down(box.low[axis], 2) - 1;
      box.high[axis] = rho_divide_down(box.high[axis], 2) + 2;
    }
  }
  return RHO_OK;
}

typedef struct refining {
  const rho_pyramid *pyramid;
  rho_accumulator *accumulator;
  int level;       /* the finer one */
  double *scratch; /* for each thread, a row of the coarser level and then a task's rows of the
                      finest */
  int64_t scratch_size;
} refining;

static void refine_row(const rho_level *coarse, const rho_box *fine, int channel, int64_t y,
                       double *restrict between, double *restrict to) {
  const int64_t stride = coarse->view.row, width = rho_box_size(&coarse->box, 0);
  const double *from = rho_view_row(&coarse->view, rho_divide_down(y, 2) - coarse->box.low[1], 0) +
                       channel * coarse->view.channel;
  const double before = y & 1 ? 0 : MASK[0], own = y & 1 ? MASK[1] : MASK[2],
               after = y & 1 ? MASK[3] : MASK[4];
  for (int64_t x = 0; x < width; x++)
    between[x] = before * from[x - stride] + own * from[x] + after * from[x + stride];
  int64_t count = rho_box_size(fine, 0);
  const double *point = between + 1;
  if (fine->low[0] & 1 && count-- > 0) {
    *to++ += MASK[1] * (point[0] + point[1]);
    point++;
  }
  for (int64_t i = 0; i < count / 2; i++) {
    to[2 * i] += MASK[2] * point[i] + MASK[0] * (point[i - 1] + point[i + 1]);
    to[2 * i + 1] += MASK[1] * (point[i] + point[i + 1]);
  }
  if (count % 2 == 1)
    to[count - 1] +=
        MASK[2] * point[count / 2] + MASK[0] * (point[count / 2 - 1] + point[count / 2 + 1]);
}

static rho_status refine_rows(void *data, int64_t task, int thread) {
  const refining *job = data;
  const rho_level *fine = &job->pyramid->levels[job->level], *coarse = fine + 1;
  double *between = job->scratch + thread * job->scratch_size;
  rho_box rows = fine->box;
  rows.low[1] += task * ROWS_PER_TASK;
  rows.high[1] = rho_min_index(rows.low[1] + ROWS_PER_TASK, rows.high[1]);
  rho_view view = {between + job->pyramid->levels[1].view.row, fine->view.row, 0,
                   ROWS_PER_TASK * fine->view.row};
  if (fine->view.values)
    view = rho_view_within(&fine->view, &fine->box, &rows);
  else
    memset(view.values, 0, (size_t)(view.channel * job->pyramid->channels) * sizeof *view.values);
  for (int channel = 0; channel < job->pyramid->channels; channel++)
    for (int64_t y = rows.low[1]; y < rows.high[1]; y++)
      refine_row(coarse, &rows, channel, y, between,
                 rho_view_row(&view, y - rows.low[1], 0) + channel * view.channel);
  return job->level > 0
             ? RHO_OK
             : rho_accumulate_copies(job->pyramid->lattice, job->accumulator, &view, &rows);
}

rho_status rho_pyramid_close(const rho_pyramid *pyramid, rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  const rho_level *levels = pyramid->levels;
  refining job = {pyramid, accumulator,
                  .scratch_size =
                      levels[1].view.row + ROWS_PER_TASK * levels[0].view.row * pyramid->channels};
  RHO_NEW(context, job.scratch, context->threads * job.scratch_size);
  rho_stage(context, 0.97);
  for (job.level = pyramid->coarsest - 1; job.level >= 0; job.level--) {
    RHO_TRY(rho_run_tasks(context,
                          rho_divide_up(rho_box_size(&levels[job.level].box, 1), ROWS_PER_TASK),
                          refine_rows, &job));
    rho_release(context, levels[job.level + 1].view.values);
  }
  rho_release(context, levels[0].view.values);
  rho_release(context, job.scratch);
  return RHO_OK;
}
