#include "core/sink.h"

#include <sched.h>
#include <string.h>

enum { LOCKS = 1024, ROW_PADDING = 8 };

void rho_canvas_wipe(const rho_canvas *canvas, const rho_box *box, int channels) {
  const int64_t length = (rho_box_size(box, 1) - 1) * canvas->row + rho_box_size(box, 0);
  for (int channel = 0; channel < channels; channel++)
    for (int64_t z = 0; z < rho_box_size(box, 2); z++)
      memset(rho_canvas_row(canvas, 0, z) + channel * canvas->channel, 0,
             (size_t)length * sizeof(double));
}

/* The largest part of `box` that lies on one side of `other`. */
static rho_box keep_clear_of(const rho_box *box, const rho_box *other) {
  const rho_box both = rho_box_overlap(box, other);
  if (rho_box_is_empty(&both))
    return *box;
  rho_box largest = {0};
  for (int axis = 0; axis < 3; axis++) {
    rho_box sides[2] = {*box, *box};
    sides[0].high[axis] = both.low[axis];
    sides[1].low[axis] = both.high[axis];
    for (int i = 0; i < 2; i++)
      largest = rho_box_volume(&sides[i]) > rho_box_volume(&largest) ? sides[i] : largest;
  }
  return largest;
}

rho_status rho_sink_open(rho_context *context, const int64_t size[3], const bool collapsed[3],
                         const rho_box *own, int channels, rho_sink *sink) {
  static const int64_t volume_tile[3] = {128, 90, 90}, image_tile[3] = {640, 640, 1};
  *sink = (rho_sink){.context = context, .channels = channels, .own = *own, .unshared = *own};
  const bool is_image = size[2] == 1;
  for (int axis = 0; axis < 3; axis++) {
    sink->whole.high[axis] = size[axis];
    sink->collapsed[axis] = collapsed[axis];
    sink->tile_size[axis] = rho_min_index(size[axis], (is_image ? image_tile : volume_tile)[axis]);
    const int64_t points = collapsed[axis] ? 1 : size[axis];
    sink->brick_size[axis] = rho_min_index(points, is_image ? 32 : 16);
    sink->brick_counts[axis] = rho_divide_up(points, sink->brick_size[axis]);
  }
  RHO_NEW(context, sink->sums, channels);
  for (int channel = 0; channel < channels; channel++)
    RHO_NEW(context, sink->sums[channel], (int64_t)rho_box_volume(own));
  RHO_NEW(context, sink->tiles, (int64_t)context->threads * RHO_TILES_PER_THREAD);
  RHO_NEW(context, sink->locks, LOCKS);
  if (context->ranks > 1)
    RHO_NEW(context, sink->brick_rows, sink->brick_counts[1] * sink->brick_counts[2]);
  RHO_TRY(rho_gather(context, sizeof *own, own, 1, &sink->owners));
  for (int rank = 0; rank < context->ranks; rank++)
    if (rank != context->rank)
      sink->unshared = keep_clear_of(&sink->unshared, (const rho_box *)sink->owners.items + rank);
  return RHO_OK;
}

static int64_t brick_points(const rho_sink *sink) {
  return sink->brick_size[0] * sink->brick_size[1] * sink->brick_size[2];
}

static rho_box brick_box(const rho_sink *sink, const int64_t brick[3]) {
  rho_box box;
  for (int axis = 0; axis < 3; axis++) {
    box.low[axis] = brick[axis] * sink->brick_size[axis];
    box.high[axis] = box.low[axis] + sink->brick_size[axis];
  }
  return box;
}

static void add_row(double *restrict to, const double *restrict from, int64_t count) {
#pragma omp simd
  for (int64_t i = 0; i < count; i++)
    to[i] += from[i];
}

/* Adds the points from `low` up to `high` of row (y, z) to the bricks. `row` starts at `low`. */
static rho_status add_to_bricks(rho_sink *sink, int channel, const double *row, int64_t low,
                                int64_t high, int64_t y, int64_t z) {
  int64_t brick[3] = {low / sink->brick_size[0], y / sink->brick_size[1], z / sink->brick_size[2]};
  double ***bricks = &sink->brick_rows[brick[2] * sink->brick_counts[1] + brick[1]];
  if (!*bricks)
    RHO_NEW(sink->context, *bricks, sink->brick_counts[0]);
  for (int64_t x = low; x < high; brick[0]++) {
    const rho_box box = brick_box(sink, brick);
    const int64_t end = rho_min_index(high, box.high[0]);
    double **values = &(*bricks)[brick[0]];
    if (!*values)
      RHO_NEW(sink->context, *values, sink->channels * brick_points(sink));
    add_row(*values + channel * brick_points(sink) + rho_box_offset(&box, x, y, z), row + (x - low),
            end - x);
    x = end;
  }
  return RHO_OK;
}

