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
    /* A periodic row may have mass at its two ends alone. */
    if (!*values && !rho_row_is_blank(row + (x - low), end - x))
      RHO_NEW(bricks->context, *values, bricks->channels * brick_points(bricks));
    if (*values)
      rho_add_row(*values + channel * brick_points(bricks) + rho_box_offset(&box, x, y, z),
                  row + (x - low), end - x);
    x = end;
  }
  return RHO_OK;
}

/* A record is a box within a brick and one rank's part, and then its values for each channel. */
enum { HEADER = sizeof(rho_box) / sizeof(double) };

static void copy_part(const rho_remote_bricks *bricks, const rho_box *box, const double *values,
                      const rho_box *part, double *record) {
  memcpy(record, part, sizeof *part);
  record += HEADER;
  for (int channel = 0; channel < bricks->channels; channel++, values += brick_points(bricks))
    for (int64_t z = part->low[2]; z < part->high[2]; z++)
      for (int64_t y = part->low[1]; y < part->high[1]; y++, record += rho_box_size(part, 0))
        memcpy(record, values + rho_box_offset(box, part->low[0], y, z),
               (size_t)rho_box_size(part, 0) * sizeof *record);
}

/* Returns the doubles that the records for an owner take, and writes them if there are `records`.
 */
static int64_t pack_for(const rho_remote_bricks *bricks, const rho_box *owner, double *records) {
  rho_box rows = {{0}, {1}};
  for (int axis = 1; axis < 3; axis++) {
    rows.low[axis] = owner->low[axis] / bricks->size[axis];
    rows.high[axis] = rho_divide_up(owner->high[axis], bricks->size[axis]);
  }
  int64_t count = 0;
  RHO_FOR_POINTS(at, rows) {
    double *const *row = bricks->rows[at[2] * bricks->counts[1] + at[1]];
    for (int64_t x = owner->low[0] / bricks->size[0]; row && x * bricks->size[0] < owner->high[0];
         x++) {
      if (!row[x])
        continue;
      const rho_box box = brick_box(bricks, (int64_t[]){x, at[1], at[2]}),
                    part = rho_box_overlap(&box, owner);
      if (records)
        copy_part(bricks, &box, row[x], &part, records + count);
      count += HEADER + bricks->channels * (int64_t)rho_box_volume(&part);
    }
  }
  return count;
}

static void release_bricks(const rho_remote_bricks *bricks) {
  for (int64_t row = 0; row < bricks->counts[1] * bricks->counts[2]; row++) {
    for (int64_t x = 0; bricks->rows[row] && x < bricks->counts[0]; x++)
      rho_release(bricks->context, bricks->rows[row][x]);
    rho_release(bricks->context, (void *)bricks->rows[row]);
    bricks->rows[row] = NULL;
  }
}

/* Returns the next record. */
static const double *add_record(const rho_remote_bricks *bricks, const double *record,
                                double *const *sums) {
  const rho_box *own = bricks->owners + bricks->context->rank;
  rho_box part;
  memcpy(&part, record, sizeof part);
  record += HEADER;
  for (int channel = 0; channel < bricks->channels; channel++)
    for (int64_t z = part.low[2]; z < part.high[2]; z++)
      for (int64_t y = part.low[1]; y < part.high[1]; y++, record += rho_box_size(&part, 0))
        rho_add_row(sums[channel] + rho_box_offset(own, part.low[0], y, z), record,
                    rho_box_size(&part, 0));
  return record;
}

rho_status rho_remote_bricks_send(rho_remote_bricks *bricks, double *const *sums) {
  rho_context *context = bricks->context;
  rho_message_buffer sent = {0}, received;
  RHO_NEW(context, sent.first, context->ranks + 2);
  for (int rank = 0; rank < context->ranks; rank++)
    if (rank != context->rank && !rho_box_is_empty(&bricks->owners[rank]))
      sent.first[rank + 2] = pack_for(bricks, &bricks->owners[rank], NULL);
  RHO_TRY(rho_buffer_lay_out(context, sizeof(double), &sent));
  for (int rank = 0; rank < context->ranks; rank++)
    if (sent.first[rank + 2] > sent.first[rank + 1])
      sent.first[rank + 1] +=
          pack_for(bricks, &bricks->owners[rank], (double *)sent.items + sent.first[rank + 1]);
  release_bricks(bricks);
  RHO_TRY(rho_exchange(context, sizeof(double), &sent, &received));
  rho_buffer_release(context, &sent);
  for (const double *record = received.items;
       record < (const double *)received.items + received.count;)
    record = add_record(bricks, record, sums);
  rho_buffer_release(context, &received);
  return RHO_OK;
}
