/* Points are spread with a Gaussian on a grid twice as fine as the highest mode needs, which gives
 * the sum over them to 1e-5. */
#include "analysis/modes.h"
#include "base/call.h"
#include "base/tasks.h"
#include "parallel/send_queue.h"
#include "points/input.h"

/* The Gaussian ends at 5.3 sigmas, where it is below 1e-6. */
enum { WIDTH = 12, MOST_SHELLS = 1 << 16 };
static const double BLUR = 1.13; /* in grid steps: cutting and aliasing then err alike */

typedef struct weighted_point {
  double x[3]; /* in grid steps */
  double weight;
} weighted_point;

/* The masses of a sample, over the largest, since the grid is in floats. */
typedef struct weighting {
  double largest, sum, squares;
} weighting;

typedef struct spreading {
  const rho_modes *modes;
  rho_message_buffer points;
  kiss_fft_cpx *values;
  int64_t parts;
} spreading;

static int64_t wrap(int64_t i, int64_t size) {
  return i - rho_divide_down(i, size) * size;
}

static int64_t first_step(double x) {
  return rho_floor_index(x) + 1 - WIDTH / 2;
}

static bool reaches(const rho_modes *modes, double z, int64_t low, int64_t high) {
  return low < high &&
         wrap(high - 1 - first_step(z), modes->whole.high[2]) < high - low + WIDTH - 1;
}

static rho_status spread_part(void *data, int64_t task, int thread) {
  (void)thread;
  const spreading *job = data;
  const rho_box *slab = &job->modes->slab;
  const int64_t *sizes = job->modes->whole.high, planes = rho_box_size(slab, 2);
  const int64_t low = slab->low[2] + rho_part_start(planes, task, job->parts),
                high = slab->low[2] + rho_part_start(planes, task + 1, job->parts);
  for (int64_t i = 0; i < job->points.count; i++) {
    const weighted_point *point = (const weighted_point *)job->points.items + i;
    const double *x = point->x;
    if (!reaches(job->modes, x[2], low, high))
      continue;
    float weights[3][WIDTH];
    int64_t places[3][WIDTH];
    for (int axis = 0; axis < 3; axis++)
      for (int k = 0; k < WIDTH; k++) {
        const int64_t step = first_step(x[axis]) + k;
        places[axis][k] = wrap(step, sizes[axis]);
        weights[axis][k] = sizes[axis] == 1
                               ? 1
                               : (float)(exp(-0.5 * rho_square(((double)step - x[axis]) / BLUR)) /
                                         (sqrt(2 * RHO_PI) * BLUR));
      }
    for (int c = 0; c < WIDTH; c++)
      weights[2][c] *= (float)point->weight;
    for (int c = 0; c < WIDTH; c++)
      for (int b = 0; b < (sizes[1] > 1 ? WIDTH : 1) && places[2][c] >= low && places[2][c] < high;
           b++) {
        kiss_fft_cpx *row = job->values + rho_box_offset(slab, 0, places[1][b], places[2][c]);
        for (int a = 0; a < (sizes[0] > 1 ? WIDTH : 1); a++)
          row[places[0][a]].r += weights[0][a] * weights[1][b] * weights[2][c];
      }
    if (i % 1024 == 0)
      RHO_TRY(rho_poll(job->modes->context));
  }
  return RHO_OK;
}

