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

/* The transform is in floats, so the values are brought near 1 first. */
static rho_status add_sample(rho_modes *modes, const rho_field *sample, const rho_field *whole,
                             const int axis_of[3], const rho_spectrum_options *options,
                             double weight) {
  rho_context *context = modes->context;
  const rho_box image = rho_field_box(whole);
  const int across = axis_of[2];
  rho_box part = image, filled = modes->slab;
  part.low[across] += modes->slab.low[2];
  part.high[across] = rho_min_index(image.low[across] + modes->slab.high[2], image.high[across]);
  double voxel = 1, *values, sums[3] = {0}, peak = 0;
  for (int axis = 0; axis < 3; axis++)
    if (axis_of[axis] >= 0) {
      filled.high[axis] = filled.low[axis] + rho_box_size(&part, axis_of[axis]);
      voxel *= fabs(whole->spacing[axis_of[axis]]);
    }
  RHO_TRY(rho_fetch_values(context, sample, &part, &values));
  for (int64_t i = 0, count = (int64_t)rho_box_volume(&part); i < count; i++) {
    sums[0] += values[i];
    sums[1] += !isfinite(values[i]);
    sums[2] += fabs(values[i]);
    peak = rho_max(fabs(values[i]), peak);
  }
  RHO_TRY(rho_reduce(context, RHO_SUM, sums, 3));
  RHO_TRY(rho_reduce(context, RHO_MAX, &peak, 1));
  const double mean = sums[0] / rho_box_volume(&image);
  if (sums[1] > 0)
    return RHO_REFUSE(context, "Input has %.0f values that are not finite.", sums[1]);
  if (options->of_contrast && fabs(sums[0]) <= LEAST_MEAN * sums[2])
    return RHO_REFUSE(context, "Input's mean is 0 to rounding, so it has no DensityContrast. If it "
                               "is a contrast already, turn that off.");
  const double level = options->of_contrast || options->boundary == RHO_PERIODIC ? mean : 0;
  kiss_fft_cpx *padded;
  RHO_NEW(context, padded, (int64_t)rho_box_volume(&modes->slab));
  const double *next = values;
  RHO_FOR_POINTS(point, filled)
    padded[rho_box_offset(&modes->slab, point[0], point[1], point[2])].r =
        peak > 0 ? (float)((*next++ - level) / peak) : 0;
  rho_release(context, values);
  return rho_modes_add(modes, padded,
                       weight * rho_square(peak / (options->of_contrast ? mean : 1)) * voxel /
                           rho_box_volume(&image));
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
  RHO_TRY(rho_modes_open(context, sizes, lengths, axis_of, &modes));
  for (int i = 0; i < count; i++) {
    RHO_TRY(rho_whole_of(context, &samples[i], "An input", &whole));
    RHO_TRY(rho_check_same_grid(context, &first, &whole));
    rho_stage(context, (i + 1.0) / count);
    RHO_TRY(add_sample(&modes, &samples[i], &whole, axis_of, options, 1.0 / count));
  }
  return rho_modes_average(&modes, 1, (rho_assignment){.spline_order = options->assignment_order},
                           spectrum);
}

rho_status rho_field_spectrum(rho_context *context, const rho_field *samples, int count,
                              const rho_spectrum_options *options, rho_spectrum *spectrum) {
  rho_begin(context);
  measure(context, samples, count, options, spectrum);
  return rho_end_with(context, spectrum, sizeof *spectrum);
}
