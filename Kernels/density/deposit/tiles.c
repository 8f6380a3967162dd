#include "density/deposit/tiles.h"

#include "base/invariants.h"
#include "base/memory.h"
#include "base/tasks.h"

enum { ROW_PADDING = 8 }; /* the widest vector */

static rho_status empty_tile(rho_accumulator *accumulator, rho_tile *tile) {
  if (rho_box_is_empty(&tile->touched))
    return RHO_OK;
  const rho_view view = rho_view_within(&tile->view, &tile->covered, &tile->touched);
  return rho_accumulator_add(accumulator, &view, &tile->touched, true);
}

rho_status rho_tile_move(rho_accumulator *accumulator, rho_tile *tile, const rho_box *box) {
  const int64_t *points = accumulator->whole.high;
  int64_t size[3];
  for (int axis = 0; axis < 3; axis++)
    size[axis] =
        rho_min_index(points[axis], rho_longest_tile_side(accumulator, points[2] == 1, axis));
  if (!tile->view.values) {
    tile->view.row = size[0] + ROW_PADDING;
    tile->view.plane = tile->view.row * size[1];
    tile->view.channel = tile->view.plane * size[2];
    RHO_NEW(accumulator->context, tile->view.values, tile->view.channel * accumulator->channels);
  }
  RHO_TRY(empty_tile(accumulator, tile));
  for (int axis = 0; axis < 3; axis++) {
    const int64_t centred = box->low[axis] - (size[axis] - rho_box_size(box, axis)) / 2;
    tile->covered.low[axis] = rho_clamp_index(centred, 0, points[axis] - size[axis]);
    tile->covered.high[axis] = tile->covered.low[axis] + size[axis];
  }
  RHO_ASSERT(rho_box_holds(&tile->covered, box));
  tile->touched = *box;
  return rho_poll(accumulator->context);
}

rho_status rho_tile_close(rho_accumulator *accumulator, rho_tile *tile) {
  RHO_TRY(empty_tile(accumulator, tile));
  rho_release(accumulator->context, tile->view.values);
  return RHO_OK;
}
