#include "grid/remote_bricks.h"

#include "base/memory.h"
#include "grid/view.h"
#include "parallel/communication.h"

#include <string.h>

/* A brick has 32 kB or 8 kB a channel: far more than its header, and little beyond a window's rim.
 */
enum { VOLUME_BRICK_SIDE = 16, IMAGE_BRICK_SIDE = 32 };

rho_status rho_remote_bricks_open(rho_context *context, const int64_t points[3],
                                  const rho_box *owners, int channels, rho_remote_bricks *bricks) {
  *bricks = (rho_remote_bricks){context, owners, channels};
  for (int axis = 0; axis < 3; axis++) {
    bricks->size[axis] =
        rho_min_index(points[axis], points[2] == 1 ? IMAGE_BRICK_SIDE : VOLUME_BRICK_SIDE);
    bricks->counts[axis] = rho_divide_up(points[axis], bricks->size[axis]);
  }
  if (context->ranks > 1)
    RHO_NEW(context, bricks->rows, bricks->counts[1] * bricks->counts[2]);
  return RHO_OK;
}

static int64_t brick_points(const rho_remote_bricks *bricks) {
  return bricks->size[0] * bricks->size[1] * bricks->size[2];
}

static rho_box brick_box(const rho_remote_bricks *bricks, const int64_t brick[3]) {
  rho_box box;
  for (int axis = 0; axis < 3; axis++) {
    box.low[axis] = brick[axis] * bricks->size[axis];
    box.high[axis] = box.low[axis] + bricks->size[axis];
  }
  return box;
}

rho_status rho_remote_bricks_add(rho_remote_bricks *bricks, int channel, const double *row,
                                 int64_t low, int64_t high, int64_t y, int64_t z) {
  int64_t brick[3] = {low / bricks->size[0], y / bricks->size[1], z / bricks->size[2]};
  double ***brick_row = &bricks->rows[brick[2] * bricks->counts[1] + brick[1]];
  if (!*brick_row)
    RHO_NEW(bricks->context, *brick_row, bricks->counts[0]);
  for (int64_t x = low; x < high; brick[0]++) {
    const rho_box box = brick_box(bricks, brick);
    const int64_t end = rho_min_index(high, box.high[0]);
    double **values = &(*brick_row)[brick[0]];
    if (!*values)
      RHO_NEW(bricks->context, *values, bricks->channels * brick_points(bricks));
    rho_add_row(*values + channel * brick_points(bricks) + rho_box_offset(&box, x, y, z),
                row + (x - low), end - x);
    x = end;
  }
  return RHO_OK;
}

static void add_brick(const rho_remote_bricks *bricks, const int64_t brick[3], const double *values,
                      double *const *sums) {
  const rho_box box = brick_box(bricks, brick), *own = bricks->owners + bricks->context->rank,
                part = rho_box_overlap(&box, own);
  for (int channel = 0; channel < bricks->channels; channel++, values += brick_points(bricks))
    for (int64_t z = part.low[2]; z < part.high[2]; z++)
      for (int64_t y = part.low[1]; y < part.high[1]; y++)
        rho_add_row(sums[channel] + rho_box_offset(own, part.low[0], y, z),
                    values + rho_box_offset(&box, part.low[0], y, z), rho_box_size(&part, 0));
}

/* A brick's three indices, then its values. */
static size_t record_size(const rho_remote_bricks *bricks) {
  return sizeof(double) * (size_t)(3 + bricks->channels * brick_points(bricks));
}

/* Advances the cursors of the brick's owners, and copies it there if there are `records`. */
static void pack_brick(const rho_remote_bricks *bricks, const int64_t brick[3],
                       const double *values, int64_t *cursors, char *records) {
  const rho_box box = brick_box(bricks, brick);
  for (int rank = 0; rank < bricks->context->ranks; rank++) {
    const rho_box part = rho_box_overlap(&box, &bricks->owners[rank]);
    if (rho_box_is_empty(&part) || rank == bricks->context->rank)
      continue;
    const size_t at = (size_t)cursors[rank]++ * record_size(bricks), head = 3 * sizeof *brick;
    if (records) {
      memcpy(records + at, brick, head);
      memcpy(records + at + head, values, record_size(bricks) - head);
    }
  }
}

static void pack_bricks(rho_remote_bricks *bricks, int64_t *cursors, char *records) {
  for (int64_t row = 0; row < bricks->counts[1] * bricks->counts[2]; row++)
    for (int64_t x = 0; bricks->rows[row] && x < bricks->counts[0]; x++) {
      const int64_t brick[3] = {x, row % bricks->counts[1], row / bricks->counts[1]};
      double *values = bricks->rows[row][x];
      if (values)
        pack_brick(bricks, brick, values, cursors, records);
      if (records)
        rho_release(bricks->context, values);
    }
}

rho_status rho_remote_bricks_send(rho_remote_bricks *bricks, double *const *sums) {
  rho_context *context = bricks->context;
  rho_message_buffer sent = {0}, received;
  RHO_NEW(context, sent.first, context->ranks + 2);
  pack_bricks(bricks, sent.first + 2, NULL);
  RHO_TRY(rho_buffer_lay_out(context, record_size(bricks), &sent));
  pack_bricks(bricks, sent.first + 1, sent.items);
  RHO_TRY(rho_exchange(context, record_size(bricks), &sent, &received));
  rho_buffer_release(context, &sent);
  for (int64_t i = 0; i < received.count; i++) {
    const int64_t *record =
        (const int64_t *)((const char *)received.items + (size_t)i * record_size(bricks));
    add_brick(bricks, record, (const double *)(record + 3), sums);
  }
  rho_buffer_release(context, &received);
  return RHO_OK;
}
