/* The voxels that each member meets. A voxel is the box around a grid point. */
#include "base/tasks.h"
#include "ensembles/setup.h"

typedef struct voxeling {
  const rho_ensemble_setup *setup;
  const rho_field *field;
  const int64_t *starts;
  rho_member_weights weights;
  rho_accumulator *accumulator;
  rho_entries *voxels; /* [threads] */
} voxeling;

static rho_status list_voxels(const voxeling *job, rho_triangle triangle, rho_entries *voxels) {
  for (int i = 0; i < 9; i++) {
    double *x = &triangle.vertices[i / 3][i % 3];
    *x = (*x + job->setup->offset[i % 3]) / job->field->spacing[i % 3];
  }
  const rho_bounds bounds = rho_triangle_bounds(&triangle);
  rho_box rows;
  for (int axis = 0; axis < 3; axis++) {
    rows.low[axis] = axis ? rho_floor_index(bounds.low[axis] + 0.5) : 0;
    rows.high[axis] = axis ? rho_floor_index(bounds.high[axis] + 0.5) + 1 : 1;
  }
  const rho_box *grid = &job->accumulator->whole;
  rows = rho_box_overlap(&rows, grid);
  rho_slab slabs[RHO_SEPARATING_AXES];
  for (int i = 0; i < RHO_SEPARATING_AXES; i++)
    slabs[i] = rho_separating_slab(&triangle, (double[3]){0.5, 0.5, 0.5}, i);
  RHO_FOR_POINTS(row, rows) {
    double span[2] = {rho_max(floor(bounds.low[0] + 0.5), 0),
                      rho_min(bounds.high[0] + 0.5, (double)grid->high[0] - 1)};
    for (const rho_slab *s = slabs; s < slabs + RHO_SEPARATING_AXES; s++)
      rho_limit_span(s->direction[1] * (double)row[1] + s->direction[2] * (double)row[2],
                     s->direction[0], s->low - 1e-80, s->high + 1e-80, span);
    for (int64_t x = rho_ceil_index(span[0]); (double)x <= span[1]; x++)
      RHO_PUSH(job->accumulator->context, *voxels,
               (rho_entry){(uint64_t)rho_box_offset(grid, x, row[1], row[2])});
  }
  return RHO_OK;
}

static rho_status count_member(void *data, int64_t member, int thread) {
  const voxeling *job = data;
  rho_context *context = job->accumulator->context;
  rho_entries *voxels = &job->voxels[thread];
  voxels->count = 0;
  for (int64_t i = job->starts[member]; i < job->starts[member + 1]; i++)
    RHO_TRY(list_voxels(job, job->setup->triangles.items[i], voxels));
  RHO_TRY(rho_sort(context, voxels));
  int64_t count = 0;
  for (int64_t i = 0; i < voxels->count; i++)
    if (count == 0 || voxels->items[i].key != voxels->items[count - 1].key)
      voxels->items[count++] = voxels->items[i];
  double weights[RHO_TILE_LENGTH];
  for (int i = 0; i < RHO_TILE_LENGTH; i++)
    weights[i] = job->weights == RHO_EQUAL ? 1 / (double)count : 1;
  const int64_t *size = job->field->dimensions;
  for (int64_t i = 0, length; i < count; i += length) {
    const int64_t key = (int64_t)voxels->items[i].key, x = key % size[0],
                  y = key / size[0] % size[1], z = key / size[0] / size[1];
    const int64_t most = rho_min_index(RHO_TILE_LENGTH, rho_min_index(count - i, size[0] - x));
    for (length = 1; length < most && (int64_t)voxels->items[i + length].key == key + length;)
      length++;
    RHO_TRY(rho_accumulator_add(job->accumulator, &(rho_view){weights},
                                &(rho_box){{x, y, z}, {x + length, y + 1, z + 1}}, false));
  }
  return RHO_OK;
}

rho_status rho_count_intersections(rho_ensemble_setup *setup, const rho_field *field,
                                   rho_member_weights weights, rho_accumulator *accumulator) {
  int64_t *starts;
  RHO_TRY(rho_redistribute_by_member(accumulator->context, &setup->triangles, &starts));
  voxeling job = {setup, field, starts, weights, accumulator};
  RHO_NEW(accumulator->context, job.voxels, accumulator->context->threads);
  return rho_run_tasks(accumulator->context, setup->triangles.members, count_member, &job);
}
