#include "sampling/uniform/dart_batch.h"

#include "base/tasks.h"
#include "sampling/draws.h"

/* Gives each cell its next dart, and drops the cells that have no more. */
RHO_INLINE void draw(const rho_sampler *sampler, int axes, uint32_t number, rho_dart_batch *batch) {
  const rho_round round = sampler->round;
  const uint64_t seed = sampler->grid.seed;
  const int64_t count = batch->cell_count;
  int64_t kept = 0;
  rho_store(batch->arrival + count, rho_splat(0));
  for (int64_t i = 0; i < count; i += RHO_LANES) {
    const rho_vector key = rho_load(batch->key + i), ordinal = rho_load(batch->ordinal + i);
    rho_vector within[RHO_MOST_AXES];
    const rho_vector arrival = rho_draw_dart(seed, round.number, axes, key, ordinal, number,
                                             rho_load(batch->arrival + i), within);
    for (int axis = 0; axis < axes; axis++)
      rho_store(batch->x[axis] + i,
                (rho_load(batch->at[axis] + i) + within[axis]) * round.side[axis]);
    rho_store(batch->arrival + i, arrival);
  }
  for (int64_t i = 0; i < count; i += RHO_LANES) {
    const unsigned due = rho_less(rho_splat(round.end), rho_load(batch->arrival + i));
    double *const columns[] = {batch->group, batch->key, batch->ordinal, batch->arrival};
    RHO_UNROLL
    for (int column = 0; column < 4; column++)
      rho_store_chosen(columns[column] + kept, due, rho_load(columns[column] + i));
    RHO_UNROLL
    for (int axis = 0; axis < axes; axis++) {
      rho_store_chosen(batch->at[axis] + kept, due, rho_load(batch->at[axis] + i));
      rho_store_chosen(batch->x[axis] + kept, due, rho_load(batch->x[axis] + i));
    }
    kept += __builtin_popcount(due);
  }
  batch->cell_count = (int)kept;
}

/* Lists each free dart in `unsorted`, with its group's number for a key. */
RHO_INLINE void test_darts(const rho_sampler *sampler, int axes, rho_sampling_workspace *workspace,
                           int32_t *counts) {
  const rho_dart_batch *batch = workspace->batch;
  const double squared_radius = rho_square(sampler->grid.radius);
  int16_t missed[RHO_BATCH_ROOM];
  int64_t count = 0;
  for (int64_t i = 0, darts = batch->cell_count; i < darts; i++) {
    double x[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++)
      x[axis] = batch->x[axis][i];
    missed[count] = (int16_t)i;
    count += !rho_hits_a_disk(squared_radius, axes, batch->disks[(int64_t)batch->group[i]],
                              batch->stride, x);
  }
  double *row = workspace->unsorted.items + workspace->unsorted.count;
  for (int64_t k = 0; k < count; k++) {
    const int64_t i = missed[k], number = (int64_t)batch->group[i];
    const rho_group *group = &batch->groups[number];
    row[0] = batch->group[i];
    double x[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++)
      x[axis] = batch->x[axis][i];
    if (!rho_write_dart(sampler, axes, group->corner, x, group->meets_boundary, batch->arrival[i],
                        row))
      continue;
    row += axes + 2;
    counts[number + 1]++;
  }
  workspace->unsorted.count = row - workspace->unsorted.items;
}

RHO_INLINE rho_status throw_batch(const rho_sampler *sampler, int axes,
                                  rho_sampling_workspace *workspace) {
  rho_dart_batch *batch = workspace->batch;
  const int columns = axes + 2;
  int32_t places[RHO_PARENTS + 1] = {0};
  for (int64_t i = 0; i < batch->cell_count; i += RHO_LANES)
    rho_store(batch->arrival + i, rho_splat(1));
  workspace->unsorted.count = 0;
  for (uint32_t number = 0; batch->cell_count > 0; number++) {
    draw(sampler, axes, number, batch);
    workspace->darts += batch->cell_count;
    RHO_RESERVE(sampler->context, workspace->unsorted,
                workspace->unsorted.count + (int64_t)batch->cell_count * columns);
    test_darts(sampler, axes, workspace, places);
  }
  for (int group = 0; group < batch->group_count; group++)
    places[group + 1] += places[group];
  RHO_RESERVE(sampler->context, workspace->thrown,
              workspace->thrown.count + workspace->unsorted.count);
  const rho_doubles unsorted = workspace->unsorted;
  double *rows = workspace->thrown.items + workspace->thrown.count;
  for (int64_t i = 0; i < unsorted.count; i += columns) {
    const int64_t group = (int64_t)unsorted.items[i];
    double *to = rows + (int64_t)places[group]++ * columns;
    memcpy(to, unsorted.items + i, (size_t)columns * sizeof *to);
    to[0] = batch->groups[group].key;
  }
  workspace->thrown.count += unsorted.count;
  return rho_poll(sampler->context);
}

rho_status RHO_VARIANT(rho_throw_batch)(const rho_sampler *sampler,
                                        rho_sampling_workspace *workspace) {
  return RHO_FOR_FEW_AXES(sampler->grid.axes, throw_batch, sampler, workspace);
}
