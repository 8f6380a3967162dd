#include "analysis/modes.h"

#include "base/memory.h"
#include "base/tasks.h"
#include "grid/grid.h"
#include "grid/pieces.h"
#include "parallel/communication.h"

#include <inttypes.h>

/* Enough to hide the cost of taking a task. */
enum { LINES_PER_TASK = 64 };

rho_spectrum_options rho_spectrum_defaults(void) {
  return (rho_spectrum_options){.use_input_bounds = true, .bounds = {0, 1, 0, 1, 0, 1}};
}

void rho_spectrum_free(rho_spectrum *spectrum) {
  rho_free(spectrum->k);
  rho_free(spectrum->power);
  rho_free(spectrum->anisotropy);
  rho_free(spectrum->modes);
  *spectrum = (rho_spectrum){0};
}

rho_status rho_modes_open(rho_context *context, const int64_t sizes[3], const double lengths[3],
                          int axis_of[3], rho_modes *modes) {
  int kept[3] = {0}, count = 0;
  for (int axis = 0; axis < 3; axis++)
    if (sizes[axis] > 1)
      kept[count++] = axis;
  if (count == 0)
    return RHO_REFUSE(context, "Input is a single point, which has no spectrum.");
  axis_of[0] = count > 1 ? kept[0] : -1;
  axis_of[1] = count > 2 ? kept[1] : -1;
  axis_of[2] = kept[count - 1];
  *modes = (rho_modes){context};
  for (int axis = 0; axis < 3; axis++) {
    modes->whole.high[axis] = axis_of[axis] < 0 ? 1 : sizes[axis_of[axis]];
    modes->lengths[axis] = axis_of[axis] < 0 ? 0 : fabs(lengths[axis_of[axis]]);
  }
  modes->slab = rho_slab_of(context, modes->whole, 2);
  modes->own = rho_slab_of(context, modes->whole, 0);
  RHO_TRY(rho_require_memory(context, rho_box_volume(&modes->slab) * (context->ranks > 1 ? 40 : 20),
                             "A transform of %" PRId64 " x %" PRId64 " x %" PRId64 " points",
                             sizes[0], sizes[1], sizes[2]));
  RHO_NEW(context, modes->power, (int64_t)rho_box_volume(&modes->own));
  return RHO_OK;
}

typedef struct transform {
  kiss_fft_cfg plan;
  kiss_fft_cpx *values, *scratch;
  int64_t length, stride, lines;
} transform;

static rho_status transform_lines(void *data, int64_t task, int thread) {
  const transform *job = data;
  kiss_fft_cpx *from = job->scratch + 2 * job->length * thread, *to = from + job->length;
  for (int64_t line = task * LINES_PER_TASK;
       line < rho_min_index((task + 1) * LINES_PER_TASK, job->lines); line++) {
    kiss_fft_cpx *first =
        job->values + line / job->stride * job->stride * job->length + line % job->stride;
    for (int64_t i = 0; i < job->length; i++)
      from[i] = first[i * job->stride];
    kiss_fft(job->plan, from, to);
    for (int64_t i = 0; i < job->length; i++)
      first[i * job->stride] = to[i];
  }
  return RHO_OK;
}

static rho_status transform_axis(rho_context *context, const rho_box *box, int axis,
                                 kiss_fft_cpx *values) {
  transform job = {.values = values, .length = rho_box_size(box, axis), .stride = 1};
  if (job.length < 2)
    return RHO_OK;
  for (int earlier = 0; earlier < axis; earlier++)
    job.stride *= rho_box_size(box, earlier);
  job.lines = (int64_t)rho_box_volume(box) / job.length;
  size_t bytes = 0;
  char *room;
  kiss_fft_alloc((int)job.length, 0, NULL, &bytes);
  RHO_NEW(context, room, (int64_t)bytes);
  job.plan = kiss_fft_alloc((int)job.length, 0, room, &bytes);
  RHO_NEW(context, job.scratch, 2 * job.length * context->threads);
  return rho_run_tasks(context, rho_divide_up(job.lines, LINES_PER_TASK), transform_lines, &job);
}

