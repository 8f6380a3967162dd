/* Finds the items of a sorted set in the rows of three buckets around a bucket. */
#ifndef RHO_SAMPLING_ROWS_H
#define RHO_SAMPLING_ROWS_H

#include "base/simd.h"
#include "sampling/uniform/sampler.h"

/* Serves the buckets of one partition, in rising order. */
typedef struct rho_rows {
  rho_sorted set;
  /* Where most buckets are asked for, a table gives each key's first item, or the next key's. */
  const int64_t *starts;
  int64_t offsets[RHO_MOST_ROWS]; /* added to a key, these lead to its rows in the table */
  int64_t
      cursors[RHO_MOST_ROWS]; /* without a table: the first item of each row that was last found */
} rho_rows;

typedef struct rho_run {
  int64_t first, end;
} rho_run;

/* For about `visits` buckets. The table, if there is one, is the workspace's. */
rho_status rho_rows_open(const rho_sampler *sampler, const rho_partition *partition, int64_t visits,
                         rho_sampling_workspace *workspace, rho_rows *rows);

#ifdef RHO_ISA_SUFFIX
/* The first item from `from` on whose key is not below `key`, which is likely near. */
RHO_INLINE int64_t rho_seek_key(const rho_sorted *set, int64_t from, double key) {
  const double *keys = set->columns[0];
  if (__builtin_expect(keys[from + 7] < key, 0)) {
    int64_t step = 32;
    while (keys[rho_min_index(from + 2 * step - 1, set->count)] < key)
      step *= 8;
    for (; step >= 8; step /= 2)
      from += step * (keys[rho_min_index(from + step - 1, set->count)] < key);
  }
  int64_t below = 0;
  for (int i = 0; i < 8; i += RHO_LANES)
    below += __builtin_popcount(rho_less(rho_load(keys + from + i), rho_splat(key)));
  return from + below;
}

RHO_INLINE rho_run rho_find_row(rho_rows *rows, bool has_table, const rho_background_grid *grid,
                                double key, int row) {
  if (has_table) {
    const int64_t *starts = rows->starts + ((int64_t)key + rows->offsets[row]);
    return (rho_run){starts[0], starts[3]};
  }
  const double low = key + grid->rows[row] - 1, *keys = rows->set.columns[0];
  int64_t end = rows->cursors[row] = rho_seek_key(&rows->set, rows->cursors[row], low);
  while (keys[end + RHO_LANES] < low + 3)
    end += RHO_LANES;
  return (rho_run){rows->cursors[row],
                   end + __builtin_popcount(rho_less(rho_load(keys + end), rho_splat(low + 3)))};
}
#endif

#endif
