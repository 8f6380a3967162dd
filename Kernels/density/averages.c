#include "density/averages.h"

#include "base/memory.h"
#include "grid/grid.h"
#include "points/streaming/passes.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLE_SIZE = 1024 };

/* A variance below this share of the mean square is the sums' rounding. */
static const double LEAST_VARIANCE = 32 * DBL_EPSILON;

static int compare(const void *first, const void *second) {
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

static double median(double *values, int64_t count) {
  qsort(values, (size_t)count, sizeof *values, compare);
  return count > 0 ? values[count / 2] : NAN;
}

/* A median, which a stray fill value does not move, or NaN if there is no value. */
static rho_status find_centre(rho_context *context, const rho_particles *particles,
                              const rho_array *array, double *centre) {
  double sample[SAMPLE_SIZE];
  int64_t count = 0;
  for (int64_t i = 0; i < particles->count; i += 1 + particles->count / SAMPLE_SIZE)
    if (isfinite(rho_array_at(array, i)) && !(particles->ignored && particles->ignored[i]))
      sample[count++] = rho_array_at(array, i);
  rho_message_buffer all;
  RHO_TRY(rho_gather(context, sizeof(double), &(double){median(sample, count)}, count > 0, &all));
  *centre = median(all.items, all.count);
  rho_buffer_release(context, &all);
  return RHO_OK;
}

static bool is_turned(const rho_averages *averages, int array) {
  return averages->turns_vectors && averages->sizes[array] == 3;
}

static void turn(const rho_averages *averages, double vector[3]) {
  const double given[3] = {vector[0], vector[1], vector[2]}, *direction = averages->direction;
  for (int axis = 0; axis < 3; axis++)
    vector[axis] = given[0] * direction[axis] + given[1] * direction[3 + axis] +
                   given[2] * direction[6 + axis];
}

typedef struct centring {
  rho_context *context;
  rho_averages *averages;
} centring;

static rho_status centre_on_part(void *data, rho_part *part) {
  const centring *job = data;
  const rho_particles *particles = &part->input.particles;
  for (int k = 0; k < job->averages->components; k++)
    if (isnan(job->averages->centres[k]))
      RHO_TRY(find_centre(job->context, particles, &particles->averaged[k],
                          &job->averages->centres[k]));
  part->ends_pass = true;
  return RHO_OK;
}

/* Of a stream, the start of each block is enough. */
static rho_status find_centres(rho_context *context, const rho_input *input,
                               rho_averages *averages) {
  const int count = input->streaming ? input->streaming->stream->block_count : 1;
  rho_input each = *input;
  bool *blocks;
  RHO_NEW(context, blocks, count);
  if (input->streaming) {
    rho_streaming *own;
    RHO_TRY(rho_own_streaming(context, &each, &own));
    own->blocks = blocks;
  }
  for (int k = 0; k < averages->components; k++)
    averages->centres[k] = NAN;
  for (int i = 0; i < count; blocks[i++] = false) {
    blocks[i] = true;
    RHO_TRY(rho_for_each_part(context, &each,
                              &(rho_pass){centre_on_part, &(centring){context, averages},
                                          .with_averaged = true, .may_end_early = true}));
  }
  for (int k = 0; k < averages->components; k++)
    averages->centres[k] = isnan(averages->centres[k]) ? 0 : averages->centres[k];
  for (int array = 0, k = 0; array < averages->arrays; k += averages->sizes[array++])
    if (is_turned(averages, array))
      turn(averages, averages->centres + k);
  return RHO_OK;
}

/* Of particle `i` in the array whose first component is `k`, or NaN if it is left out of that. */
static double weight_per_mass(const rho_averages *averages, const rho_particles *particles, int k,
                              int size, int64_t i) {
  for (int c = k; c < k + size; c++)
    if (isnan(rho_array_at(&particles->averaged[c], i)))
      return NAN;
  if (!averages->is_weighted)
    return 1;
  const double weight = rho_array_at(&particles->averaged[averages->components], i),
               ratio = weight == 0 ? 0 : weight / rho_particle_mass(particles, i);
  return isfinite(ratio) ? ratio : NAN;
}

static double count_lacking(const rho_context *context, const rho_averages *averages,
                            const rho_particles *particles, int k, int size) {
  int64_t count = 0;
#pragma omp parallel for num_threads(context->threads) reduction(+ : count)
  for (int64_t i = 0; i < particles->count; i++)
    count += isnan(weight_per_mass(averages, particles, k, size, i)) != 0;
  return (double)count;
}

static rho_status check_weights(rho_context *context, const rho_averages *averages,
                                const rho_particles *particles) {
  for (int64_t i = 0; i < particles->count && averages->is_weighted; i++) {
    const double weight = rho_array_at(&particles->averaged[averages->components], i);
    if (weight < 0 && !(particles->ignored && particles->ignored[i]))
      return RHO_REFUSE(
          context, "AverageWeightArray has the value %g; a weight cannot be negative.", weight);
  }
  return RHO_OK;
}

/* Whether a stream lacks values is not known before it is deposited, so each array gets a weight.
 */
static rho_status assign_weights(rho_context *context, const rho_averages *earlier,
                                 rho_averages *averages, rho_input *input) {
  double *lacking;
  RHO_NEW(context, lacking, averages->arrays);
  for (int array = 0, k = 0; array < averages->arrays; k += averages->sizes[array++])
    lacking[array] =
        input->streaming || averages->is_weighted ||
                (earlier && earlier->weight_channels[array] > 0)
            ? 1
            : count_lacking(context, averages, &input->particles, k, averages->sizes[array]);
  RHO_TRY(rho_reduce(context, RHO_MAX, lacking, averages->arrays));
  input->channels = rho_first_weight_channel(averages);
  for (int array = 0; array < averages->arrays; array++)
    averages->weight_channels[array] = lacking[array] > 0 ? input->channels++ : 0;
  return RHO_OK;
}

/* Writes one array's channels, from its first component `k` on. `views` starts with channel 1. */
static rho_status copy_array(rho_context *context, const rho_particles *particles,
                             const rho_averages *averages, int array, int k, rho_array *views) {
  const int size = averages->sizes[array], weight = averages->weight_channels[array],
            powers = averages->centres ? 2 : 1, width = powers * size + (weight > 0);
  double *rows;
  RHO_TRY(rho_require_memory(context, 8.0 * width * (double)particles->count,
                             averages->centres ? "ComputeDispersion" : "AveragedArrays"));
  RHO_NEW(context, rows, width * particles->count);
#pragma omp parallel for num_threads(context->threads)
  for (int64_t i = 0; i < particles->count; i++) {
    double *row = rows + i * width;
    const double factor = weight > 0 ? weight_per_mass(averages, particles, k, size, i) : 1;
    if (isnan(factor))
      continue;
    if (weight > 0) /* The sign tells a weight of 0 from a particle that is left out. */
      row[width - 1] = factor == 0 ? -0.0 : factor;
    if (factor == 0)
      continue;
    for (int c = 0; c < size; c++)
      row[c] = rho_array_at(&particles->averaged[k + c], i);
    if (is_turned(averages, array))
      turn(averages, row);
    for (int c = 0; c < size; c++) {
      if (averages->centres) {
        row[c] -= averages->centres[k + c];
        row[size + c] = factor * rho_square(row[c]);
      }
      row[c] *= factor;
    }
  }
  for (int c = 0; c < powers * size; c++)
    views[c / size * averages->components + k + c % size] =
        (rho_array){rows + c, RHO_DOUBLE, width};
  if (weight > 0)
    views[weight - 1] = (rho_array){rows + width - 1, RHO_DOUBLE, width};
  return RHO_OK;
}

static rho_status make_channels(rho_context *context, const rho_averages *averages,
                                rho_input *input) {
  rho_particles *particles = &input->particles;
  rho_array *views;
  int *view_count;
  RHO_TRY(check_weights(context, averages, particles));
  RHO_NEW(context, views, input->channels);
  RHO_NEW(context, view_count, 1);
  for (int k = 0; k < averages->components && particles->count > 0; k++)
    views[k] = particles->averaged[k];
  for (int array = 0, k = 0; array < averages->arrays; k += averages->sizes[array++])
    if (averages->centres || averages->weight_channels[array] > 0 || is_turned(averages, array))
      RHO_TRY(copy_array(context, particles, averages, array, k, views));
  *view_count = input->channels - 1;
  particles->averaged_count = 1;
  particles->averaged_components = view_count;
  particles->averaged = views;
  return RHO_OK;
}

/* Notes on the way whether this rank has met particles that lack an array, and ones that have it.
 */
typedef struct expanding {
  const rho_averages *averages;
  double (*met)[2]; /* [blocks][arrays] */
} expanding;

static rho_status expand_part(rho_context *context, void *data, int block, rho_input *part) {
  const expanding *job = data;
  const rho_averages *averages = job->averages;
  for (int array = 0, k = 0; array < averages->arrays; k += averages->sizes[array++]) {
    const double lacking =
        count_lacking(context, averages, &part->particles, k, averages->sizes[array]);
    job->met[block * averages->arrays + array][0] += lacking;
    job->met[block * averages->arrays + array][1] += (double)part->particles.count - lacking;
  }
  part->channels = rho_first_weight_channel(averages) + averages->arrays;
  return make_channels(context, averages, part);
}

rho_status rho_prepare_averages(rho_context *context, rho_input *input,
                                const rho_settings *settings, const double direction[9],
                                const rho_averages *earlier, rho_averages *averages) {
  const rho_particles *particles = &input->particles;
  const bool with_dispersions = rho_whole_setting(settings, RHO_SETTING_COMPUTE_DISPERSION),
             is_weighted = rho_weighs_averages(settings, particles);
  if (is_weighted && (particles->averaged_count == 1 ||
                      particles->averaged_components[particles->averaged_count - 1] != 1))
    return RHO_REFUSE(context, "AverageWeightArray must have one number for each particle, and "
                               "follow the averaged arrays.");
  *averages = (rho_averages){particles->averaged_count - is_weighted,
                             input->channels - 1 - is_weighted, .is_weighted = is_weighted};
  averages->empty = rho_whole_setting(settings, RHO_SETTING_NAN_WHERE_EMPTY) ? NAN : 0;
  memcpy(averages->direction, direction, sizeof averages->direction);
  averages->turns_vectors = rho_whole_setting(settings, RHO_SETTING_TURN_VECTORS) &&
                            direction[0] + direction[4] + direction[8] != 3;
  if (averages->arrays == 0)
    return RHO_OK;
  RHO_NEW(context, averages->sizes, averages->arrays);
  RHO_NEW(context, averages->weight_channels, averages->arrays);
  memcpy(averages->sizes, particles->averaged_components, (size_t)averages->arrays * sizeof(int));
  if (with_dispersions)
    RHO_NEW(context, averages->centres, averages->components);
  if (with_dispersions && earlier)
    memcpy(averages->centres, earlier->centres, (size_t)averages->components * sizeof(double));
  else if (with_dispersions)
    RHO_TRY(find_centres(context, input, averages));
  RHO_TRY(assign_weights(context, earlier, averages, input));
  RHO_TRY(make_channels(context, averages, input));
  if (!input->streaming)
    return RHO_OK;
  rho_streaming *own;
  expanding *job;
  RHO_TRY(rho_own_streaming(context, input, &own));
  RHO_NEW(context, job, 1);
  RHO_NEW(context, job->met, (int64_t)own->stream->block_count * averages->arrays);
  job->averages = averages;
  own->expand = expand_part;
  own->expand_data = job;
  return RHO_OK;
}

rho_status rho_may_leave_out(rho_context *context, const rho_averages *averages,
                             const rho_input *input, bool *may) {
  const rho_streaming *streaming = input->streaming;
  *may = input->channels > rho_first_weight_channel(averages);
  if (!streaming || !*may)
    return RHO_OK;
  const expanding *job = streaming->expand_data;
  *may = false;
  for (int array = 0; array < averages->arrays; array++) {
    double met[2] = {0};
    for (int block = 0; block < streaming->stream->block_count; block++)
      for (int i = 0; i < 2 && streaming->blocks[block]; i++)
        met[i] += job->met[block * averages->arrays + array][i];
    RHO_TRY(rho_reduce(context, RHO_SUM, met, 2));
    *may |= met[0] > 0 && met[1] > 0;
  }
  return RHO_OK;
}

typedef struct counting {
  rho_context *context;
  int first;      /* of the weights' channels */
  double *having; /* [channels]: particles, and in the place of the mass all of them */
} counting;

static rho_status count_having(void *data, rho_part *part) {
  const counting *job = data;
  const rho_input *input = &part->input;
  rho_chunk chunk;
  job->having[0] += (double)input->count;
  for (int64_t next = 0; rho_next_chunk(job->context, input, &next, INT64_MAX, &chunk);)
    for (int channel = job->first; channel < input->channels; channel++)
      for (int i = 0; i < chunk.count; i++) {
        const double weight = rho_array_at(&input->particles.averaged[channel - 1], chunk.id[i]);
        job->having[channel] += weight != 0 || signbit(weight);
      }
  return RHO_OK;
}

rho_status rho_count_left_out(rho_context *context, const rho_averages *averages,
                              const rho_input *input, double *count) {
  bool may;
  RHO_TRY(rho_may_leave_out(context, averages, input, &may));
  if (!may)
    return RHO_OK;
  counting job = {context, rho_first_weight_channel(averages)};
  RHO_NEW(context, job.having, input->channels);
  RHO_TRY(rho_for_each_part(context, input, &(rho_pass){count_having, &job, 1, true}));
  RHO_TRY(rho_reduce(context, RHO_SUM, job.having, input->channels));
  for (int channel = job.first; channel < input->channels; channel++)
    *count += job.having[channel] > 0 ? job.having[0] - job.having[channel] : 0;
  return RHO_OK;
}

static double dispersion_of(double mean, double mean_square) {
  const double variance = mean_square - mean * mean;
  return variance <= LEAST_VARIANCE * mean_square && isfinite(variance) ? 0 : sqrt(variance);
}

/* Component `k` of all, which is one of `array`'s, goes to its place among that array's `means`,
 * and `dispersions` if there are any. */
static void finish_component(rho_context *context, const rho_averages *averages,
                             double *const *channels, int64_t points, int array, int k,
                             double *means, double *dispersions) {
  const int stride = averages->sizes[array];
  const double *weights = channels[averages->weight_channels[array]],
               centre = averages->centres ? averages->centres[k] : 0;
  double *sums = channels[1 + k],
         *squares = averages->centres ? channels[1 + k + averages->components] : NULL;
#pragma omp parallel for num_threads(context->threads)
  for (int64_t i = 0; i < points; i++) {
    const bool is_empty = weights[i] == 0;
    if (is_empty && averages->empty == 0) /* which spares the pages of a sparse volume */
      continue;
    means[i * stride] = is_empty ? averages->empty : centre + sums[i] / weights[i];
    if (squares)
      dispersions[i * stride] =
          is_empty ? averages->empty : dispersion_of(sums[i] / weights[i], squares[i] / weights[i]);
  }
  rho_release(context, sums);
  rho_release(context, squares);
}

rho_status rho_finish_averages(rho_context *context, const rho_averages *averages,
                               double *const *sums, int64_t points, rho_density *density) {
  RHO_NEW_RESULT(context, density->averaged, averages->arrays);
  if (averages->centres)
    RHO_NEW_RESULT(context, density->dispersions, averages->arrays);
  density->averaged_count = averages->arrays;
  for (int array = 0, k = 0; array < averages->arrays; array++) {
    const int components = averages->sizes[array];
    const int64_t count = points * components;
    double *means, *dispersions;
    RHO_NEW(context, means, count);
    RHO_NEW(context, dispersions, averages->centres ? count : components);
    for (int component = 0; component < components; component++)
      finish_component(context, averages, sums, points, array, k++, means + component,
                       dispersions + component);
    RHO_TRY(rho_finish_values(context, means, count, 1, density->field.type,
                              &density->averaged[array]));
    if (averages->centres)
      RHO_TRY(rho_finish_values(context, dispersions, count, 1, density->field.type,
                                &density->dispersions[array]));
  }
  return RHO_OK;
}
