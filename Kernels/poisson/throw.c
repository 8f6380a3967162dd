/* Reads a plot's cells in batches, and lists the disks around them. */
#include "poisson/volley.h"

/* From the first of these dimensions on, most disks around a bucket are far from all of its cells,
 * and from the second, most of the rest are far from any one. */
enum { NARROWING_FROM = 3, GROUPING_FROM = 4, PADDING = 8, SPARE_DISKS = 1736 };
static const double FAR_AWAY = 1e100;

typedef struct turn {
  const rho_sampler *sampler;
  rho_hand *hand;
  rho_round round;
  rho_sorted points[2];
  double squared_radius;
  /* The row of buckets: its keys, its first corner, and the step to the next. */
  double row_start, row_end, row_corner[RHO_MOST_AXES], step[RHO_MOST_AXES];
  int64_t most_disks, listed, around; /* of one bucket, in the hand's `lists`, in its `around` */
  int64_t cursors[2][RHO_MOST_ROWS];
  rho_parents parents;
} turn;

/* A bucket's disks, padded; balls of half the radius around their centres do not overlap. */
static int64_t most_disks(const rho_board *board) {
  double room = tgamma(0.5 * board->axes + 1) / pow(0.25 * RHO_PI, 0.5 * board->axes);
  for (int axis = 0; axis < board->axes; axis++)
    room *= 3 * board->side[axis] / board->radius + 1;
  return (int64_t)room + 2 * PADDING;
}

RHO_INLINE double corner_of(const turn *t, double key, int axis) {
  return t->row_corner[axis] + (key - t->row_start) * t->step[axis];
}

static void move_to_row(turn *t, double key) {
  const rho_board *board = &t->sampler->board;
  const int along = board->order[0];
  rho_bucket_corner(board, board->axes, key, t->row_corner);
  t->row_start = key - rint(t->row_corner[along] / board->side[along]);
  t->row_end = t->row_start + (double)board->counts[along];
  t->row_corner[along] = 0;
  t->step[along] = board->side[along];
}

RHO_INLINE int64_t pad(double *x, int64_t count) {
  for (int i = 0; i < PADDING; i += RHO_LANES)
    rho_store(x + count + i, rho_splat(FAR_AWAY));
  return count;
}

RHO_INLINE double *gather_from(turn *t, int axes, double key, int tier, double *x, int64_t stride) {
  const rho_board *board = &t->sampler->board;
  const rho_sorted *set = &t->points[tier];
  rho_vector corner[RHO_MOST_AXES];
  for (int axis = 0; axis < axes; axis++)
    corner[axis] = rho_splat(corner_of(t, key, axis));
  const double first = key - 1;
  RHO_UNROLL_ROWS
  for (int row = 0; row < rho_row_count(board, axes); row++) {
    const double low = first + board->rows[row], high = low + 3;
    int64_t at = t->cursors[tier][row] = rho_seek_key(set, t->cursors[tier][row], low);
    do {
      for (int axis = 0; axis < axes; axis++)
        rho_store(x + axis * stride, rho_load(set->columns[1 + axis] + at) - corner[axis]);
      x += __builtin_popcount(rho_less(rho_load(set->columns[0] + at), rho_splat(high)));
      at += RHO_LANES;
    } while (__builtin_expect(set->columns[0][at] < high, axes >= 4));
  }
  return x;
}

RHO_INLINE int64_t gather(turn *t, int axes, double key, double *x, int64_t stride) {
  double *end = x;
  if (t->points[0].count > 0)
    end = gather_from(t, axes, key, 0, end, stride);
  if (t->points[1].count > 0)
    end = gather_from(t, axes, key, 1, end, stride);
  return pad(x, end - x);
}

/* Cells as they are in the stream. */
typedef struct written {
  const uint8_t *first;
  int bytes; /* of a coordinate */
  int64_t count;
} written;

