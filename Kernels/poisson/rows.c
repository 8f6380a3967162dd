#include "poisson/rows.h"

/* A search for a row costs as much as this many entries of a table. */
enum { ENTRIES_PER_SEARCH = 3 };

rho_status rho_rows_open(const rho_sampler *sampler, const rho_plot *plot, int64_t visits,
                         rho_hand *hand, rho_rows *rows) {
  const rho_board *board = &sampler->board;
  const double low = plot->lowest_key - board->key_reach - 1,
               high = plot->highest_key + board->key_reach + 2;
  const int64_t entries = (int64_t)(high - low) + 1;
  if (rows->set.count == 0 || entries > ENTRIES_PER_SEARCH * visits * board->row_count ||
      board->row_count < rho_row_count(board, board->axes))
    return RHO_OK;
  RHO_RESERVE(sampler->context, hand->places, entries);
  int64_t *starts = hand->places.items;
  const double *keys = rows->set.columns[0];
  int64_t item = rho_first_key(keys, 0, rows->set.count, low), start = item;
  memset(starts, 0, (size_t)entries * sizeof *starts);
  for (; keys[item] < high; item++)
    starts[(int64_t)(keys[item] - low) + 1] = item + 1;
#pragma GCC unroll 4
  for (int64_t entry = 0; entry < entries; entry++)
    starts[entry] = start = rho_max_index(starts[entry], start);
  for (int row = 0; row < board->row_count; row++)
    rows->cursors[row] = (int64_t)(board->rows[row] - 1 - low);
  rows->starts = starts;
  return RHO_OK;
}
