/* Passes over a partition's undecided darts. */
#include "sampling/uniform/rows.h"

RHO_INLINE rho_vector read_states(const double *states) {
  rho_vector values = {0};
  RHO_UNROLL
  for (int lane = 0; lane < RHO_LANES; lane++)
    values[lane] = rho_read_state(states + lane);
  return values;
}

RHO_INLINE double highest_around(rho_rows *darts, bool has_table, const rho_background_grid *grid,
                                 int axes, int64_t dart) {
  double *const *columns = darts->set.columns;
  const rho_vector squared_radius = rho_splat(rho_square(grid->radius));
  rho_vector highest = rho_splat(0);
  RHO_UNROLL_ROWS
  for (int row = 0; row < rho_row_count(grid, axes); row++) {
    rho_run run = rho_find_row(darts, has_table, grid, columns[0][dart], row);
    do {
      rho_vector squared = rho_splat(0);
      for (int axis = 1; axis <= axes; axis++) {
        const rho_vector offset = rho_load(columns[axis] + run.first) - columns[axis][dart];
        squared = axis > 1 ? squared + offset * offset : offset * offset;
      }
      highest = rho_vmax(highest, rho_where_less(squared, squared_radius,
                                                 read_states(columns[1 + axes] + run.first)));
      run.first += RHO_LANES;
    } while (run.first < run.end);
  }
  return rho_lane_max(highest);
}

RHO_INLINE void decide_partition(const rho_background_grid *grid, int axes, bool has_table,
                                 rho_rows *darts, rho_partition *partition) {
  double *states = darts->set.columns[1 + axes];
  uint32_t *undecided = partition->undecided;
  int64_t kept = 0;
  if (!has_table)
    memset(darts->cursors, 0, (size_t)rho_row_count(grid, axes) * sizeof *darts->cursors);
  for (int64_t i = 0, count = partition->undecided_count; i < count; i++) {
    const int64_t dart = partition->first_dart + undecided[i];
    const double arrival = states[dart],
                 highest = highest_around(darts, has_table, grid, axes, dart);
    const rho_decision decision = rho_decide(arrival, highest);
    rho_write_state(&states[dart], rho_state_after(decision, arrival));
    undecided[kept] = undecided[i];
    kept += decision == RHO_WAIT;
  }
  partition->undecided_count = kept;
}

RHO_INLINE rho_status settle_partition(const rho_sampler *sampler, int axes, int64_t task,
                                       int thread) {
  rho_partition *partition = &sampler->partitions[task];
  rho_rows darts = {sampler->darts};
  RHO_TRY(rho_rows_open(sampler, partition, partition->undecided_count,
                        &sampler->workspaces[thread], &darts));
  /* While the darts are in cache, it goes on for as long as that decides most of those left. */
  for (int64_t before = INT64_MAX;
       partition->undecided_count > 0 && partition->undecided_count < before / 2;) {
    before = partition->undecided_count;
    if (darts.starts)
      decide_partition(&sampler->grid, axes, true, &darts, partition);
    else
      decide_partition(&sampler->grid, axes, false, &darts, partition);
  }
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_decide_darts)(void *data, int64_t task, int thread) {
  const rho_sampler *sampler = data;
  return RHO_FOR_AXES(sampler->grid.axes, settle_partition, sampler, task, thread);
}
