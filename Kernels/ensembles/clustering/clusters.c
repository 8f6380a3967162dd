#include "base/call.h"
#include "base/tasks.h"
#include "ensembles/clustering/member_fields.h"
#include "grid/grid.h"
#include "parallel/device.h"

#include <inttypes.h>
#include <string.h>

void rho_clusters_free(rho_clusters *clusters) {
  rho_member_fields *fields = clusters->fields;
  if (fields) {
    for (int64_t block = 0; block < fields->block_count; block++)
      rho_free(fields->blocks[block]);
    rho_free((void *)fields->blocks);
    rho_free((void *)fields->bricks);
    rho_free(fields->starts);
  }
  rho_free(fields);
  rho_free(clusters->areas);
  rho_free(clusters->merges);
  *clusters = (rho_clusters){0};
}

/* While they are this small in all, each thread has a matrix of its own and takes whole places.
 * Otherwise it takes a band of the one matrix. */
static const double SMALL_MATRICES = 1 << 23;

typedef struct comparing {
  rho_context *context;
  const rho_member_fields *fields;
  int64_t members;
  double *matrices, *absent; /* the second for each thread */
} comparing;

static void compare(const comparing *job, int64_t place, rho_range rows, int thread,
                    double *matrix) {
  const int64_t *starts = job->fields->starts + place;
  RHO_SELECT(job->context, rho_add_distances)
  (job->fields->bricks + starts[0], starts[1] - starts[0], job->members, rows,
   job->absent + thread * job->members, matrix);
}

static rho_status compare_at_place(void *data, int64_t place, int thread) {
  const comparing *job = data;
  compare(job, place, (rho_range){0, job->members}, thread,
          job->matrices + thread * job->members * job->members);
  return RHO_OK;
}

/* The last rows are the longest, and so come first. */
static rho_status compare_in_band(void *data, int64_t band, int thread) {
  const comparing *job = data;
  const int64_t end = job->members - band * RHO_CACHED_BRICKS;
  for (int64_t place = 0; place < rho_place_count(job->fields); place++) {
    compare(job, place, (rho_range){end - RHO_CACHED_BRICKS, end}, thread, job->matrices);
    RHO_TRY(rho_poll(job->context));
  }
  return RHO_OK;
}

/* Collective: gives a matrix whose sum with its transpose has the squared distances. */
static rho_status compare_members(rho_context *context, const rho_clusters *clusters,
                                  double **matrix) {
  const int64_t members = clusters->member_count, size = members * members;
  const bool are_small = 8.0 * (double)size * context->threads <= SMALL_MATRICES;
  comparing job = {context, clusters->fields, members};
  RHO_NEW(context, job.matrices, (are_small ? context->threads : 1) * size);
  RHO_NEW(context, job.absent, context->threads * members);
  for (int64_t i = 0; i < context->threads * members; i++)
    job.absent[i] = 1;
  *matrix = job.matrices;
  if (are_small) {
    RHO_TRY(rho_run_tasks(context, rho_place_count(job.fields), compare_at_place, &job));
    return rho_sum_over_threads(context, *matrix, size);
  }
  RHO_TRY(rho_run_tasks(context, rho_divide_up(members, RHO_CACHED_BRICKS), compare_in_band, &job));
  return rho_reduce(context, RHO_SUM, *matrix, size);
}

static rho_status build_tree(rho_context *context, rho_clusters *clusters) {
  const int64_t members = clusters->member_count;
  double *squared;
  RHO_TRY(compare_members(context, clusters, &squared));
  /* Rounding to floats, which the bricks are, keeps the order of the sums from breaking ties. */
  for (int64_t i = 0; i < members; i++)
    for (int64_t j = 0; j < i; j++)
      squared[i * members + j] = squared[j * members + i] =
          (float)(squared[i * members + j] + squared[j * members + i]);
  RHO_NEW_RESULT(context, clusters->merges, members - 1);
  RHO_TRY(rho_ward(context, squared, members, clusters->merges));
  for (int64_t merge = 0; merge < members - 1; merge++)
    clusters->merges[merge].height *= clusters->fields->scale;
  return RHO_OK;
}

