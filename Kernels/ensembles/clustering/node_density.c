/* A node's density: the sum of its members' bricks. */
#include "base/call.h"
#include "base/tasks.h"
#include "ensembles/clustering/member_fields.h"
#include "grid/grid.h"

#include <string.h>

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
