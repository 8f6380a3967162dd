#include "sampling/uniform/rows.h"

/* A search for a row costs as much as this many entries of a table, or with many axes, whose rows
 * lie far apart, as the second. */
enum { ENTRIES_PER_SEARCH = 3, ENTRIES_PER_LONG_SEARCH = 16 };

rho_status rho_rows_open(const rho_sampler *sampler, const rho_partition *partition, int64_t visits,
                         rho_sampling_workspace *workspace, rho_rows *rows) {
  const rho_background_grid *grid = &sampler->grid;
  const double low = partition->lowest_key - grid->key_reach - 1,
               high = partition->highest_key + grid->key_reach + 2;
  const int64_t entries = (int64_t)(high - low) + 1;
  if (rows->set.count == 0 ||
      entries > (grid->axes < RHO_MANY_AXES ? ENTRIES_PER_SEARCH : ENTRIES_PER_LONG_SEARCH) *
                    visits * grid->row_count ||
      grid->row_count < rho_row_count(grid, grid->axes))
    return RHO_OK;
  RHO_RESERVE(sampler->context, workspace->places, entries);
  int64_t *starts = workspace->places.items;
  const double *keys = rows->set.columns[0];
  int64_t item = rho_first_key(keys, 0, rows->set.count, low), start = item;
  memset(starts, 0, (size_t)entries * sizeof *starts);
  for (; keys[item] < high; item++)
    starts[(int64_t)(keys[item] - low) + 1] = item + 1;
#pragma GCC unroll 4
  for (int64_t entry = 0; entry < entries; entry++)
    starts[entry] = start = rho_max_index(starts[entry], start);
  for (int row = 0; row < grid->row_count; row++)
    rows->offsets[row] = (int64_t)(grid->rows[row] - 1 - low);
  rows->starts = starts;
  return RHO_OK;
}
