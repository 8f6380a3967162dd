#include "density/averages.h"

#include "base/memory.h"
#include "grid/grid.h"

#include <float.h>
#include <stdlib.h>

enum { SAMPLE_SIZE = 1024 };

/* A variance below this share of the mean square is the sums' rounding. */
static const double LEAST_VARIANCE = 32 * DBL_EPSILON;

static int compare(const void *first, const void *second) {
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

static double median(double *values, int64_t count) {
  qsort(values, (size_t)count, sizeof *values, compare);
  return count > 0 ? values[count / 2] : 0;
}

/* A median, which a stray fill value does not move. */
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

static int count_components(const rho_particles *particles) {
  int count = 0;
  for (int i = 0; i < particles->averaged_count; i++)
    count += particles->averaged_components[i];
  return count;
}

rho_status rho_prepare_dispersions(rho_context *context, rho_particles *particles,
                                   double **centres) {
  const int components = count_components(particles);
  const int64_t count = particles->count;
  RHO_TRY(rho_require_memory(context, 16.0 * components * (double)count, "ComputeDispersion"));
  rho_array *views;
  int *doubled;
  RHO_NEW(context, *centres, components);
  RHO_NEW(context, views, 2 * (int64_t)components);
  RHO_NEW(context, doubled, 1);
  for (int k = 0; k < components; k++) {
    const rho_array *given = &particles->averaged[k];
    double *pairs;
    RHO_NEW(context, pairs, 2 * count);
    RHO_TRY(find_centre(context, particles, given, *centres + k));
#pragma omp parallel for num_threads(context->threads)
    for (int64_t i = 0; i < count; i++) {
      pairs[2 * i] = rho_array_at(given, i) - (*centres)[k];
      pairs[2 * i + 1] = rho_square(pairs[2 * i]);
    }
    views[k] = (rho_array){pairs, RHO_DOUBLE, 2};
    views[components + k] = (rho_array){pairs + 1, RHO_DOUBLE, 2};
  }
  *doubled = 2 * components;
  particles->averaged_count = 1;
  particles->averaged_components = doubled;
  particles->averaged = views;
  return RHO_OK;
}

static double dispersion_of(double mean, double mean_square) {
  const double variance = mean_square - mean * mean;
  return variance <= LEAST_VARIANCE * mean_square && isfinite(variance) ? 0 : sqrt(variance);
}

/* Component `k` of all goes to every `stride`-th of `means`, and of `dispersions` if there are any.
 */
static void finish_component(const rho_accumulator *accumulator, int k, const double *centres,
                             int stride, double *means, double *dispersions) {
  const int64_t count = (int64_t)rho_box_volume(&accumulator->own);
  const double *masses = accumulator->sums[0], centre = centres ? centres[k] : 0;
  double *sums = accumulator->sums[1 + k],
         *squares = centres ? accumulator->sums[1 + k + accumulator->channels / 2] : NULL;
#pragma omp parallel for num_threads(accumulator->context->threads)
  for (int64_t i = 0; i < count; i++) {
    if (masses[i] == 0)
      continue;
    means[i * stride] = centre + sums[i] / masses[i];
    if (squares)
      dispersions[i * stride] = dispersion_of(sums[i] / masses[i], squares[i] / masses[i]);
  }
  rho_release(accumulator->context, sums);
  rho_release(accumulator->context, squares);
}

rho_status rho_finish_averages(const rho_particles *given, const double *centres,
                               rho_accumulator *accumulator, rho_density *density) {
  rho_context *context = accumulator->context;
  RHO_NEW_RESULT(context, density->averaged, given->averaged_count);
  if (centres)
    RHO_NEW_RESULT(context, density->dispersions, given->averaged_count);
  density->averaged_count = given->averaged_count;
  for (int array = 0, k = 0; array < given->averaged_count; array++) {
    const int components = given->averaged_components[array];
    const int64_t count = (int64_t)rho_box_volume(&accumulator->own) * components;
    double *means, *dispersions;
    RHO_NEW(context, means, count);
    RHO_NEW(context, dispersions, centres ? count : components);
    for (int component = 0; component < components; component++)
      finish_component(accumulator, k++, centres, components, means + component,
                       dispersions + component);
    RHO_TRY(rho_finish_values(context, means, count, 1, density->field.type,
                              &density->averaged[array]));
    if (centres)
      RHO_TRY(rho_finish_values(context, dispersions, count, 1, density->field.type,
                                &density->dispersions[array]));
  }
  return RHO_OK;
}
