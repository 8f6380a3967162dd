/* The spectrum of points, by a transform of them spread on a grid. */
#include "analysis/gridding.h"
#include "analysis/modes.h"
#include "analysis/periodogram.h"
#include "base/call.h"
#include "base/tasks.h"
#include "grid/grid.h"
#include "parallel/communication.h"
#include "points/particle_set.h"
#include "points/streaming/survey.h"

#include <string.h>

enum { MOST_SHELLS = 1 << 16 };
/* A few shells have too few modes for errors to average out, so their grid is finer. */
static const double CHEAP_SIDE = 48;
/* Floats allow no less, and the narrowest kernel gives no more. */
static const double LEAST_TOLERANCE = 1e-5, MOST_TOLERANCE = 0.1;

/* The masses of a sample, over the largest, since the grid is in floats. */
typedef struct weighting {
  double largest, sum, squares;
} weighting;

typedef struct gridded {
  const rho_box *pencil;
  const float *values;
} gridded;

static void read_row(const void *data, int64_t y, int64_t z, float *row) {
  const gridded *grid = data;
  memcpy(row, grid->values + rho_box_offset(grid->pencil, 0, y, z),
         (size_t)grid->pencil->high[0] * sizeof *row);
}

typedef struct weighing {
  rho_context *context;
  weighting *weights; /* the sums are this rank's */
} weighing;