RHO_INLINE void box_around(const turn *t, int axes, written cells, double *low, double *high) {
  uint32_t least[RHO_MOST_AXES], most[RHO_MOST_AXES], cell[RHO_MOST_AXES];
  rho_read_cell(axes, cells.bytes, cells.first, least);
  rho_read_cell(axes, cells.bytes, cells.first, most);
  for (int64_t i = 1; i < cells.count; i++) {
    rho_read_cell(axes, cells.bytes, cells.first + i * axes * cells.bytes, cell);
    for (int axis = 0; axis < axes; axis++) {
      least[axis] = cell[axis] < least[axis] ? cell[axis] : least[axis];
      most[axis] = cell[axis] > most[axis] ? cell[axis] : most[axis];
    }
  }
  for (int axis = 0; axis < axes; axis++) {
    low[axis] = (least[axis] << t->round.halved[axis]) * t->round.side[axis];
    high[axis] = ((most[axis] + 1) << t->round.halved[axis]) * t->round.side[axis];
  }
}

/* Copies those of the bucket's disks that meet the box around the cells. */
RHO_INLINE int64_t narrow_down(const turn *t, int axes, written cells, double *x, int64_t stride) {
  const double *around = t->hand->around.items;
  const int64_t around_count = t->around, around_stride = t->most_disks;
  const rho_vector squared_radius = rho_splat(t->squared_radius);
  double low[RHO_MOST_AXES], high[RHO_MOST_AXES];
  box_around(t, axes, cells, low, high);
  int64_t count = 0;
  for (int64_t i = 0; i < around_count; i += RHO_LANES) {
    rho_vector squared = rho_splat(0), centre[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++) {
      centre[axis] = rho_load(around + axis * around_stride + i);
      const rho_vector gap =
          rho_vclamp(centre[axis], rho_splat(low[axis]), rho_splat(high[axis])) - centre[axis];
      squared = axis ? squared + gap * gap : gap * gap;
    }
    const unsigned near = rho_less(squared, squared_radius);
    for (int axis = 0; axis < axes; axis++)
      rho_store_chosen(x + axis * stride + count, near, centre[axis]);
    count += __builtin_popcount(near);
  }
  for (int axis = 0; axis < axes; axis++) /* What follows the chosen lanes may be no number. */
    rho_store(x + axis * stride + count, rho_splat(FAR_AWAY));
  return count;
}

RHO_INLINE rho_group *start_group(turn *t, int axes, double key, written cells) {
  rho_volley *volley = t->hand->volley;
  rho_group *group = &volley->groups[volley->group_count++];
  double *x = t->hand->lists.items + t->listed;
  group->key = key;
  for (int axis = 0; axis < axes; axis++)
    group->corner[axis] = corner_of(t, key, axis);
  group->disks = x;
  const int64_t count = axes < NARROWING_FROM ? gather(t, axes, key, x, volley->stride)
                                              : narrow_down(t, axes, cells, x, volley->stride);
  group->disk_count = (int32_t)count;
  t->listed += (count + rho_disks_at_once(axes) - 1) & -(int64_t)rho_disks_at_once(axes);
  return group;
}

RHO_INLINE void read_ancestor(const turn *t, int axes, int bytes, const uint8_t *cell,
                              uint32_t *ancestor) {
  rho_read_cell(axes, bytes, cell, ancestor);
  for (int axis = 0; axis < axes; axis++)
    ancestor[axis] >>= t->round.levels[axis] - t->round.halved[axis] - t->sampler->grouping[axis];
}

/* How many of `count` cells, from the first on, have the same ancestor. */
RHO_INLINE int64_t count_kin(const turn *t, int axes, int bytes, const uint8_t *cells,
                             int64_t count) {
  uint32_t ancestor[RHO_MOST_AXES];
  read_ancestor(t, axes, bytes, cells, ancestor);
  for (int64_t kin = 1; kin < count; kin++) {
    uint32_t other[RHO_MOST_AXES], differences = 0;
    read_ancestor(t, axes, bytes, cells + kin * axes * bytes, other);
    for (int axis = 0; axis < axes; axis++)
      differences |= other[axis] ^ ancestor[axis];
    if (differences)
      return kin;
  }
  return count;
}

