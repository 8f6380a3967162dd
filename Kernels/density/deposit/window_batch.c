#include "density/deposit/window_batch.h"

/* One block of threads sums a window, and must end well within a second. */
static const double MOST_POINTS = 1 << 21;
enum { BYTES_PER_TILE = 64 }; /* for the pair that lists a window under it, and for sorting that */

rho_status rho_flush_windows(rho_window_batch *batch) {
  if (batch->windows.count > 0)
    RHO_TRY(rho_device_deposit_windows(batch));
  batch->windows.count = batch->depth_bounds.count = batch->amounts.count = batch->bytes = 0;
  return RHO_OK;
}

rho_status rho_batch_window(rho_window_batch *batch, const rho_window *window, const double at[3],
                            const double *amounts, bool *is_taken) {
  rho_context *context = batch->accumulator->context;
  const rho_box box = rho_window_box(&window->reach, at, &batch->lattice->domain),
                tiles = rho_device_tiles(batch->lattice, &box);
  const int64_t depth =
      window->kind == RHO_CELL_WINDOW ? rho_max_index(rho_box_size(&box, 2), 1) : 1;
  *is_taken =
      rho_box_volume(&box) <= MOST_POINTS * (double)(batch->lattice->collapsed[2] ? depth : 1);
  /* The device samples every layer of a ball or a box, where the processor takes a few. */
  *is_taken &= !batch->lattice->is_layered[2] || window->kind == RHO_CELL_WINDOW ||
               window->reach.high[2] <= 1;
  for (int axis = 0; axis < rho_lattice_axes(batch->lattice); axis++)
    *is_taken &= rho_max(fabs(at[axis] + window->reach.low[axis]),
                         fabs(at[axis] + window->reach.high[axis])) < RHO_FARTHEST_ON_DEVICE;
  if (!*is_taken)
    return RHO_OK;
  RHO_PUSH(context, batch->windows,
           (rho_placed_window){*window, batch->depth_bounds.count, {at[0], at[1], at[2]}});
  for (int i = 0; i < window->all_bounds; i++)
    RHO_PUSH(context, batch->depth_bounds, window->depth_bounds[i]);
  for (int channel = 0; channel < batch->accumulator->channels; channel++)
    RHO_PUSH(context, batch->amounts, amounts[channel]);
  batch->bytes +=
      (int64_t)(sizeof(rho_placed_window) + (size_t)window->all_bounds * sizeof(rho_depth_bound)) +
      8 * (batch->accumulator->channels + 2) +
      BYTES_PER_TILE * ((int64_t)rho_box_volume(&tiles) + 8);
  return batch->bytes > context->device_bytes / 2 ? rho_flush_windows(batch) : RHO_OK;
}
