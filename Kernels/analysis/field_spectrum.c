#include "analysis/modes.h"
#include "base/call.h"
#include "base/memory.h"
#include "base/tasks.h"
#include "grid/grid.h"
#include "grid/pieces.h"
#include "parallel/communication.h"

/* A mean below this share of the mean magnitude is what rounding leaves of 0, in a field that may
 * once have been floats. */
static const double LEAST_MEAN = 1e-6;

enum { VALUES_PER_TASK = 1 << 16 };

/* The part of an image that lies in this rank's pencil. */
typedef struct pencil_values {
  rho_array values;
  rho_box box; /* along the transform's axes */
  int64_t count;
  double level, scale; /* The transform is in floats, so they are brought near 1. */
  struct tally {
    double sum, magnitudes, peak, not_finite;
  } * tallies;
} pencil_values;

static rho_status tally_values(void *data, int64_t task, int thread) {
  (void)thread;
  const pencil_values *pencil = data;
  const rho_array values = {pencil->values.data, pencil->values.type, 1};
  const int64_t end = rho_min_index((task + 1) * VALUES_PER_TASK, pencil->count);
  double sum = 0, magnitudes = 0, peak = 0, not_finite = 0;
#pragma omp simd reduction(+ : sum, magnitudes) reduction(max : peak) simdlen(8)
  for (int64_t i = task * VALUES_PER_TASK; i < end; i++) {
    const double value = rho_array_at(&values, i);
    sum += value;
    magnitudes += fabs(value);
    peak = rho_max(fabs(value), peak);
  }
  for (int64_t i = task * VALUES_PER_TASK; i < end && !isfinite(magnitudes); i++)
    not_finite += !isfinite(rho_array_at(&values, i));
  pencil->tallies[task] = (struct tally){sum, magnitudes, peak, not_finite};
  return RHO_OK;
}

static void read_row(const void *data, int64_t y, int64_t z, float *row) {
  const pencil_values pencil = *(const pencil_values *)data;
  const rho_array values = {pencil.values.data, pencil.values.type, 1};
  const int64_t first = rho_box_offset(&pencil.box, 0, y, z);
  for (int64_t x = 0; x < pencil.box.high[0]; x++)
    row[x] = (float)((rho_array_at(&values, first + x) - pencil.level) * pencil.scale);
}

static rho_status add_sample(rho_modes *modes, const rho_field *sample, const rho_field *whole,
                             const int axis_of[3], const rho_spectrum_options *options,
                             double weight) {
  rho_context *context = modes->context;
  const rho_box image = rho_field_box(whole);
  rho_box part = image;
  for (int axis = 1; axis < 3; axis++) {
    const int across = axis_of[axis];
    if (across < 0)
      continue;
    part.low[across] += modes->pencil.low[axis];
    part.high[across] = image.low[across] + modes->pencil.high[axis];
  }
  pencil_values pencil = {
      {sample->values, sample->type}, modes->pencil, (int64_t)rho_box_volume(&part)};
  double voxel = 1, *fetched = NULL, sums[3] = {0}, peak = 0;
  for (int axis = 0; axis < 3; axis++)
    voxel *= axis_of[axis] < 0 ? 1 : fabs(whole->spacing[axis_of[axis]]);
  voxel *= rho_skew_measure(whole);
  if (context->ranks > 1) {
    RHO_TRY(rho_fetch_values(context, sample, &part, &fetched));
    pencil.values = (rho_array){fetched, RHO_DOUBLE};
  }
  const int64_t tasks = rho_divide_up(pencil.count, VALUES_PER_TASK);
  RHO_NEW(context, pencil.tallies, tasks);
  RHO_TRY(rho_run_tasks(context, tasks, tally_values, &pencil));
  for (const struct tally *tally = pencil.tallies; tally < pencil.tallies + tasks; tally++) {
    sums[0] += tally->sum;
    sums[1] += tally->not_finite;
    sums[2] += tally->magnitudes;
    peak = rho_max(tally->peak, peak);
  }
  RHO_TRY(rho_reduce(context, RHO_SUM, sums, 3));
  RHO_TRY(rho_reduce(context, RHO_MAX, &peak, 1));
  const double mean = sums[0] / rho_box_volume(&image);
  if (sums[1] > 0)
    return RHO_REFUSE(context, "Input has %.0f values that are not finite.", sums[1]);
  if (options->of_contrast && fabs(sums[0]) <= LEAST_MEAN * sums[2])
    return RHO_REFUSE(context, "Input's mean is 0 to rounding, so it has no DensityContrast. If it "
                               "is a contrast already, turn that off.");
  pencil.level = options->of_contrast || options->boundary == RHO_PERIODIC ? mean : 0;
  pencil.scale = isnormal(peak) ? 1 / peak : 0;
  rho_stage(context, context->stage_end + 0.9 * weight);
  RHO_TRY(rho_modes_add(modes, read_row, &pencil,
                        weight * rho_square(peak / (options->of_contrast ? mean : 1)) * voxel /
                            rho_box_volume(&image)));
  rho_release(context, fetched);
  return RHO_OK;
}

