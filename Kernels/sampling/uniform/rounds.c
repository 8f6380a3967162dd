/* The plan of each round. It goes by counts over all ranks only, so it is the same on any number.
 */
#include "base/tasks.h"
#include "parallel/communication.h"
#include "sampling/uniform/sampler.h"

/* A cell's coordinates must fit an int32_t. */
enum { DEEPEST_LEVEL = 30, LEVELS_IN_A_BYTE = 8 };

/* A cell gets about one dart before it is halved. Past a number of cells for each point, which
 * goes by dimension, it gets more, so that fewer are left to halve and memory stays bounded.
 * These are empirical (./rho bench poisson). Any values give a right sample, but other ones give a
 * seed other points, which breaks saved states. */
static const double DARTS_PER_CELL = 0.9, EARLY_SHARES[] = {0.65, 0.45, 0.8},
                    MOST_DARTS_PER_CELL = 512;
static const double CELLS_PER_POINT[RHO_MOST_AXES + 1] = {0, 0, 16, 48, 200, 2000, 20000};

/* New points join the old while looking them up apart would cost more. */
static const double CELL_ROWS_PER_MERGED_POINT = 6;

/* Halves the longest axes only, so that the cells of a thin domain become cubes. Returns false if
 * the cells are as small as rounding errors. */
static bool plan_splits(const rho_background_grid *grid, rho_round *round) {
  int *order = round->order;
  for (int axis = 0; axis < grid->axes; axis++) {
    int i = axis;
    for (; i > 0 && round->side[order[i - 1]] < round->side[axis]; i--)
      order[i] = order[i - 1];
    order[i] = axis;
  }
  const double longest = round->side[order[0]];
  for (int i = 0; i < grid->axes && i < RHO_MOST_SPLITS && round->side[order[i]] >= 0.5 * longest &&
                  round->levels[order[i]] < DEEPEST_LEVEL;
       i++) {
    const int axis = order[round->splits++];
    round->side[axis] /= 2;
    round->halved[axis] = 1;
    round->bit[axis] = i;
    round->bytes = ++round->levels[axis] > LEVELS_IN_A_BYTE ? 4 : round->bytes;
  }
  return round->splits > 0;
}

rho_status rho_run_partitions(void *data, rho_round_counts *counts) {
  rho_sampler *sampler = data;
  rho_context *context = sampler->context;
  const int columns = rho_point_columns(sampler);
  rho_sorted accepted, *points = sampler->points;
  RHO_TRY(rho_run_tasks(context, sampler->partition_count,
                        sampler->is_on_device ? rho_device_throw_darts
                                              : RHO_SELECT(context, rho_throw_darts),
                        sampler));
  rho_stage(context, 0);
  int64_t own;
  RHO_TRY(rho_settle_darts(sampler, &accepted, &own));
  double sums[3] = {0, 0, (double)own};
  RHO_TRY(rho_sorted_merge(context, columns, &points[1], &accepted));
  for (int64_t i = 0; i < sampler->partition_count; i++) {
    const rho_partition *partition = &sampler->partitions[i];
    sums[0] += (double)partition->cells;
    sums[1] += partition->cells > 0 ? (double)partition->darts : 0;
  }
  const double cells = sums[0];
  if (points[0].count == 0 ||
      cells * sampler->grid.row_count > CELL_ROWS_PER_MERGED_POINT * (double)points[0].count)
    RHO_TRY(rho_sorted_merge(context, columns, &points[0], &points[1]));
  RHO_TRY(rho_require_memory(context, cells * sampler->grid.axes * sampler->round.bytes * 2,
                             "The %.3g cells between the points", cells));
  RHO_TRY(rho_reduce(context, RHO_SUM, sums, 3));
  *counts = (rho_round_counts){sums[0], sums[1], sums[2]};
  return RHO_OK;
}

rho_status rho_run_rounds(rho_sampler *sampler, double expected, rho_round_function *run_round,
                          void *data) {
  const rho_background_grid *grid = &sampler->grid;
  rho_round *round = &sampler->round;
  *round = (rho_round){.order = {0, 1, 2, 3, 4, 5}, .bytes_before = 1, .bytes = 1};
  double darts = DARTS_PER_CELL, usual_cells = 0;
  rho_round_counts counts = {0};
  for (int axis = 0; axis < grid->axes; axis++) {
    round->side[axis] = grid->side[axis];
    darts *= rho_max(grid->side[axis] / grid->radius, 1);
  }
  for (;; round->number++) {
    /* While most of the grid is free, most darts must be stored and decided, so it gets fewer. */
    round->end = exp(-darts * (round->number < 3 ? EARLY_SHARES[round->number] : 1));
    rho_stage(sampler->context, 0.95 * (1 - pow(1 - 0.4 / grid->axes, round->number + 1)));
    const rho_round_counts before = counts;
    RHO_TRY(run_round(data, &counts));
    const double cells = counts.cells;
    RHO_TRY(rho_record_round(sampler->context, grid->axes, counts, &sampler->rounds));
    if (round->number == 0) /* A thin region has more points than its measure tells. */
      usual_cells = CELLS_PER_POINT[grid->axes] * rho_max(expected, cells);
    if (rho_has_boundary(sampler))
      RHO_TRY(rho_check_for_stall(sampler->context, before, cells, usual_cells));
    if (round->number >= 1 && round->number <= RHO_ANCESTRAL_ROUNDS)
      memcpy(sampler->ancestry[round->number - 1], round->levels, sizeof round->levels);
    for (int axis = 0; axis < grid->axes; axis++) {
      sampler->grouping[0][axis] = sampler->grouping[1][axis];
      sampler->grouping[1][axis] = round->levels[axis] - round->halved[axis];
      round->halved[axis] = 0;
    }
    round->splits = 0;
    round->bytes_before = round->bytes;
    darts = cells > CELLS_PER_POINT[grid->axes] * expected ? rho_min(2 * darts, MOST_DARTS_PER_CELL)
                                                           : rho_max(darts / 2, DARTS_PER_CELL);
    if (cells == 0 || !plan_splits(grid, round))
      return RHO_OK;
  }
}
