#include "surfaces/painter.h"

#include "core/device.h"

#include <string.h>

static const double FINEST_FAST_TOLERANCE = 1e-6, COARSEST_TOLERANCE = 0.03;
/* Grid steps longer than this many sigmas are fewer than the fast path's own. */
static const double LONGEST_FAST_STEP = 3;

static void invert_upper(const double m[3][3], double inverse[3][3]) {
  memset(inverse, 0, 9 * sizeof(double));
  for (int column = 0; column < 3; column++) {
    inverse[column][column] = 1 / m[column][column];
    for (int row = column - 1; row >= 0; row--)
      for (int k = row + 1; k <= column; k++)
        inverse[row][column] -= m[row][k] / m[row][row] * inverse[k][column];
  }
}

/* Cutting the narrow Gaussian s at `cut` sigmas, and its aliasing with the rest c, which is
 * exp(-2 pi^2 s^2 c^2 / (s^2 + c^2)) on each axis, each get a part of the tolerance. */
static void choose_lattice(double tolerance, rho_painter *painter) {
  const double cut = sqrt(2 * log(2 / tolerance)),
               aliasing = log(20 / tolerance) / (2 * RHO_PI * RHO_PI);
  painter->width = 2 * (int)ceil(cut * sqrt(1.9 * aliasing));
  const double narrow = painter->narrow_sigma = 0.5 * painter->width / cut;
  painter->steps_per_sigma = narrow / sqrt(1 - aliasing / (narrow * narrow));
  painter->rest_sigma = sqrt(rho_square(painter->steps_per_sigma) - narrow * narrow);
  painter->rest_reach = (cut + 0.4) * painter->rest_sigma;
}

rho_status rho_painter_open(rho_context *context, const double factor[3][3], const rho_field *field,
                            double tolerance, rho_painter **painter) {
  RHO_NEW(context, *painter, 1);
  rho_painter *made = *painter;
  made->context = context;
  made->is_exact = tolerance < FINEST_FAST_TOLERANCE;
  made->scale = 1;
  invert_upper(factor, made->whiten);
  for (int row = 0; row < 3; row++) {
    made->grid.high[row] = field->dimensions[row];
    made->scale *= made->whiten[row][row];
    for (int column = 0; column < 3; column++) {
      made->steps[row][column] = made->whiten[row][column] * field->spacing[column];
      made->indices[row][column] = factor[row][column] / field->spacing[row];
      made->is_exact |= fabs(made->steps[row][column]) > LONGEST_FAST_STEP;
    }
  }
  tolerance = rho_clamp(tolerance, FINEST_FAST_TOLERANCE, COARSEST_TOLERANCE);
  made->reach = sqrt(2 * log(50 / tolerance));
  choose_lattice(tolerance, made);
  rho_rules_make(made->is_exact ? 0 : 0.3 * tolerance, &made->rules);
  return RHO_OK;
}

void rho_whiten(const rho_painter *painter, const double offset[3], rho_triangle *triangles,
                int64_t count) {
#pragma omp parallel for num_threads(painter->context->threads)
  for (int64_t i = 0; i < count; i++)
    for (int corner = 0; corner < 3; corner++) {
      double *x = triangles[i].corners[corner];
      const double moved[3] = {x[0] + offset[0], x[1] + offset[1], x[2] + offset[2]};
      for (int axis = 0; axis < 3; axis++)
        x[axis] = rho_dot(painter->whiten[axis], moved);
    }
}

rho_status rho_easel_open(const rho_painter *painter, rho_easel *easel) {
  rho_context *context = painter->context;
  const int64_t side = RHO_BIN_SIDE + painter->width;
  easel->bin.row = RHO_BIN_SIDE + rho_divide_up(painter->width, 8) * 8;
  easel->bin.plane = easel->bin.row * side + 8; /* keeps planes off each other's cache sets */
  RHO_NEW(context, easel->bin.values, easel->bin.plane * side + 16);
  RHO_NEW(context, easel->plane, easel->bin.plane + 16);
  RHO_NEW(context, easel->taps, RHO_SHEET_SIDE * side);
  RHO_NEW(context, easel->tile, (RHO_TILE_LENGTH + 8) * RHO_TILE_SIDE * RHO_TILE_SIDE);
  return RHO_OK;
}

rho_status rho_paint_task(const rho_painter *painter, const rho_strokes *strokes, int64_t task,
                          rho_easel *easel) {
  rho_box box;
  const rho_context *context = painter->context;
  const bool is_tile = rho_task_is_tile(painter, strokes, task, &box);
  rho_stroke_function *paint =
      is_tile ? RHO_SELECT(context, rho_paint_tile) : RHO_SELECT(context, rho_paint_bin);
  if (context->device)
    paint = is_tile ? context->device->paint_tile : context->device->paint_bin;
  return paint(painter, strokes, task, &box, easel);
}

typedef struct painting {
  const rho_painter *painter;
  rho_strokes strokes;
  rho_easel *easels;
} painting;

static rho_status add_to_sink(void *sink, const rho_canvas *canvas, const rho_box *box) {
  return rho_sink_add(sink, canvas, box, false);
}

static rho_status paint(void *data, int64_t task, int thread) {
  const painting *job = data;
  return rho_paint_task(job->painter, &job->strokes, task, &job->easels[thread]);
}

rho_status rho_paint_triangles(const rho_painter *painter, const rho_triangle *triangles,
                               int64_t count, rho_sink *sink) {
  rho_context *context = painter->context;
  painting job = {.painter = painter};
  RHO_TRY(rho_plan_strokes(painter, triangles, count, &job.strokes));
  RHO_NEW(context, job.easels, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    job.easels[thread] = (rho_easel){add_to_sink, sink};
    RHO_TRY(rho_easel_open(painter, &job.easels[thread]));
  }
  RHO_TRY(rho_run_tasks(context, job.strokes.tasks.count, paint, &job));
  rho_release(context, job.strokes.entries.items);
  return RHO_OK;
}
