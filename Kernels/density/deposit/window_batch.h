/* Windows that wait for a device, which finds their sums and deposits them a tile at a time. */
#ifndef RHO_DENSITY_DEPOSIT_WINDOW_BATCH_H
#define RHO_DENSITY_DEPOSIT_WINDOW_BATCH_H

#include "base/memory.h"
#include "density/deposit/window.h"
#include "grid/accumulator.h"
#include "grid/lattice.h"

/* A thread for each point of a tile; and a tile's index on each axis must fit its part of a key. */
enum { RHO_DEVICE_TILE_POINTS = 256, RHO_FARTHEST_ON_DEVICE = 1 << 21 };

typedef struct rho_placed_window {
  rho_window window; /* whose depth bounds are in the batch's, from `first_depth_bound` on */
  int64_t first_depth_bound;
  double at[3];
} rho_placed_window;

typedef struct rho_window_batch {
  const rho_lattice *lattice;
  rho_accumulator *accumulator;
  RHO_LIST(rho_placed_window) windows;
  RHO_LIST(rho_depth_bound) depth_bounds;
  rho_doubles amounts; /* [windows][channels] */
  int64_t bytes;       /* about what all this takes on the device */
} rho_window_batch;

RHO_INLINE int64_t rho_device_tile_side(const rho_lattice *lattice, int axis) {
  return lattice->collapsed[2] ? (axis < 2 ? 16 : 1) : (axis < 2 ? 8 : 4);
}

/* The tiles of the endless lattice on which a window's `box` can show. */
RHO_INLINE rho_box rho_device_tiles(const rho_lattice *lattice, const rho_box *box) {
  rho_box tiles = {{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < rho_lattice_axes(lattice); axis++) {
    const bool repeats = lattice->repeat[axis] > 0;
    const int64_t low = repeats ? box->low[axis] : rho_max_index(box->low[axis], 0),
                  high = repeats ? box->high[axis]
                                 : rho_min_index(box->high[axis], lattice->size[axis]);
    tiles.low[axis] = rho_divide_down(low, rho_device_tile_side(lattice, axis));
    tiles.high[axis] = low < high
                           ? rho_divide_down(high - 1, rho_device_tile_side(lattice, axis)) + 1
                           : tiles.low[axis];
  }
  return tiles;
}

/* Leaves `is_taken` false for a window too large for one block of threads to sum. */
rho_status rho_batch_window(rho_window_batch *batch, const rho_window *window, const double at[3],
                            const double *amounts, bool *is_taken);

/* Deposits and empties the batch. */
rho_status rho_flush_windows(rho_window_batch *batch);

rho_status rho_device_deposit_windows(const rho_window_batch *batch);

#endif