rho_status rho_modes_add(rho_modes *modes, kiss_fft_cpx *values, double scale) {
  rho_context *context = modes->context;
  const int64_t count = (int64_t)rho_box_volume(&modes->own);
  RHO_TRY(transform_axis(context, &modes->slab, 0, values));
  RHO_TRY(transform_axis(context, &modes->slab, 1, values));
  if (context->ranks > 1) {
    kiss_fft_cpx *held = values;
    RHO_NEW(context, values, count);
    RHO_TRY(rho_move_points(context, sizeof *values, &modes->slab, held, &modes->own, values));
    rho_release(context, held);
  }
  RHO_TRY(transform_axis(context, &modes->own, 2, values));
  for (int64_t i = 0; i < count; i++)
    modes->power[i] += scale * (rho_square(values[i].r) + rho_square(values[i].i));
  rho_release(context, values);
  return RHO_OK;
}

typedef struct shell {
  double modes, k, power, squares;
} shell;

/* The window's power along one axis, at a phase of `step` from point to point. */
static double window_power(rho_assignment window, double step) {
  const double sinc = step > 0 ? sin(step / 2) / (step / 2) : 1;
  return exp(-rho_square(window.sigma * step)) * pow(sinc, 2 * window.spline_order);
}

/* Wave numbers are in units of the lowest one. */
static rho_status sum_shells(const rho_modes *modes, double longest, rho_assignment window,
                             int64_t count, shell *shells) {
  double *squares[3], *windows[3];
  for (int axis = 0; axis < 3; axis++) {
    const int64_t size = modes->whole.high[axis];
    RHO_NEW(modes->context, squares[axis], size);
    RHO_NEW(modes->context, windows[axis], size);
    for (int64_t mode = 0; mode < size; mode++) {
      const double waves = (double)rho_min_index(mode, size - mode);
      squares[axis][mode] = size > 1 ? rho_square(waves * longest / modes->lengths[axis]) : 0;
      windows[axis][mode] = window_power(window, 2 * RHO_PI * waves / (double)size);
    }
  }
  const double *power = modes->power;
  RHO_FOR_POINTS(mode, modes->own) {
    const double k = sqrt(squares[0][mode[0]] + squares[1][mode[1]] + squares[2][mode[2]]),
                 own = *power++;
    const int64_t number = rho_floor_index(k + 0.5 + 1e-9) - 1;
    if (number < 0 || number >= count)
      continue;
    const double value = own / (windows[0][mode[0]] * windows[1][mode[1]] * windows[2][mode[2]]);
    shells[number].modes++;
    shells[number].k += k;
    shells[number].power += value;
    shells[number].squares += value * value;
  }
  return RHO_OK;
}

rho_status rho_modes_average(const rho_modes *modes, double reach, rho_assignment window,
                             rho_spectrum *spectrum) {
  rho_context *context = modes->context;
  const double longest = rho_max(modes->lengths[0], rho_max(modes->lengths[1], modes->lengths[2]));
  double nyquist = INFINITY;
  for (int axis = 0; axis < 3; axis++)
    if (modes->whole.high[axis] > 1)
      nyquist =
          rho_min(0.5 * (double)modes->whole.high[axis] * longest / modes->lengths[axis], nyquist);
  const int64_t count = rho_floor_index(reach * nyquist + 1e-9);
  shell *shells;
  RHO_NEW(context, shells, count);
  RHO_TRY(sum_shells(modes, longest, window, count, shells));
  RHO_TRY(rho_reduce(context, RHO_SUM, &shells->modes, 4 * count));
  RHO_NEW_RESULT(context, spectrum->k, count);
  RHO_NEW_RESULT(context, spectrum->power, count);
  RHO_NEW_RESULT(context, spectrum->anisotropy, count);
  RHO_NEW_RESULT(context, spectrum->modes, count);
  spectrum->count = count;
  for (int64_t i = 0; i < count; i++) {
    const shell *sums = &shells[i];
    const double mean = spectrum->power[i] = sums->power / sums->modes;
    spectrum->k[i] = 2 * RHO_PI / longest * sums->k / sums->modes;
    spectrum->anisotropy[i] =
        10 * log10(rho_max(sums->squares / sums->modes / (mean * mean) - 1, 1e-15));
    spectrum->modes[i] = (int64_t)sums->modes;
  }
  return RHO_OK;
}