static void divide_out_spline(int order, const rho_modes *modes) {
  for (int axis = 0; axis < 3; axis++)
    for (int64_t mode = 1, size = modes->whole.high[axis]; mode < size; mode++) {
      const double phase = RHO_PI * (double)rho_min_index(mode, size - mode) / (double)size;
      modes->shells.gains[axis][mode] = pow(phase / sin(phase), 2 * order);
    }
}

static rho_status measure(rho_context *context, const rho_field *samples, int count,
                          const rho_spectrum_options *options, rho_spectrum *spectrum) {
  RHO_TRY(rho_check_choice(context, "Boundary", (int)options->boundary, RHO_PERIODIC));
  RHO_TRY(rho_check_choice(context, "The order of the window", options->assignment_order, 4));
  if (count < 1)
    return RHO_REFUSE(context, "A spectrum needs at least one sample.");
  rho_field first, whole;
  RHO_TRY(rho_whole_of(context, samples, "Input", &first));
  int64_t sizes[3];
  double lengths[3];
  for (int axis = 0; axis < 3; axis++) {
    sizes[axis] = first.dimensions[axis] *
                  (options->boundary == RHO_ISOLATED && first.dimensions[axis] > 1 ? 2 : 1);
    lengths[axis] = (double)sizes[axis] * first.spacing[axis];
    if (sizes[axis] > 1 && !(fabs(lengths[axis]) > 0 && isfinite(lengths[axis])))
      return RHO_REFUSE(context, "Input has a spacing of %g.", first.spacing[axis]);
  }
  rho_modes modes;
  int axis_of[3];
  RHO_TRY(rho_modes_open(context, sizes, first.dimensions, lengths,
                         rho_count_shells(sizes, lengths, 1), count, axis_of, &modes));
  if (rho_field_is_skewed(&first)) {
    double directions[3][3];
    rho_spanned_directions(&first, directions);
    rho_skew_modes(directions, axis_of, &modes);
  }
  divide_out_spline(options->assignment_order, &modes);
  for (int i = 0; i < count; i++) {
    RHO_TRY(rho_whole_of(context, &samples[i], "An input", &whole));
    RHO_TRY(rho_check_same_grid(context, &first, &whole, "The images'"));
    rho_stage(context, (i + 0.1) / count);
    RHO_TRY(add_sample(&modes, &samples[i], &whole, axis_of, options, 1.0 / count));
  }
  return rho_shells_average(context, &modes.shells, spectrum);
}

rho_status rho_field_spectrum(rho_context *context, const rho_field *samples, int count,
                              const rho_spectrum_options *options, rho_spectrum *spectrum) {
  rho_begin(context);
  measure(context, samples, count, options, spectrum);
  return rho_end_with(context, spectrum, sizeof *spectrum);
}

bool rho_field_is_one_period(const rho_field *field, const rho_periodicity *periodic) {
  bool is = RHO_IS_PERIODIC(*periodic);
  for (int axis = 0; axis < 3; axis++) {
    const double length = (double)field->dimensions[axis] * field->spacing[axis];
    bool repeats = field->dimensions[axis] <= 1;
    for (int given = 0; given < 3; given++)
      repeats |=
          periodic->axes[given] && fabs(field->direction[3 * given + axis]) > 1 - 1e-12 &&
          fabs(length / (periodic->box[2 * given + 1] - periodic->box[2 * given]) - 1) < 1e-6;
    is &= repeats;
  }
  return is;
}
