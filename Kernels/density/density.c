#include "base/tasks.h"
#include "density/adaptive.h"
#include "density/deposit/splines.h"
#include "density/grid_warnings.h"
#include "grid/grid.h"
#include "grid/placement.h"
#include "parallel/device.h"

#include <string.h>

rho_density_options rho_density_defaults(void) {
  return (rho_density_options){
      .estimator = RHO_TESS, .periodic.box = {0, 1, 0, 1, 0, 1}, .neighbors = 32};
}

void rho_density_free(rho_density *density) {
  for (int i = 0; density->averaged && i < density->averaged_count; i++)
    rho_free(density->averaged[i]);
  rho_free((void *)density->averaged);
  rho_field_free(&density->field);
  *density = (rho_density){0};
}

static rho_status check_options(rho_context *context, const rho_density_options *options,
                                const rho_estimator_type **type) {
  RHO_TRY(rho_find_estimator(context, options->estimator, type));
  RHO_TRY(rho_check_choice(context, "Kernel", (int)options->kernel, RHO_WENDLAND_C2));
  RHO_TRY(rho_check_choice(context, "Weighting", (int)options->weighting, RHO_WEIGHT_UNIFORM));
  if (options->neighbors < 1 && (*type)->uses_neighbors)
    return RHO_REFUSE(context, "Neighbors is %d; it must be at least 1.", options->neighbors);
  if (!(options->smoothing_length_factor >= 0 && isfinite(options->smoothing_length_factor)))
    return RHO_REFUSE(context, "SmoothingLengthFactor is %g; it must be positive and finite.",
                      options->smoothing_length_factor);
  return RHO_OK;
}

static rho_status open_accumulator(rho_context *context, const rho_lattice *lattice,
                                   const rho_field *field, int channels,
                                   rho_accumulator *accumulator) {
  const rho_box own = rho_lattice_own_box(lattice, field);
  const int64_t size[3] = {lattice->size[0], lattice->size[1],
                           lattice->collapsed[2] ? 1 : lattice->size[2]};
  return rho_accumulator_open(context, size, lattice->collapsed, &own, channels, accumulator);
}

static rho_status finish_averages(const rho_particles *particles, rho_accumulator *accumulator,
                                  rho_density *density) {
  rho_context *context = accumulator->context;
  const int64_t count = (int64_t)rho_box_volume(&accumulator->own);
  const double *masses = accumulator->sums[0];
  RHO_NEW_RESULT(context, density->averaged, particles->averaged_count);
  density->averaged_count = particles->averaged_count;
  for (int array = 0, channel = 1; array < particles->averaged_count; array++) {
    const int components = particles->averaged_components[array];
    double *averages;
    RHO_NEW(context, averages, count * components);
    for (int component = 0; component < components; component++, channel++) {
      const double *sums = accumulator->sums[channel];
#pragma omp parallel for num_threads(context->threads)
      for (int64_t i = 0; i < count; i++)
        averages[i * components + component] = masses[i] != 0 ? sums[i] / masses[i] : 0;
      rho_release(context, accumulator->sums[channel]);
    }
    RHO_TRY(rho_finish_values(context, averages, count * components, 1, density->field.type,
                              &density->averaged[array]));
  }
  return RHO_OK;
}

static rho_status estimate(rho_context *context, const rho_particles *given, const rho_grid *grid,
                           const rho_density_options *options, rho_density *density) {
  const rho_estimator_type *type;
  RHO_TRY(check_options(context, options, &type));
  rho_particles particles = *given;
  if (!type->uses_smoothing_length)
    particles.smoothing_length = (rho_array){0};
  int arrays = 1; /* An averaged one is held twice while its components are interleaved. */
  for (int i = 0; i < particles.averaged_count; i++)
    arrays += 2 * particles.averaged_components[i];
  rho_lattice lattice;
  rho_input input;
  rho_accumulator accumulator;
  RHO_TRY(rho_field_describe(context, grid, arrays, &density->field));
  rho_lattice_orient(grid, options->periodic.axes, &lattice);
  RHO_TRY(rho_input_open(context, &particles, &options->periodic,
                         lattice.is_oblique ? RHO_IDENTITY : (const double(*)[3])lattice.frame,
                         &input));
  density->input_mass = input.mass;
  density->skipped_particles = input.skipped;
  if (input.total == 0 && grid->use_input_bounds)
    return RHO_OK;
  rho_data_extent extent = {input.bounds, .rounding = input.rounding};
  memcpy(extent.box_low, input.box_low, sizeof extent.box_low);
  memcpy(extent.period, input.period, sizeof extent.period);
  RHO_TRY(rho_lattice_place(context, grid, &extent, &lattice, &density->field));
  RHO_TRY(open_accumulator(context, &lattice, &density->field, input.channels, &accumulator));
  const int order = type->spline_order;
  rho_warn_of_unused_center(context, grid);
  if (!order)
    rho_warn_of_uneven_spacing(context, &lattice);
  if (input.total > 0)
    RHO_TRY(order ? rho_deposit_splines(order, &lattice, &input, &accumulator)
                  : rho_deposit_adaptive(type, options, &lattice, &input, &accumulator));
  rho_stage(context, 1);
  RHO_TRY(rho_accumulator_close(&accumulator, &density->grid_mass));
  if (density->grid_mass == 0 && input.mass != 0)
    rho_warn_of_empty_grid(context, grid, &lattice);
  RHO_TRY(finish_averages(&particles, &accumulator, density));
  return rho_finish_values(context, accumulator.sums[0], (int64_t)rho_box_volume(&accumulator.own),
                           1 / rho_lattice_measure(&lattice), grid->precision,
                           &density->field.values);
}

rho_status rho_particle_density(rho_context *context, const rho_particles *particles,
                                const rho_grid *grid, const rho_density_options *options,
                                rho_density *density) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, NULL, density, sizeof *density))
    estimate(context, particles, grid, options, density);
  return attempt.status;
}
