#include "base/call.h"
#include "base/tasks.h"
#include "ensembles/clustering/member_fields.h"
#include "parallel/device.h"
#include "settings/settings.h"

#include <inttypes.h>
#include <string.h>

/* In sigmas. On so fine a grid, sums over the points are the integrals. */
static const double WIDE_SPACING = 0.5;
enum { FEWEST_WIDE_POINTS = 16 };

void rho_clusters_free(rho_clusters *clusters) {
  rho_member_fields *fields = clusters->fields;
  if (fields) {
    for (int64_t block = 0; block < fields->block_count; block++)
      rho_free(fields->blocks[block]);
    rho_free((void *)fields->blocks);
    rho_free((void *)fields->bricks);
    rho_free(fields->starts);
    rho_free(fields->representatives);
    rho_free(fields->are_outliers);
  }
  rho_free(fields);
  rho_free(clusters->areas);
  rho_free(clusters->merges);
  *clusters = (rho_clusters){0};
}

rho_spread rho_clusters_spread(const rho_clusters *clusters) {
  return clusters->fields->spread;
}

/* A wide kernel needs fewer points. With given bounds, their cells fill those of the given grid. */
static void coarsen(const rho_triangles *triangles, const double matrix[9], rho_grid *grid) {
  for (int axis = 0; axis < 3; axis++) {
    double *bounds = grid->bounds + 2 * axis;
    const double sigma = sqrt(matrix[4 * axis]), given = (double)grid->dimensions[axis],
                 spacing = (bounds[1] - bounds[0]) / rho_max(given - 1, 1);
    const double length =
        !grid->use_input_bounds ? given * spacing
        : triangles->period[axis] > 0
            ? triangles->period[axis]
            : rho_bounds_side(&triangles->bounds, axis) + 2 * RHO_KERNEL_MARGIN * sigma;
    const double points = rho_max(ceil(length / (WIDE_SPACING * sigma)), FEWEST_WIDE_POINTS);
    if (points >= given)
      continue;
    grid->dimensions[axis] = (int64_t)points;
    for (int end = 0; end < 2 && !grid->use_input_bounds; end++)
      bounds[end] += (0.5 - end) * (length / points - spacing);
  }
}

/* The members' fields with a sigma of the spread. `setup` is not yet placed, and stays so. */
static rho_status deposit_wide(rho_context *context, rho_ensemble_setup setup,
                               const rho_surface_options *options, rho_member_fields *fields) {
  rho_triangles *triangles = &setup.placed.triangles;
  const rho_triangle *given = triangles->items;
  RHO_NEW(context, triangles->items, triangles->count);
  memcpy(triangles->items, given, (size_t)triangles->count * sizeof *given);
  const double *matrix = setup.kernel.spread_matrix;
  rho_surface_result wide = {.summary.bandwidth =
                                 cbrt(sqrt(matrix[0]) * sqrt(matrix[4]) * sqrt(matrix[8]))};
  memcpy(wide.summary.matrix, matrix, sizeof wide.summary.matrix);
  coarsen(triangles, matrix, &setup.grid);
  memcpy(wide.field.dimensions, setup.grid.dimensions, sizeof wide.field.dimensions);
  RHO_TRY(rho_ensemble_setup_place(context, options, &wide, &setup));
  return rho_deposit_members(&setup, &wide, options->tolerance, fields);
}

static double voxel_of(const rho_field *field) {
  double volume = 1;
  for (int axis = 0; axis < 3; axis++)
    volume *= field->dimensions[axis] > 1 ? field->spacing[axis] : 1;
  return volume;
}

/* The heights are distances between fields on the density's grid, wherever they were compared. */
static rho_status build_tree(rho_context *context, const rho_member_fields *compared,
                             rho_clusters *clusters) {
  const int64_t members = clusters->member_count;
  double *squared;
  float *distances;
  RHO_TRY(rho_compare_members(context, compared, members, &squared));
  RHO_NEW(context, distances, rho_pair_place(members, 0));
  for (int64_t i = 0; i < members; i++)
    for (int64_t j = 0; j < i; j++)
      distances[rho_pair_place(i, j)] = (float)sqrt(squared[i * members + j]);
  RHO_NEW_RESULT(context, clusters->merges, members - 1);
  RHO_TRY(rho_ward(context, squared, members, clusters->merges));
  const double scale =
      compared->scale * sqrt(voxel_of(&compared->geometry) / voxel_of(&clusters->fields->geometry));
  for (int64_t merge = 0; merge < members - 1; merge++)
    clusters->merges[merge].height *= scale;
  return rho_find_roles(context, distances, clusters);
}

static rho_status cluster(rho_context *context, const rho_ensemble *ensemble, const rho_grid *grid,
                          const rho_surface_options *options, const rho_settings *settings,
                          rho_clusters *clusters) {
  if (options->method != RHO_SDE)
    return RHO_REFUSE(context, "Members are clustered by their SDE fields, not by another Method.");
  const int scale =
      settings ? rho_whole_setting(settings, RHO_SETTING_CLUSTER_SCALE) : RHO_SCALE_AUTO;
  RHO_TRY(rho_check_choice(context, "ClusterScale", scale, RHO_SCALE_BANDWIDTH));
  RHO_TRY(rho_require_memory(context, 10 * rho_square((double)ensemble->member_count),
                             "The distances between %" PRId64 " members", ensemble->member_count));
  rho_surface_result result = {0};
  rho_ensemble_setup setup;
  RHO_TRY(rho_ensemble_setup_open(context, ensemble, grid, options, settings,
                                  scale == RHO_SCALE_SPREAD, &result, &setup));
  rho_release(context, result.bandwidths);
  rho_release(context, result.scores);
  if (setup.placed.triangles.area == 0)
    return RHO_REFUSE(context, "No member has a triangle with an area or a line with a length, so "
                               "there is nothing to cluster.");
  rho_spread spread = setup.kernel.spread;
  spread.is_trees =
      spread.distance > 0 &&
      (scale == RHO_SCALE_SPREAD || (scale == RHO_SCALE_AUTO && setup.kernel.has_no_minimum));
  rho_member_fields wide = {0};
  if (spread.is_trees) {
    rho_stage(context, 0.65);
    RHO_TRY(deposit_wide(context, setup, options, &wide));
  }
  *clusters = (rho_clusters){result.summary, ensemble->member_count,
                             rho_keep(setup.placed.triangles.areas)};
  RHO_NEW_RESULT(context, clusters->fields, 1);
  rho_stage(context, 0.85);
  RHO_TRY(rho_ensemble_setup_place(context, options, &result, &setup));
  RHO_TRY(rho_deposit_members(&setup, &result, options->tolerance, clusters->fields));
  rho_keep_member_fields(clusters->fields);
  clusters->fields->spread = spread;
  rho_stage(context, 1);
  return build_tree(context, spread.is_trees ? &wide : clusters->fields, clusters);
}

rho_status rho_cluster_ensemble_with(rho_context *context, const rho_ensemble *ensemble,
                                     const rho_grid *grid, const rho_surface_options *options,
                                     const rho_settings *settings, rho_clusters *clusters) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, clusters, sizeof *clusters))
    cluster(context, ensemble, grid, options, settings, clusters);
  return attempt.status;
}

rho_status rho_cluster_ensemble(rho_context *context, const rho_ensemble *ensemble,
                                const rho_grid *grid, const rho_surface_options *options,
                                rho_clusters *clusters) {
  return rho_cluster_ensemble_with(context, ensemble, grid, options, NULL, clusters);
}