static rho_status weigh_part(void *data, rho_part *part) {
  rho_context *context = ((const weighing *)data)->context;
  weighting *weights = ((const weighing *)data)->weights;
  rho_chunk chunk;
  double largest = weights->largest;
  for (int64_t next = 0; rho_next_chunk(context, &part->input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++)
      largest = rho_max(fabs(chunk.mass[i]), largest);
  RHO_TRY(rho_reduce(context, RHO_MAX, &largest, 1));
  if (largest == 0)
    return RHO_OK;
  const double ratio = weights->largest / largest;
  double sum = weights->sum * ratio, squares = weights->squares * rho_square(ratio);
  for (int64_t next = 0; rho_next_chunk(context, &part->input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++) {
      sum += chunk.mass[i] / largest;
      squares += rho_square(chunk.mass[i] / largest);
    }
  *weights = (weighting){largest, sum, squares};
  return RHO_OK;
}

static rho_status weigh_points(rho_context *context, const rho_input *input, weighting *weights) {
  double has_masses = input->particles.mass.data != NULL;
  RHO_TRY(rho_reduce(context, RHO_MAX, &has_masses, 1));
  *weights = (weighting){1, (double)input->total, (double)input->total};
  if (has_masses == 0)
    return RHO_OK;
  *weights = (weighting){0};
  RHO_TRY(rho_for_each_part(context, input,
                            &(rho_pass){weigh_part, &(weighing){context, weights}, 0.2}));
  if (weights->largest == 0)
    return RHO_REFUSE(context, "MassArray is 0 at every point, so there is no spectrum.");
  double sums[2] = {weights->sum, weights->squares};
  RHO_TRY(rho_reduce(context, RHO_SUM, sums, 2));
  *weights = (weighting){weights->largest, sums[0], sums[1]};
  return RHO_OK;
}

/* The power of white noise with these weights, in the unit that was asked for. */
static rho_status find_shot_noise(const rho_modes *modes, rho_normalization normalization,
                                  const weighting *weights, double *noise) {
  *noise = 1;
  if (normalization == RHO_WHITE_NOISE)
    return RHO_OK;
  if (rho_square(weights->sum) < 1e-12 * weights->squares)
    return RHO_REFUSE(
        modes->context,
        "MassArray sums to 0, so there is no mean density for the Normalization Volume.");
  *noise = weights->squares / rho_square(weights->sum);
  for (int axis = 0; axis < 3; axis++)
    *noise *= modes->shells.lengths[axis] > 0 ? modes->shells.lengths[axis] : 1;
  return RHO_OK;
}

static int64_t fast_size(double points) {
  return rho_fast_length((int64_t)rho_max(ceil(points - 1e-9), 2));
}

/* Takes the points' bounds, and leaves the box. An axis along which they are flat is dropped. */
static rho_status open_modes(rho_context *context, const rho_spectrum_options *options, int samples,
                             double points, rho_bounds *box, int axis_of[3], rho_modes *modes) {
  const double width = rho_bounds_longest_side(box);
  double lengths[3] = {0}, longest = 0, volume = 1;
  int axes = 0;
  for (int axis = 0; axis < 3; axis++) {
    if (!(rho_bounds_side(box, axis) > 1e-9 * width))
      continue;
    if (!options->use_input_bounds) {
      RHO_TRY(rho_check_bounds(context, "Bounds", options->bounds, axis));
      box->low[axis] = options->bounds[2 * axis];
      box->high[axis] = options->bounds[2 * axis + 1];
    }
    volume *= lengths[axis] = rho_bounds_side(box, axis);
    longest = rho_max(lengths[axis], longest);
    axes++;
  }
  const double shells =
      options->shells
          ? options->shells
          : rho_min(ceil(3 * longest / pow(volume / points, 1.0 / axes)), axes == 3 ? 64 : 512);
  /* Without NumberOfShells, there are as many as half of a fast transform holds. */
  int64_t sizes[3];
  for (int axis = 0; axis < 3; axis++)
    sizes[axis] = lengths[axis] > 0 ? fast_size(4 * shells * lengths[axis] / longest) : 1;
  const int64_t count = options->shells ? options->shells : rho_count_shells(sizes, lengths, 0.5);
  for (int axis = 0; axis < 3; axis++) {
    const double waves = floor(((double)count + 0.5) * lengths[axis] / longest);
    sizes[axis] = lengths[axis] > 0
                      ? fast_size(rho_max(RHO_POINTS_PER_WAVE * waves,
                                          rho_min(2 * RHO_POINTS_PER_WAVE * waves, CHEAP_SIDE)))
                      : 1;
  }
  return rho_modes_open(context, sizes, sizes, lengths, count, samples, axis_of, modes);
}

static rho_gridding plan_gridding(const rho_modes *modes, const rho_bounds *box,
                                  const int axis_of[3], double tolerance) {
  rho_gridding gridding = {rho_gridding_kernel_for(tolerance), .pencil = modes->pencil};
  for (int axis = 0; axis < 3; axis++) {
    const int64_t size = gridding.sizes[axis] = modes->whole.high[axis];
    gridding.axis_of[axis] = axis_of[axis];
    gridding.corner[axis] = axis_of[axis] < 0 ? 0 : box->low[axis_of[axis]];
    gridding.periods[axis] = modes->shells.lengths[axis];
    double *gains = modes->shells.gains[axis];
    for (int64_t mode = 0; size > 1 && mode <= size / 2; mode++)
      gains[mode] = gains[(size - mode) % size] =
          1 / rho_square(rho_gridding_response(&gridding.kernel,
                                               2 * RHO_PI * (double)mode / (double)size));
  }
  return gridding;
}

/* If all `count` samples have the same periodic box, the bounds become that along its periodic
 * axes, and the `points`' own along the others. */
static void take_periodic_box(rho_context *context, rho_settings *const *settings, int count,
                              const rho_bounds *points, rho_spectrum_options *options) {
  const rho_periodicity first = rho_settings_periodicity(settings[0]);
  bool are_alike = true;
  for (int sample = 1; sample < count; sample++) {
    const rho_periodicity other = rho_settings_periodicity(settings[sample]);
    for (int i = 0; i < 6; i++)
      are_alike &= other.axes[i / 2] == first.axes[i / 2] &&
                   (!first.axes[i / 2] || other.box[i] == first.box[i]);
  }
  if (!are_alike)
    rho_warn(context, "The inputs declare different boxes, so the modes are those of their bounds. "
                      "Set Bounds.");
  for (int axis = 0; axis < 3 && are_alike; axis++) {
    options->use_input_bounds &= !first.axes[axis];
    options->bounds[2 * axis] = first.axes[axis] ? first.box[2 * axis] : points->low[axis];
    options->bounds[2 * axis + 1] = first.axes[axis] ? first.box[2 * axis + 1] : points->high[axis];
  }
}

/* The unit vectors along a skewed cell's edges, and the frame in which that is a box. */
typedef struct skew {
  bool is_skewed;
  double directions[3][3], frame[3][3];
} skew;

static rho_status find_skew(rho_context *context, rho_particle_set *const *sets,
                            rho_settings *const *settings, int count, skew *own) {
  const rho_periodic_cell cell = rho_cell_of(settings[0]);
  for (int i = 0; i < count; i++)
    own->is_skewed |= rho_settings_have_skewed_cell(settings[i]);
  for (int i = 0; i < count && own->is_skewed; i++) {
    const rho_periodic_cell other = rho_cell_of(settings[i]);
    bool is_alike = true;
    for (int k = 0; k < 9; k++)
      is_alike &= other.edges[k / 3][k % 3] == cell.edges[k / 3][k % 3];
    if (!is_alike || sets[i]->stream || !rho_has_plain_open_axes(&cell))
      return RHO_REFUSE(context, "A spectrum in a skewed PeriodicCell needs the particles in "
                                 "memory, and the same cell for all inputs, whose open axes are "
                                 "square to it. Take one input at a time, or set Bounds.");
  }
  for (int edge = 0; edge < 3 && own->is_skewed; edge++) {
    memcpy(own->directions[edge], cell.edges[edge], sizeof cell.edges[edge]);
    const double length = rho_normalize(own->directions[edge]);
    for (int axis = 0; axis < 3; axis++)
      own->frame[edge][axis] = length * cell.duals[edge][axis];
  }
  return RHO_OK;
}

/* `sets` and `settings` have one for each sample, or are NULL. So is one of the two results. */
static rho_status measure(rho_context *context, const rho_particles *samples,
                          rho_particle_set *const *sets, rho_settings *const *settings, int count,
                          const rho_spectrum_options *options, rho_spectrum *spectrum,
                          rho_field *periodogram) {
  if (count < 1 || options->shells < 0 || options->shells > MOST_SHELLS)
    return RHO_REFUSE(context, "A spectrum needs a sample, and %s from 0 to %d.",
                      periodogram ? "NumberOfWaves" : "NumberOfShells", MOST_SHELLS);
  RHO_TRY(rho_check_choice(context, "Normalization", (int)options->normalization, RHO_VOLUME));
  const double tolerance = options->tolerance == 0 ? LEAST_TOLERANCE : options->tolerance;
  if (!(tolerance >= LEAST_TOLERANCE && tolerance <= MOST_TOLERANCE))
    return RHO_REFUSE(context, "Tolerance is %g; it must be from %g to %g.", tolerance,
                      LEAST_TOLERANCE, MOST_TOLERANCE);
  rho_warn_if_unused(context, options->boundary != RHO_ISOLATED, "Boundary", "Input is points");
  rho_warn_of_unused_bounds(context, options->use_input_bounds, options->bounds);
  skew cell = {0};
  memcpy(cell.frame, RHO_IDENTITY, sizeof cell.frame);
  memcpy(cell.directions, RHO_IDENTITY, sizeof cell.directions);
  if (settings && options->use_input_bounds)
    RHO_TRY(find_skew(context, sets, settings, count, &cell));
  rho_input *inputs;
  rho_bounds box = rho_no_bounds();
  RHO_NEW(context, inputs, count);
  for (int i = 0; i < count; i++) {
    rho_particles sample = samples[i];
    if (!options->weighs_by_mass || !sample.mass.data) {
      sample.mass = (rho_array){0};
      sample.uniform_mass = 1;
    }
    RHO_TRY(rho_input_open_any(context, sets ? sets[i]->stream : NULL, &sample,
                               &(rho_periodicity){0}, cell.frame, &inputs[i]));
    if (inputs[i].total == 0)
      return RHO_REFUSE(context, "Input %d has no points.", i + 1);
    rho_bounds_join(&box, &inputs[i].bounds);
  }
  rho_spectrum_options placed = *options;
  if (settings && options->use_input_bounds)
    take_periodic_box(context, settings, count, &box, &placed);
  rho_modes modes;
  int axis_of[3];
  RHO_TRY(open_modes(context, &placed, count, (double)inputs->total, &box, axis_of, &modes));
  if (periodogram)
    RHO_TRY(rho_keep_all_modes(cell.directions, axis_of, &modes));
  else if (cell.is_skewed)
    rho_skew_modes(cell.directions, axis_of, &modes);
  rho_gridding gridding = plan_gridding(&modes, &box, axis_of, tolerance);
  double mean_noise = 0;
  const rho_progress_span span = rho_open_span(context, 1);
  for (int i = 0; i < count; i++) {
    weighting weights;
    double noise;
    rho_start_within(context, &span, (double)i / count, 0.6 / count);
    RHO_TRY(weigh_points(context, &inputs[i], &weights));
    RHO_TRY(find_shot_noise(&modes, options->normalization, &weights, &noise));
    noise *= cell.is_skewed && options->normalization == RHO_VOLUME
                 ? fabs(rho_determinant(cell.directions))
                 : 1;
    mean_noise += noise / count;
    float *values;
    gridding.unit_mass = weights.largest;
    RHO_TRY(rho_grid_points(context, &gridding, &inputs[i], &values));
    rho_start_within(context, &span, (i + 0.6) / count, 0.4 / count);
    rho_stage(context, 1);
    RHO_TRY(rho_modes_add(&modes, read_row, &(gridded){&modes.pencil, values},
                          noise / (weights.squares * count)));
    rho_release(context, values);
  }
  if (periodogram)
    return rho_make_periodogram(&modes, axis_of, cell.frame,
                                options->subtracts_shot_noise ? mean_noise : 0, periodogram);
  RHO_TRY(rho_shells_average(context, &modes.shells, spectrum));
  for (int64_t i = 0; i < spectrum->count && options->subtracts_shot_noise; i++)
    spectrum->power[i] -= mean_noise;
  return RHO_OK;
}

static rho_status measure_sets(rho_context *context, rho_particle_set *const *sets,
                               rho_settings *const *settings, int count,
                               const rho_spectrum_options *options, rho_spectrum *spectrum,
                               rho_field *periodogram) {
  rho_particles *samples;
  RHO_NEW(context, samples, rho_max_index(count, 0));
  for (int i = 0; i < count; i++)
    RHO_TRY(rho_particle_set_open(context, sets[i], settings[i], &samples[i]));
  return measure(context, samples, sets, settings, count, options, spectrum, periodogram);
}

rho_status rho_particle_set_spectrum(rho_context *context, rho_particle_set *const *sets,
                                     rho_settings *const *settings, int count,
                                     const rho_spectrum_options *options, rho_spectrum *spectrum) {
  rho_begin(context);
  measure_sets(context, sets, settings, count, options, spectrum, NULL);
  return rho_end_with(context, spectrum, sizeof *spectrum);
}

rho_status rho_particle_set_periodogram(rho_context *context, rho_particle_set *const *sets,
                                        rho_settings *const *settings, int count,
                                        const rho_spectrum_options *options,
                                        rho_field *periodogram) {
  rho_begin(context);
  measure_sets(context, sets, settings, count, options, NULL, periodogram);
  return rho_end_with(context, periodogram, sizeof *periodogram);
}

rho_status rho_point_spectrum(rho_context *context, const rho_particles *samples, int count,
                              const rho_spectrum_options *options, rho_spectrum *spectrum) {
  rho_begin(context);
  measure(context, samples, NULL, NULL, count, options, spectrum, NULL);
  return rho_end_with(context, spectrum, sizeof *spectrum);
}