/* Makes a group of the first of `count` cells that can share one, and returns their number. */
RHO_INLINE int64_t read_group(turn *t, int axes, int bytes, const rho_bucket *bucket,
                              const uint8_t *cells, int64_t count) {
  const int64_t first = t->parents.count;
  const int number = t->hand->volley->group_count;
  count = rho_min_index(count, RHO_PARENTS - first);
  if (axes >= GROUPING_FROM)
    count = count_kin(t, axes, bytes, cells, count);
  start_group(t, axes, bucket->key, (written){cells, bytes, count})->meets_boundary =
      bucket->meets_boundary;
  t->parents.count = (int)(first + count);
  /* Copying too much is faster than guessing where to stop. */
  for (int64_t i = 0; i < count; i += RHO_COPIED_AT_ONCE / (axes * bytes)) {
    memcpy(t->parents.written + (first + i) * axes * bytes, cells + i * axes * bytes,
           RHO_COPIED_AT_ONCE);
    memset(t->parents.group_of + first + i, number, RHO_COPIED_AT_ONCE / 2);
  }
  return count;
}

static rho_status flush(turn *t) {
  t->listed = 0;
  return RHO_VARIANT(rho_halve_parents)(&t->parents);
}

RHO_INLINE rho_status read_stream(turn *t, int axes, int bytes, const rho_plot *plot) {
  for (const uint8_t *from = plot->stream, *last = from + plot->stream_size; from < last;) {
    const rho_bucket *bucket = (const rho_bucket *)from;
    from += sizeof *bucket;
    if (bucket->key >= t->row_end)
      move_to_row(t, bucket->key);
    if (axes >= NARROWING_FROM)
      t->around = gather(t, axes, bucket->key, t->hand->around.items, t->most_disks);
    for (int64_t left = bucket->cells, taken; left > 0;
         left -= taken, from += taken * axes * bytes) {
      if (t->parents.count == RHO_PARENTS || t->listed > SPARE_DISKS)
        RHO_TRY(flush(t));
      taken = read_group(t, axes, bytes, bucket, from, left);
    }
  }
  return flush(t);
}

RHO_INLINE rho_status play_plot(turn *t, int axes, const rho_plot *plot) {
  return t->round.bytes_before == 1 ? read_stream(t, axes, 1, plot) : read_stream(t, axes, 4, plot);
}

static rho_status equip(const turn *t, rho_hand *hand) {
  rho_context *context = t->sampler->context;
  RHO_NEW(context, hand->volley, 1);
  for (unsigned byte = 0; byte < 1 << RHO_SIBLINGS; byte++)
    for (unsigned left = byte, i = 0; left; left &= left - 1)
      hand->volley->set_bits[byte][i++] = (uint16_t)__builtin_ctz(left);
  hand->volley->stride = rho_whole_vectors(t->most_disks) + SPARE_DISKS;
  RHO_RESERVE(context, hand->lists, t->sampler->board.axes * hand->volley->stride);
  RHO_RESERVE(context, hand->around, t->sampler->board.axes * t->most_disks);
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_throw_darts)(void *data, int64_t task, int thread) {
  const rho_sampler *sampler = data;
  rho_plot *plot = &sampler->plots[task];
  rho_hand *hand = &sampler->hands[thread];
  const int axes = sampler->board.axes;
  if (plot->cells == 0)
    return RHO_OK;
  turn t = {sampler,
            hand,
            sampler->round,
            {sampler->points[0], sampler->points[1]},
            rho_square(sampler->board.radius),
            .most_disks = most_disks(&sampler->board),
            .parents = {sampler, hand, .written_key = -1}};
  if (!hand->volley)
    RHO_TRY(equip(&t, hand));
  hand->stream.count = hand->thrown.count = 0;
  RHO_TRY(RHO_FOR_AXES(axes, play_plot, &t, plot));
  plot->cells = t.parents.cells;
  return rho_keep_throws(sampler->context, axes, hand, plot);
}
