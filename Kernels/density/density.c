#include "base/tasks.h"
#include "density/adaptive.h"
#include "density/averages.h"
#include "density/deposit/splines.h"
#include "density/gaussian/bandwidth.h"
#include "density/gaussian/kde.h"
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
  void **lists[] = {density->averaged, density->dispersions};
  for (int list = 0; list < 2; list++) {
    for (int i = 0; lists[list] && i < density->averaged_count; i++)
      rho_free(lists[list][i]);
    rho_free((void *)lists[list]);
  }
  rho_field_free(&density->field);
  *density = (rho_density){0};
}

static rho_status open_accumulator(rho_context *context, const rho_lattice *lattice,
                                   const rho_field *field, int channels,
                                   rho_accumulator *accumulator) {
  const rho_box own = rho_lattice_own_box(lattice, field);
  const int64_t size[3] = {lattice->size[0], lattice->size[1],
                           lattice->collapsed[2] ? 1 : lattice->size[2]};
  return rho_accumulator_open(context, size, lattice->collapsed, &own, channels, accumulator);
}

static rho_status deposit(const rho_estimator_type *type, const rho_density_options *options,
                          double bandwidth, const rho_lattice *lattice, rho_input *input,
                          rho_accumulator *accumulator) {
  if (type->spline_order)
    return rho_deposit_splines(type->spline_order, lattice, input, accumulator);
  if (type->uses_bandwidth) {
    rho_stay_on_processor(accumulator->context, type->name);
    return rho_deposit_gaussians(bandwidth, lattice, input, accumulator);
  }
  rho_warn_of_uneven_spacing(accumulator->context, lattice);
  return rho_deposit_adaptive(type, options, lattice, input, accumulator);
}

static rho_status estimate(rho_context *context, const rho_particles *given, const rho_grid *grid,
                           const rho_density_options *options, rho_density *density) {
  const rho_estimator_type *type;
  RHO_TRY(rho_check_estimator(context, options, &type));
  rho_particles particles = *given;
  if (!type->uses_smoothing_length)
    particles.smoothing_length = (rho_array){0};
  int arrays = 1; /* An averaged one is held twice while its components are interleaved. */
  for (int i = 0; i < particles.averaged_count; i++)
    arrays += (options->with_dispersions ? 4 : 2) * particles.averaged_components[i];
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
  double *centres = NULL;
  if (options->with_dispersions && given->averaged_count > 0) {
    RHO_TRY(rho_prepare_dispersions(context, &input.particles, &centres));
    input.channels = 2 * input.channels - 1;
  }
  rho_data_extent extent = {input.bounds, .rounding = input.rounding};
  if (type->uses_bandwidth) {
    RHO_TRY(rho_find_bandwidth(context, &input, options->bandwidth, &density->bandwidth));
    if (grid->use_input_bounds)
      extent.bounds = rho_pad_for_kde(&lattice, &input, density->bandwidth);
  }
  memcpy(extent.box_low, input.box_low, sizeof extent.box_low);
  memcpy(extent.period, input.period, sizeof extent.period);
  RHO_TRY(rho_lattice_place(context, grid, &extent, &lattice, &density->field));
  RHO_TRY(open_accumulator(context, &lattice, &density->field, input.channels, &accumulator));
  rho_warn_of_unused_center(context, grid);
  if (input.total > 0)
    RHO_TRY(deposit(type, options, density->bandwidth, &lattice, &input, &accumulator));
  rho_stage(context, 1);
  RHO_TRY(rho_accumulator_close(&accumulator, &density->grid_mass));
  if (density->grid_mass == 0 && input.mass != 0)
    rho_warn_of_empty_grid(context, grid, &lattice);
  RHO_TRY(rho_finish_averages(given, centres, &accumulator, density));
  return rho_finish_values(context, accumulator.sums[0], (int64_t)rho_box_volume(&accumulator.own),
                           1 / rho_lattice_measure(&lattice), grid->precision,
                           &density->field.values);
}

rho_status rho_particle_density(rho_context *context, const rho_particles *particles,
                                const rho_grid *grid, const rho_density_options *options,
                                rho_density *density) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, density, sizeof *density))
    estimate(context, particles, grid, options, density);
  return attempt.status;
}
