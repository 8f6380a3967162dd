/* Passes over a plot's undecided darts. */
#include "poisson/rows.h"

/* Another thread may change a verdict meanwhile; its old and its new value are both true. */
RHO_INLINE double highest_around(rho_rows *darts, bool has_table, const rho_board *board, int axes,
                                 int64_t dart) {
  double *const *columns = darts->set.columns;
  const rho_vector squared_radius = rho_splat(rho_square(board->radius));
  rho_vector highest = rho_splat(0);
  RHO_UNROLL_ROWS
  for (int row = 0; row < rho_row_count(board, axes); row++) {
    rho_run run = rho_find_row(darts, has_table, board, columns[0][dart], row);
    do {
      rho_vector squared = rho_splat(0);
      for (int axis = 1; axis <= axes; axis++) {
        const rho_vector offset = rho_load(columns[axis] + run.first) - columns[axis][dart];
        squared = axis > 1 ? squared + offset * offset : offset * offset;
      }
      highest = rho_vmax(highest, rho_where_less(squared, squared_radius,
                                                 rho_load(columns[1 + axes] + run.first)));
      run.first += RHO_LANES;
    } while (run.first < run.end);
  }
  return rho_lane_max(highest);
}

RHO_INLINE void judge_plot(const rho_board *board, int axes, bool has_table, rho_rows *darts,
                           rho_plot *plot) {
  double *verdicts = darts->set.columns[1 + axes];
  uint32_t *undecided = plot->undecided;
  int64_t kept = 0;
  if (!has_table)
    memset(darts->cursors, 0, (size_t)rho_row_count(board, axes) * sizeof *darts->cursors);
  for (int64_t i = 0, count = plot->undecided_count; i < count; i++) {
    const int64_t dart = plot->first_dart + undecided[i];
    const double countdown = verdicts[dart],
                 highest = highest_around(darts, has_table, board, axes, dart);
    verdicts[dart] = rho_verdict(countdown, highest);
    undecided[kept] = undecided[i];
    kept += (highest > countdown) - (highest >= RHO_ACCEPTED);
  }
  plot->undecided_count = kept;
}

RHO_INLINE rho_status settle_plot(const rho_sampler *sampler, int axes, int64_t task, int thread) {
  rho_plot *plot = &sampler->plots[task];
  rho_rows darts = {sampler->darts};
  RHO_TRY(rho_rows_open(sampler, plot, plot->undecided_count, &sampler->hands[thread], &darts));
  /* While the darts are in cache, it goes on for as long as that decides most of those left. */
  for (int64_t before = INT64_MAX;
       plot->undecided_count > 0 && plot->undecided_count < before / 2;) {
    before = plot->undecided_count;
    if (darts.starts)
      judge_plot(&sampler->board, axes, true, &darts, plot);
    else
      judge_plot(&sampler->board, axes, false, &darts, plot);
  }
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_judge_darts)(void *data, int64_t task, int thread) {
  const rho_sampler *sampler = data;
  return RHO_FOR_AXES(sampler->board.axes, settle_plot, sampler, task, thread);
}
