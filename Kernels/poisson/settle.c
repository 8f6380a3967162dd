/* Passes over a plot's undecided darts. */
#include "poisson/sampler.h"

/* Another thread may change a verdict meanwhile; its old and its new value are both true. */
RHO_INLINE double judge(const rho_sorted *darts, const rho_board *board, int axes, int64_t dart,
                        int64_t *cursors) {
  double *const *columns = darts->columns;
  const rho_vector squared_radius = rho_splat(rho_square(board->radius));
  rho_vector highest = rho_splat(0);
  RHO_UNROLL_ROWS
  for (int row = 0; row < rho_row_count(board, axes); row++) {
    const double middle = columns[0][dart] + board->rows[row];
    int64_t at = cursors[row] = rho_seek_key(darts, cursors[row], middle - 1);
    do {
      rho_vector squared = rho_splat(0);
      for (int axis = 1; axis <= axes; axis++) {
        const rho_vector offset = rho_load(columns[axis] + at) - columns[axis][dart];
        squared += offset * offset;
      }
      highest = rho_vmax(highest,
                         rho_where_less(squared, squared_radius, rho_load(columns[1 + axes] + at)));
      at += RHO_LANES;
    } while (columns[0][at] < middle + 2);
  }
  return rho_verdict(columns[1 + axes][dart], rho_lane_max(highest));
}

RHO_INLINE void judge_plot(const rho_sampler *sampler, int axes, rho_plot *plot) {
  const rho_sorted darts = sampler->darts;
  int64_t cursors[RHO_MOST_ROWS] = {0}, kept = 0;
  for (int64_t i = 0; i < plot->undecided_count; i++) {
    const int64_t dart = plot->first_dart + plot->undecided[i];
    const double verdict = darts.columns[1 + axes][dart] =
        judge(&darts, &sampler->board, axes, dart, cursors);
    plot->undecided[kept] = plot->undecided[i];
    kept += (verdict != RHO_ACCEPTED) & (verdict != RHO_REJECTED);
  }
  plot->undecided_count = kept;
}

rho_status RHO_VARIANT(rho_judge_darts)(void *data, int64_t task, int thread) {
  (void)thread;
  const rho_sampler *sampler = data;
  rho_plot *plot = &sampler->plots[task];
  /* While the darts are in cache, it goes on for as long as that decides most of those left. */
  for (int64_t before = INT64_MAX;
       plot->undecided_count > 0 && plot->undecided_count < before / 2;) {
    before = plot->undecided_count;
    RHO_FOR_AXES(sampler->board.axes, judge_plot, sampler, plot);
  }
  return RHO_OK;
}