static rho_status cluster(rho_context *context, const rho_ensemble *ensemble, const rho_grid *grid,
                          const rho_surface_options *options, rho_clusters *clusters) {
  if (options->method != RHO_SDE)
    return RHO_REFUSE(context, "Members are clustered by their SDE fields, not by another Method.");
  RHO_TRY(rho_require_memory(context, 8 * rho_square((double)ensemble->member_count),
                             "The distances between %" PRId64 " members", ensemble->member_count));
  rho_surface_result result = {0};
  rho_ensemble_setup setup;
  RHO_TRY(rho_ensemble_setup_open(context, ensemble, grid, options, &result, &setup));
  rho_release(context, result.bandwidths);
  rho_release(context, result.scores);
  if (!setup.integrator)
    return RHO_REFUSE(context, "No member has a triangle with an area or a line with a length, so "
                               "there is nothing to cluster.");
  *clusters =
      (rho_clusters){result.summary, ensemble->member_count, rho_keep(setup.triangles.areas)};
  RHO_NEW_RESULT(context, clusters->fields, 1);
  rho_stage(context, 0.85);
  RHO_TRY(rho_deposit_members(&setup, &result, options->tolerance, clusters->fields));
  rho_stage(context, 1);
  return build_tree(context, clusters);
}

rho_status rho_cluster_ensemble(rho_context *context, const rho_ensemble *ensemble,
                                const rho_grid *grid, const rho_surface_options *options,
                                rho_clusters *clusters) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, clusters, sizeof *clusters))
    cluster(context, ensemble, grid, options, clusters);
  return attempt.status;
}

typedef struct summing {
  const rho_member_fields *fields;
  bool *is_chosen;
  rho_accumulator accumulator;
  double *views; /* for each thread, a row of bricks */
} summing;

static rho_status sum_row(void *data, int64_t row, int thread) {
  summing *job = data;
  const rho_member_fields *fields = job->fields;
  const int64_t side = rho_brick_side(fields, 0), height = rho_brick_side(fields, 1),
                depth = rho_brick_side(fields, 2), length = fields->places[0] * side;
  const rho_view view = {job->views + thread * length * height * depth, length, length * height};
  rho_box box = {{length, row % fields->places[1] * height, row / fields->places[1] * depth}};
  for (int64_t x = 0; x < length; x += side) {
    const int64_t *starts = fields->starts + row * fields->places[0] + x / side;
    _Alignas(64) double sum[RHO_BRICK_POINTS];
    if (!RHO_SELECT(job->accumulator.context, rho_sum_bricks)(
            fields->bricks + starts[0], starts[1] - starts[0], job->is_chosen, sum))
      continue;
    for (int64_t line = 0; line < height * depth; line++)
      for (int64_t i = 0; i < side; i++)
        view.values[line * length + x + i] = fields->scale * sum[line * side + i];
    box.low[0] = rho_min_index(box.low[0], x);
    box.high[0] = x + side;
  }
  box.high[1] = box.low[1] + height;
  box.high[2] = box.low[2] + depth;
  box = rho_box_overlap(&box, &job->accumulator.whole);
  const rho_view used = {view.values + box.low[0], view.row, view.plane};
  return rho_box_is_empty(&box) ? RHO_OK
                                : rho_accumulator_add(&job->accumulator, &used, &box, true);
}

static rho_status sum_node(rho_context *context, const rho_clusters *clusters, int64_t node,
                           const rho_grid *grid, rho_field *density) {
  summing job = {clusters->fields};
  RHO_TRY(rho_mark_subtree(context, clusters, node, &job.is_chosen));
  const rho_field *geometry = &job.fields->geometry;
  rho_grid fitted = *grid;
  for (int axis = 0; axis < 3; axis++)
    if (geometry->dimensions[axis] == 1) /* across flat curves */
      fitted.dimensions[axis] = 1;
  fitted.use_input_bounds = true; /* The geometry is the clustering's. */
  memset(fitted.bounds, 0, sizeof fitted.bounds);
  RHO_TRY(rho_field_describe(context, &fitted, 1, density));
  if (context->ranks != job.fields->ranks ||
      memcmp(density->dimensions, geometry->dimensions, sizeof density->dimensions) != 0)
    return RHO_REFUSE(context, "The clusters were made with other Dimensions or other ranks.");
  memcpy(density->origin, geometry->origin, sizeof density->origin);
  memcpy(density->spacing, geometry->spacing, sizeof density->spacing);
  const rho_box own = rho_field_box(density);
  RHO_TRY(rho_volume_accumulator_open(context, density, &own, &job.accumulator));
  RHO_NEW(context, job.views, context->threads * job.fields->places[0] * RHO_BRICK_POINTS);
  rho_stage(context, 1);
  RHO_TRY(rho_run_tasks(context, job.fields->places[1] * job.fields->places[2], sum_row, &job));
  return rho_volume_accumulator_finish(&job.accumulator, 1, density);
}

rho_status rho_cluster_density(rho_context *context, const rho_clusters *clusters, int64_t node,
                               const rho_grid *grid, rho_field *density) {
  rho_begin(context);
  sum_node(context, clusters, node, grid, density);
  return rho_end_with(context, density, sizeof *density);
}