static rho_status keep_for_others(rho_sink *sink, int channel, const double *row,
                                  const rho_box *line) {
  const int64_t low = line->low[0], high = line->high[0], y = line->low[1], z = line->low[2];
  const rho_box spared = rho_box_overlap(line, &sink->unshared);
  if (rho_box_is_empty(&spared))
    return add_to_bricks(sink, channel, row, low, high, y, z);
  RHO_TRY(add_to_bricks(sink, channel, row, low, spared.low[0], y, z));
  return add_to_bricks(sink, channel, row + (spared.high[0] - low), spared.high[0], high, y, z);
}

static rho_status add_to_grid(rho_sink *sink, int channel, const double *row, int64_t low,
                              int64_t high, int64_t y, int64_t z) {
  const rho_box line = {{low, y, z}, {high, y + 1, z + 1}},
                part = rho_box_overlap(&line, &sink->own);
  if (sink->brick_rows && !rho_box_holds(&sink->unshared, &line))
    RHO_TRY(keep_for_others(sink, channel, row, &line));
  if (rho_box_is_empty(&part))
    return RHO_OK;
  double *to = sink->sums[channel] + rho_box_offset(&sink->own, part.low[0], y, z);
  /* Rows are too short for the processor to foresee the next ones. */
  for (int64_t x = 0; x < rho_box_size(&part, 0) && y + 2 < sink->own.high[1]; x += 8)
    __builtin_prefetch(to + 2 * rho_box_size(&sink->own, 0) + x, 1);
  add_row(to, row + (part.low[0] - low), rho_box_size(&part, 0));
  return RHO_OK;
}

static bool is_blank(const double *row, int64_t count) {
  double size = 0;
#pragma omp simd reduction(+ : size) simdlen(8)
  for (int64_t i = 0; i < count; i++)
    size += fabs(row[i]);
  return size == 0;
}

static rho_status add_canvas_row(rho_sink *sink, int channel, const double *row, const rho_box *box,
                                 int64_t y, int64_t z, long double *total) {
  const int64_t low = box->low[0], count = rho_box_size(box, 0);
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
  for (int64_t i = 0; i < count; i++)
    sum += row[i];
  if (sum == 0 && is_blank(row, count))
    return RHO_OK;
  if (channel == 0)
    *total += sum;
  const int64_t sink_y = sink->collapsed[1] ? 0 : y;
  return sink->collapsed[0] ? add_to_grid(sink, channel, &sum, 0, 1, sink_y, z)
                            : add_to_grid(sink, channel, row, low, low + count, sink_y, z);
}

/* A lock guards one row of bricks. */
rho_status rho_sink_add(rho_sink *sink, const rho_canvas *canvas, const rho_box *box, bool wipe) {
  const int64_t *step = sink->brick_size;
  rho_status status = RHO_OK;
  long double total = 0;
  for (int64_t z = box->low[2]; z < box->high[2]; z++)
    for (int64_t y = box->low[1]; y < box->high[1] && status == RHO_OK;) {
      const int64_t band = y / step[1], end = rho_min_index((band + 1) * step[1], box->high[1]);
      int *lock = &sink->locks[(z / step[2] * 37 + (sink->collapsed[1] ? 0 : band)) % LOCKS];
      while (__atomic_exchange_n(lock, 1, __ATOMIC_ACQUIRE))
        sched_yield();
      for (; y < end; y++)
        for (int channel = 0; channel < sink->channels && status == RHO_OK; channel++) {
          double *row =
              rho_canvas_row(canvas, y - box->low[1], z - box->low[2]) + channel * canvas->channel;
          status = add_canvas_row(sink, channel, row, box, y, z, &total);
          if (wipe)
            memset(row, 0, (size_t)rho_box_size(box, 0) * sizeof *row);
        }
      __atomic_store_n(lock, 0, __ATOMIC_RELEASE);
    }
#pragma omp critical(rho_sink_total)
  sink->total += total;
  return status;
}

static rho_status empty_tile(rho_sink *sink, rho_tile *tile) {
  if (rho_box_is_empty(&tile->painted))
    return RHO_OK;
  const rho_canvas canvas = rho_canvas_within(&tile->canvas, &tile->covered, &tile->painted);
  return rho_sink_add(sink, &canvas, &tile->painted, true);
}

