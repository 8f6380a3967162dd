#include "surfaces/setting.h"

#include "core/device.h"
#include "core/grid.h"

enum { POINTS_AT_ONCE = 1 << 21 };

rho_surface_options rho_surface_defaults(void) {
  return (rho_surface_options){
      .bandwidth = 1, .matrix = {1, 0, 0, 0, 1, 0, 0, 0, 1}, .tolerance = 0.001};
}

void rho_surface_result_free(rho_surface_result *result) {
  rho_field_free(&result->field);
  rho_free(result->bandwidths);
  rho_free(result->scores);
  *result = (rho_surface_result){0};
}

/* Each voxel's count becomes a triangle of no size at its centre. */
static rho_status smooth_counts(const rho_painter *painter, const rho_sink *counts,
                                rho_sink *sink) {
  const int64_t count = (int64_t)rho_box_volume(&counts->own);
  rho_triangle *points;
  RHO_NEW(sink->context, points, rho_min_index(count, POINTS_AT_ONCE));
  int64_t done = 0, held = 0;
  RHO_FOR_POINTS(voxel, counts->own) {
    const double index[3] = {(double)voxel[0], (double)voxel[1], (double)voxel[2]},
                 mass = counts->sums[0][done++];
    for (int i = 0; i < 9 && mass > 0; i++)
      points[held].corners[i / 3][i % 3] = rho_dot(painter->steps[i % 3], index);
    if (mass > 0)
      points[held++].mass = mass;
    if (held == POINTS_AT_ONCE || done == count) {
      rho_stage(sink->context, 0.75 + 0.22 * (double)done / (double)count);
      RHO_TRY(rho_paint_triangles(painter, points, held, sink));
      held = 0;
    }
  }
  return RHO_OK;
}

static rho_status estimate_by_intersections(rho_setting *setting,
                                            const rho_surface_options *options, rho_field *field) {
  rho_context *context = setting->painter->context;
  const bool is_count = options->method == RHO_INTERSECTION_COUNT;
  const rho_box own = rho_field_box(field);
  const rho_box slab = rho_slab_of(context, setting->painter->grid, 2);
  rho_sink counts, sink;
  double total;
  RHO_TRY(rho_volume_sink_open(context, field, is_count ? &own : &slab, &counts));
  rho_stage(context, is_count ? 0.97 : 0.75);
  RHO_TRY(rho_count_intersections(setting, field, options->weights, &counts));
  RHO_TRY(rho_sink_close(&counts, &total));
  rho_sink *last = is_count ? &counts : &sink;
  if (!is_count) {
    RHO_TRY(rho_volume_sink_open(context, field, &own, &sink));
    RHO_TRY(smooth_counts(setting->painter, &counts, &sink));
    RHO_TRY(rho_sink_close(&sink, &total));
  }
  /* Both baselines are scaled to a mass of 1 on the grid, however coarse that is for the kernel. */
  const double *spacing = field->spacing;
  return rho_finish_values(context, last->sums[0], (int64_t)rho_box_volume(&own),
                           total > 0 ? 1 / (total * spacing[0] * spacing[1] * spacing[2]) : 1,
                           field->type, &field->values);
}

static rho_status estimate(rho_context *context, const rho_ensemble *ensemble, const rho_grid *grid,
                           const rho_surface_options *options, rho_surface_result *result) {
  rho_setting setting;
  RHO_TRY(rho_setting_open(context, ensemble, grid, options, result, &setting));
  const rho_painter *painter = setting.painter;
  if (!painter)
    rho_warn(context, "No member has a triangle with an area, so there is no density.");
  if (!painter && grid->use_input_bounds)
    return RHO_OK;
  if (painter && options->method != RHO_SDE)
    return estimate_by_intersections(&setting, options, &result->field);
  const rho_box own = rho_field_box(&result->field);
  rho_sink sink;
  RHO_TRY(rho_volume_sink_open(context, &result->field, &own, &sink));
  if (painter) {
    rho_whiten(painter, setting.offset, setting.triangles.items, setting.triangles.count);
    rho_stage(context, 0.97);
    RHO_TRY(rho_paint_triangles(painter, setting.triangles.items, setting.triangles.count, &sink));
  }
  return rho_volume_sink_finish(&sink, painter ? painter->scale : 1, &result->field);
}

rho_status rho_surface_density(rho_context *context, const rho_ensemble *ensemble,
                               const rho_grid *grid, const rho_surface_options *options,
                               rho_surface_result *result) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt,
                          options->method == RHO_INTERSECTION_COUNT ? "Intersection Count" : NULL,
                          result, sizeof *result))
    estimate(context, ensemble, grid, options, result);
  return attempt.status;
}