static rho_status weigh_points(rho_context *context, const rho_input *input, weighting *weights) {
  rho_chunk chunk;
  double largest = 0, sums[2] = {0};
  for (int64_t next = 0; rho_next_chunk(context, input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++)
      largest = rho_max(fabs(chunk.mass[i]), largest);
  RHO_TRY(rho_reduce(context, RHO_MAX, &largest, 1));
  if (largest == 0)
    return RHO_REFUSE(context, "MassArray is 0 at every point, so there is no spectrum.");
  for (int64_t next = 0; rho_next_chunk(context, input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++) {
      sums[0] += chunk.mass[i] / largest;
      sums[1] += rho_square(chunk.mass[i] / largest);
    }
  RHO_TRY(rho_reduce(context, RHO_SUM, sums, 2));
  *weights = (weighting){largest, sums[0], sums[1]};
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
    *noise *= modes->lengths[axis] > 0 ? modes->lengths[axis] : 1;
  return RHO_OK;
}

static rho_status send_points(const rho_modes *modes, const rho_input *input, double unit_mass,
                              const rho_bounds *box, const int axis_of[3],
                              rho_message_buffer *received) {
  rho_context *context = modes->context;
  const int64_t planes = modes->whole.high[2];
  rho_send_queue queue = {.size = sizeof(weighted_point)};
  rho_chunk chunk;
  for (int64_t next = 0; rho_next_chunk(context, input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++) {
      weighted_point point = {.weight = chunk.mass[i] / unit_mass};
      double *x = point.x;
      for (int axis = 0; axis < 3; axis++)
        if (axis_of[axis] >= 0) {
          const double turns =
              (chunk.x[axis_of[axis]][i] - box->low[axis_of[axis]]) / modes->lengths[axis];
          x[axis] = (turns - floor(turns)) * (double)modes->whole.high[axis];
        }
      for (int rank = 0; rank < context->ranks; rank++)
        if (reaches(modes, x[2], rho_part_start(planes, rank, context->ranks),
                    rho_part_start(planes, rank + 1, context->ranks)))
          RHO_TRY(rho_pack_copy(context, &queue, rank, &point));
    }
  return rho_send_queued(context, &queue, 1, received);
}

/* Takes the points' bounds, and leaves the box. An axis along which they are flat is dropped. */
static rho_status open_modes(rho_context *context, const rho_spectrum_options *options,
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
  int64_t sizes[3];
  for (int axis = 0; axis < 3; axis++)
    sizes[axis] = lengths[axis] > 0 ? kiss_fft_next_fast_size((int)rho_max(
                                          ceil(4 * shells * lengths[axis] / longest - 1e-9), 2))
                                    : 1;
  return rho_modes_open(context, sizes, lengths, axis_of, modes);
}

static rho_status measure(rho_context *context, const rho_particles *samples, int count,
                          const rho_spectrum_options *options, rho_spectrum *spectrum) {
  if (count < 1 || options->shells < 0 || options->shells > MOST_SHELLS)
    return RHO_REFUSE(context, "A spectrum needs a sample, and NumberOfShells from 0 to %d.",
                      MOST_SHELLS);
  RHO_TRY(rho_check_choice(context, "Normalization", (int)options->normalization, RHO_VOLUME));
  rho_input *inputs;
  rho_bounds box = rho_no_bounds();
  RHO_NEW(context, inputs, count);
  for (int i = 0; i < count; i++) {
    rho_particles sample = samples[i];
    if (!options->weighs_by_mass || !sample.mass.data) {
      sample.mass = (rho_array){0};
      sample.uniform_mass = 1;
    }
    RHO_TRY(rho_input_open(context, &sample, &(rho_periodicity){0}, RHO_IDENTITY, &inputs[i]));
    if (inputs[i].total == 0)
      return RHO_REFUSE(context, "Input %d has no points.", i + 1);
    rho_bounds_join(&box, &inputs[i].bounds);
  }
  rho_modes modes;
  int axis_of[3];
  RHO_TRY(open_modes(context, options, (double)inputs->total, &box, axis_of, &modes));
  double mean_noise = 0;
  for (int i = 0; i < count; i++) {
    weighting weights;
    double noise;
    RHO_TRY(weigh_points(context, &inputs[i], &weights));
    RHO_TRY(find_shot_noise(&modes, options->normalization, &weights, &noise));
    mean_noise += noise / count;
    spreading job = {&modes, .parts = context->threads};
    RHO_TRY(send_points(&modes, &inputs[i], weights.largest, &box, axis_of, &job.points));
    RHO_NEW(context, job.values, (int64_t)rho_box_volume(&modes.slab));
    rho_stage(context, (i + 1.0) / count);
    RHO_TRY(rho_run_tasks(context, job.parts, spread_part, &job));
    rho_buffer_release(context, &job.points);
    RHO_TRY(rho_modes_add(&modes, job.values, noise / (weights.squares * count)));
  }
  RHO_TRY(rho_modes_average(&modes, 0.5, (rho_assignment){.sigma = BLUR}, spectrum));
  for (int64_t i = 0; i < spectrum->count && options->subtracts_shot_noise; i++)
    spectrum->power[i] -= mean_noise;
  spectrum->count =
      options->shells ? rho_min_index(spectrum->count, options->shells) : spectrum->count;
  return RHO_OK;
}

rho_status rho_point_spectrum(rho_context *context, const rho_particles *samples, int count,
                              const rho_spectrum_options *options, rho_spectrum *spectrum) {
  rho_begin(context);
  measure(context, samples, count, options, spectrum);
  return rho_end_with(context, spectrum, sizeof *spectrum);
}