rho_status rho_tile_move(rho_sink *sink, rho_tile *tile, const rho_box *box) {
  const int64_t *size = sink->tile_size;
  if (!tile->canvas.values) {
    tile->canvas.row = size[0] + ROW_PADDING;
    tile->canvas.plane = tile->canvas.row * size[1];
    tile->canvas.channel = tile->canvas.plane * size[2];
    RHO_NEW(sink->context, tile->canvas.values, tile->canvas.channel * sink->channels);
  }
  RHO_TRY(empty_tile(sink, tile));
  for (int axis = 0; axis < 3; axis++) {
    const int64_t centred = box->low[axis] - (size[axis] - rho_box_size(box, axis)) / 2;
    tile->covered.low[axis] = rho_clamp_index(centred, 0, sink->whole.high[axis] - size[axis]);
    tile->covered.high[axis] = tile->covered.low[axis] + size[axis];
  }
  tile->painted = *box;
  return rho_poll(sink->context);
}

static rho_status empty_last_tile(void *data, int64_t task, int thread) {
  (void)thread;
  rho_sink *sink = data;
  RHO_TRY(empty_tile(sink, &sink->tiles[task]));
  rho_release(sink->context, sink->tiles[task].canvas.values);
  return RHO_OK;
}

static void add_brick(rho_sink *sink, const int64_t brick[3], const double *values) {
  const rho_box box = brick_box(sink, brick), part = rho_box_overlap(&box, &sink->own);
  for (int channel = 0; channel < sink->channels; channel++, values += brick_points(sink))
    for (int64_t z = part.low[2]; z < part.high[2]; z++)
      for (int64_t y = part.low[1]; y < part.high[1]; y++)
        add_row(sink->sums[channel] + rho_box_offset(&sink->own, part.low[0], y, z),
                values + rho_box_offset(&box, part.low[0], y, z), rho_box_size(&part, 0));
}

/* A brick's three indices, then its values. */
static size_t letter_size(const rho_sink *sink) {
  return sizeof(double) * (size_t)(3 + sink->channels * brick_points(sink));
}

/* Advances the cursors of the brick's owners, and copies it there if there are `letters`. */
static void post_brick(const rho_sink *sink, const int64_t brick[3], const double *values,
                       int64_t *cursors, char *letters) {
  const rho_box box = brick_box(sink, brick), *owners = sink->owners.items;
  for (int rank = 0; rank < sink->context->ranks; rank++) {
    const rho_box part = rho_box_overlap(&box, &owners[rank]);
    if (rho_box_is_empty(&part) || rank == sink->context->rank)
      continue;
    const size_t at = (size_t)cursors[rank]++ * letter_size(sink), head = 3 * sizeof *brick;
    if (letters) {
      memcpy(letters + at, brick, head);
      memcpy(letters + at + head, values, letter_size(sink) - head);
    }
  }
}

static void post_bricks(rho_sink *sink, int64_t *cursors, char *letters) {
  for (int64_t row = 0; row < sink->brick_counts[1] * sink->brick_counts[2]; row++)
    for (int64_t x = 0; sink->brick_rows[row] && x < sink->brick_counts[0]; x++) {
      const int64_t brick[3] = {x, row % sink->brick_counts[1], row / sink->brick_counts[1]};
      double *values = sink->brick_rows[row][x];
      if (values)
        post_brick(sink, brick, values, cursors, letters);
      if (letters)
        rho_release(sink->context, values);
    }
}

static rho_status send_bricks(rho_sink *sink) {
  rho_context *context = sink->context;
  rho_parcel sent = {0}, received;
  RHO_NEW(context, sent.first, context->ranks + 2);
  post_bricks(sink, sent.first + 2, NULL);
  RHO_TRY(rho_parcel_lay_out(context, letter_size(sink), &sent));
  post_bricks(sink, sent.first + 1, sent.items);
  RHO_TRY(rho_exchange(context, letter_size(sink), &sent, &received));
  rho_parcel_release(context, &sent);
  for (int64_t i = 0; i < received.count; i++) {
    const int64_t *letter =
        (const int64_t *)((const char *)received.items + (size_t)i * letter_size(sink));
    add_brick(sink, letter, (const double *)(letter + 3));
  }
  rho_parcel_release(context, &received);
  return RHO_OK;
}

rho_status rho_sink_close(rho_sink *sink, double *total) {
  const int tiles = sink->context->threads * RHO_TILES_PER_THREAD;
  RHO_TRY(rho_run_tasks(sink->context, tiles, empty_last_tile, sink));
  *total = (double)sink->total;
  if (sink->brick_rows)
    RHO_TRY(send_bricks(sink));
  return rho_reduce(sink->context, RHO_SUM, total, 1);
}
