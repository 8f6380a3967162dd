#include "base/tasks.h"
#include "ensembles/counts/markers.h"
#include "ensembles/setup.h"
#include "grid/grid.h"
#include "parallel/device.h"

/* Under 200 MB of triangles. */
enum { POINTS_AT_ONCE = 1 << 21 };

rho_surface_options rho_surface_defaults(void) {
  return (rho_surface_options){.bandwidth = 1,
                               .matrix = {1, 0, 0, 0, 1, 0, 0, 0, 1},
                               .tolerance = 0.001,
                               .periodic.box = {0, 1, 0, 1, 0, 1}};
}

void rho_surface_result_free(rho_surface_result *result) {
  rho_field_free(&result->field);
  rho_free(result->bandwidths);
  rho_free(result->scores);
  *result = (rho_surface_result){0};
}

/* Takes over the points. */
static rho_status deposit_points(const rho_ensemble_setup *setup, rho_triangle *points,
                                 int64_t count, rho_accumulator *accumulator) {
  RHO_TRY(rho_repeat_triangles(accumulator->context, &setup->placed, &points, &count));
  rho_whiten(setup->integrator, setup->placed.offset, points, count);
  RHO_TRY(rho_deposit_triangles(setup->integrator, points, count, accumulator));
  rho_release(accumulator->context, points);
  return RHO_OK;
}

/* Each voxel's count becomes a triangle of no size at its centre. Those past the first period are
 * images of others. */
static rho_status smooth_counts(const rho_ensemble_setup *setup, const rho_field *field,
                                const rho_accumulator *counts, rho_accumulator *accumulator) {
  const int64_t count = (int64_t)rho_box_volume(&counts->own);
  rho_triangle *points = NULL;
  int64_t done = 0, held = 0;
  RHO_FOR_POINTS(voxel, counts->own) {
    if (!points)
      RHO_NEW(accumulator->context, points, rho_min_index(count, POINTS_AT_ONCE));
    double mass = counts->sums[0][done++];
    for (int i = 0; i < 9 && mass > 0; i++) {
      const double x = (double)voxel[i % 3] * field->spacing[i % 3],
                   period = setup->placed.triangles.period[i % 3];
      points[held].vertices[i / 3][i % 3] = x - setup->placed.offset[i % 3];
      mass = period > 0 && x + 0.5 * field->spacing[i % 3] > period ? 0 : mass;
    }
    if (mass > 0)
      points[held++].mass = mass;
    if (held == POINTS_AT_ONCE || done == count) {
      rho_stage(accumulator->context, 0.75 + 0.22 * (double)done / (double)count);
      RHO_TRY(deposit_points(setup, points, held, accumulator));
      points = NULL;
      held = 0;
    }
  }
  return RHO_OK;
}

static rho_status estimate_by_intersections(rho_ensemble_setup *setup,
                                            const rho_surface_options *options, rho_field *field) {
  rho_context *context = setup->integrator->context;
  const bool is_count = options->method == RHO_INTERSECTION_COUNT;
  const rho_box own = rho_field_box(field);
  const rho_box slab = rho_slab_of(context, setup->integrator->grid, 2);
  rho_accumulator counts, accumulator;
  double total;
  if (is_count)
    rho_stay_on_processor(context, "Intersection Count");
  RHO_TRY(rho_volume_accumulator_open(context, field, is_count ? &own : &slab, &counts));
  rho_stage(context, is_count ? 0.97 : 0.75);
  RHO_TRY(rho_count_marks(&setup->placed, field, rho_mark_voxels, options->weights, &counts));
  RHO_TRY(rho_accumulator_close(&counts, &total));
  rho_accumulator *last = is_count ? &counts : &accumulator;
  if (!is_count) {
    RHO_TRY(rho_volume_accumulator_open(context, field, &own, &accumulator));
    RHO_TRY(smooth_counts(setup, field, &counts, &accumulator));
    RHO_TRY(rho_accumulator_close(&accumulator, &total));
  }
  /* Both baselines are scaled to a mass of 1 on the grid, however coarse that is for the kernel. */
  for (int axis = 0; axis < 3; axis++)
    total *= axis == setup->placed.triangles.flat_axis ? 1 : field->spacing[axis];
  return rho_finish_values(context, last->sums[0], (int64_t)rho_box_volume(&own),
                           total > 0 ? 1 / total : 1, field->type, &field->values);
}

static rho_status estimate(rho_context *context, const rho_ensemble *ensemble, const rho_grid *grid,
                           const rho_surface_options *options, const rho_settings *settings,
                           rho_spread *spread, rho_surface_result *result) {
  rho_ensemble_setup setup;
  RHO_TRY(
      rho_ensemble_setup_open(context, ensemble, grid, options, settings, false, result, &setup));
  RHO_TRY(rho_ensemble_setup_place(context, options, result, &setup));
  *spread = setup.kernel.spread;
  const rho_integrator *integrator = setup.integrator;
  if (!integrator)
    rho_warn(
        context,
        "No member has a triangle with an area or a line with a length, so there is no density.");
  if (!integrator && grid->use_input_bounds)
    return RHO_OK;
  if (integrator && options->method != RHO_SDE)
    return estimate_by_intersections(&setup, options, &result->field);
  const rho_box own = rho_field_box(&result->field);
  rho_accumulator accumulator;
  RHO_TRY(rho_volume_accumulator_open(context, &result->field, &own, &accumulator));
  if (integrator) {
    rho_whiten(integrator, setup.placed.offset, setup.placed.triangles.items,
               setup.placed.triangles.count);
    if (context->kept_triangles)
      RHO_TRY(rho_device_whiten(integrator, setup.placed.offset, setup.placed.triangles.items,
                                setup.placed.triangles.count));
    rho_stage(context, 0.97);
    RHO_TRY(rho_deposit_triangles(integrator, setup.placed.triangles.items,
                                  setup.placed.triangles.count, &accumulator));
  }
  return rho_volume_accumulator_finish(&accumulator, integrator ? integrator->scale : 1,
                                       &result->field);
}

rho_status rho_surface_density_with(rho_context *context, const rho_ensemble *ensemble,
                                    const rho_grid *grid, const rho_surface_options *options,
                                    const rho_settings *settings, rho_spread *spread,
                                    rho_surface_result *result) {
  rho_attempt attempt = {0};
  *spread = (rho_spread){NAN};
  while (rho_next_attempt(context, &attempt, result, sizeof *result))
    estimate(context, ensemble, grid, options, settings, spread, result);
  return attempt.status;
}

rho_status rho_surface_density(rho_context *context, const rho_ensemble *ensemble,
                               const rho_grid *grid, const rho_surface_options *options,
                               rho_surface_result *result) {
  rho_spread spread;
  return rho_surface_density_with(context, ensemble, grid, options, NULL, &spread, result);
}
