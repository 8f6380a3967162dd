/* One round's work on a bucket: list the disks around it, and halve its cells. */
#include "poisson/volley.h"

/* From this dimension on, most disks around a bucket are far from any one of its cells. */
enum { GROUPING_FROM = 4, PADDING = 8 };
static const double FAR_AWAY = 1e100;

typedef struct turn {
  const rho_sampler *sampler;
  rho_hand *hand;
  rho_round round;
  rho_sorted points[2];
  double squared_radius;
  double key, row_start, row_end, corner[RHO_MOST_AXES]; /* of the bucket, and its row's keys */
  int64_t most_disks, listed, around; /* of one bucket, in the hand's `lists`, in its `around` */
  int64_t cursors[2][RHO_MOST_ROWS];
  int parent_count;
  struct rho_cell_in_volley parents[RHO_PARENTS];
  bool is_on_boundary[RHO_PARENTS];
  double written_key; /* of the last bucket in the new stream, whose header is at `header` */
  int64_t header, cells;
} turn;

/* A bucket's disks, padded; balls of half the radius around their centres do not overlap. */
static int64_t most_disks(const rho_board *board) {
  double room = tgamma(0.5 * board->axes + 1) / pow(0.25 * RHO_PI, 0.5 * board->axes);
  for (int axis = 0; axis < board->axes; axis++)
    room *= 3 * board->side[axis] / board->radius + 1;
  return (int64_t)room + 2 * PADDING;
}

RHO_INLINE int64_t pad(int axes, double *x, int64_t count) {
  for (int i = 0; i < PADDING; i += RHO_LANES)
    rho_store(x + count + i, rho_splat(FAR_AWAY));
  /* In two dimensions nearly all lists then have one length, which makes their loops predictable.
   */
  return axes == 2 ? (count + PADDING - 1) / PADDING * PADDING : count;
}

RHO_INLINE int64_t gather(turn *t, int axes, double *x, int64_t stride) {
  double corner[RHO_MOST_AXES];
  for (int axis = 0; axis < axes; axis++)
    corner[axis] = t->corner[axis];
  const double key = t->key;
  const rho_board *board = &t->sampler->board;
  int64_t count = 0;
  for (int tier = 0; tier < 2; tier++) {
    const rho_sorted *set = &t->points[tier];
    for (int row = 0; row < board->row_count && set->count > 0; row++) {
      const double middle = key + board->rows[row];
      int64_t at = t->cursors[tier][row] = rho_seek_key(set, t->cursors[tier][row], middle - 1);
      do {
        for (int axis = 0; axis < axes; axis++)
          rho_store(x + axis * stride + count,
                    rho_load(set->columns[1 + axis] + at) - corner[axis]);
        count +=
            __builtin_popcount(rho_less(rho_load(set->columns[0] + at), rho_splat(middle + 2)));
        at += RHO_LANES;
      } while (set->columns[0][at] < middle + 2);
    }
  }
  return pad(axes, x, count);
}

/* Copies those of the bucket's disks that meet the cell `ancestor`. */
RHO_INLINE int64_t narrow_down(const turn *t, int axes, const uint32_t *ancestor, double *x,
                               int64_t stride) {
  const double *around = t->hand->around.items;
  double centre[RHO_MOST_AXES], half[RHO_MOST_AXES];
  for (int axis = 0; axis < axes; axis++) {
    half[axis] = t->sampler->board.side[axis] / (double)(2U << t->sampler->grouping[axis]);
    centre[axis] = (2.0 * ancestor[axis] + 1) * half[axis];
  }
  int64_t count = 0;
  for (int64_t i = 0; i < t->around; i += RHO_LANES) {
    rho_vector squared = rho_splat(0);
    for (int axis = 0; axis < axes; axis++) {
      const rho_vector gap = rho_vmax(
          rho_vabs(rho_load(around + axis * t->most_disks + i) - centre[axis]) - half[axis],
          rho_splat(0));
      squared += gap * gap;
    }
    for (unsigned lanes = rho_less(squared, rho_splat(t->squared_radius)); lanes;
         lanes &= lanes - 1, count++)
      for (int axis = 0; axis < axes; axis++)
        x[axis * stride + count] = around[axis * t->most_disks + i + __builtin_ctz(lanes)];
  }
  return pad(axes, x, count);
}

/* Clears the bits of the children that are outside the solid. */
static unsigned keep_inside(const turn *t, const uint32_t *cell, unsigned open, rho_group *group) {
  for (unsigned left = open; left; left &= left - 1) {
    const unsigned child = (unsigned)__builtin_ctz(left);
    double corner[3] = {0};
    for (int axis = 0; axis < t->sampler->solid->axes; axis++)
      corner[axis] = group->corner[axis] +
                     rho_child_coordinate(&t->round, axis, cell[axis], child) * t->round.side[axis];
    const rho_side side = rho_solid_side(t->sampler->solid, corner, t->round.side);
    open ^= (unsigned)(side == RHO_OUTSIDE) << child;
    group->meets_boundary |= side == RHO_ON_BOUNDARY;
  }
  return open;
}

/* Writes the open children to the stream, under a header that a bucket gets with its first. */
RHO_INLINE void add_children(turn *t, int axes, const struct rho_cell_in_volley *parent,
                             unsigned open) {
  rho_volley *volley = t->hand->volley;
  const rho_group *group = &volley->groups[parent->group];
  const int bytes = t->round.bytes;
  const bool is_new = group->key != t->written_key;
  uint8_t *stream = t->hand->stream.items;
  int64_t end = t->hand->stream.count;
  t->header = is_new ? end : t->header;
  t->written_key = group->key;
  end += is_new * (int64_t)sizeof(rho_bucket);
  rho_bucket *bucket = (rho_bucket *)(stream + t->header);
  uint32_t count = is_new ? 0 : bucket->cells;
  const bool meets_boundary =
      group->meets_boundary |
      (!is_new & (stream[t->header + offsetof(rho_bucket, meets_boundary)] != 0));
  struct rho_cell_in_volley *next = &volley->cells[volley->cell_count];
  volley->cell_count += __builtin_popcount(open);
  for (; open; open &= open - 1, next++, end += axes * bytes) {
    uint32_t child[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++)
      next->at[axis] = child[axis] =
          rho_child_coordinate(&t->round, axis, parent->at[axis], (unsigned)__builtin_ctz(open));
    next->group = parent->group;
    next->ordinal = count++;
    rho_write_cell(axes, bytes, child, stream + end);
  }
  *bucket = (rho_bucket){group->key, count, meets_boundary};
  t->hand->stream.count = end;
}

/* All parents are tested before any result is branched on, so that their tests overlap. */
RHO_INLINE rho_status flush(turn *t, int axes) {
  rho_hand *hand = t->hand;
  rho_volley *volley = hand->volley;
  const rho_round round = t->round;
  unsigned open[RHO_PARENTS];
  for (int i = 0; i < t->parent_count; i++)
    open[i] = rho_open_children(&round, t->squared_radius, axes,
                                rho_disks_of(hand, &volley->groups[t->parents[i].group]),
                                t->parents[i].at);
  RHO_RESERVE(t->sampler->context, hand->stream,
              hand->stream.count + RHO_VOLLEY_ROOM * (int64_t)(sizeof(rho_bucket) +
                                                               sizeof(uint32_t) * RHO_MOST_AXES));
  int kept[RHO_PARENTS], count = 0;
  for (int i = 0; i < t->parent_count; i++) {
    rho_group *group = &volley->groups[t->parents[i].group];
    if (t->is_on_boundary[i])
      open[i] = keep_inside(t, t->parents[i].at, open[i], group);
    kept[count] = i;
    count += open[i] != 0;
  }
  for (int k = 0; k < count; k++)
    add_children(t, axes, &t->parents[kept[k]], open[kept[k]]);
  t->cells += volley->cell_count;
  RHO_TRY(RHO_VARIANT(rho_throw_volley)(t->sampler, hand));
  t->listed = t->parent_count = volley->group_count = volley->cell_count = 0;
  return RHO_OK;
}

RHO_INLINE void start_group(turn *t, int axes, const uint32_t *ancestor) {
  rho_volley *volley = t->hand->volley;
  rho_group *group = &volley->groups[volley->group_count++];
  double *x = t->hand->lists.items + t->listed;
  group->key = t->key;
  for (int axis = 0; axis < axes; axis++)
    group->corner[axis] = t->corner[axis];
  group->meets_boundary = false;
  group->first_disk = t->listed;
  group->disk_count = axes < GROUPING_FROM ? gather(t, axes, x, volley->stride)
                                           : narrow_down(t, axes, ancestor, x, volley->stride);
  t->listed += rho_whole_vectors(group->disk_count);
}

/* Along a row of buckets only one coordinate changes. */
RHO_INLINE void move_to(turn *t, int axes, double key) {
  const rho_board *board = &t->sampler->board;
  const int along = board->order[0];
  t->key = key;
  if (key < t->row_end) {
    t->corner[along] = (key - t->row_start) * board->side[along];
    return;
  }
  rho_bucket_corner(board, axes, key, t->corner);
  t->row_start = key - rint(t->corner[along] / board->side[along]);
  t->row_end = t->row_start + (double)board->counts[along];
}

RHO_INLINE rho_status read_bucket(turn *t, int axes, const rho_bucket *bucket) {
  const rho_volley *volley = t->hand->volley;
  const int bytes = t->round.bytes_before;
  move_to(t, axes, bucket->key);
  if (axes >= GROUPING_FROM)
    t->around = gather(t, axes, t->hand->around.items, t->most_disks);
  uint32_t cell[RHO_MOST_AXES] = {0}, ancestor[RHO_MOST_AXES] = {0};
  for (int64_t i = 0, count = bucket->cells; i < count; i++) {
    rho_read_cell(axes, bytes, (const uint8_t *)(bucket + 1) + i * axes * bytes, cell);
    bool is_new_group = i == 0;
    for (int axis = 0; axis < axes && axes >= GROUPING_FROM; axis++) {
      const uint32_t own = cell[axis] >> (t->round.levels[axis] - t->round.halved[axis] -
                                          t->sampler->grouping[axis]);
      is_new_group |= own != ancestor[axis];
      ancestor[axis] = own;
    }
    if (t->parent_count == RHO_PARENTS || t->listed + t->most_disks > volley->stride) {
      RHO_TRY(flush(t, axes));
      is_new_group = true;
    }
    if (is_new_group)
      start_group(t, axes, ancestor);
    t->is_on_boundary[t->parent_count] = bucket->meets_boundary;
    struct rho_cell_in_volley *parent = &t->parents[t->parent_count++];
    parent->group = (uint32_t)volley->group_count - 1;
    for (int axis = 0; axis < axes; axis++)
      parent->at[axis] = cell[axis];
  }
  return RHO_OK;
}

RHO_INLINE rho_status play_plot(turn *t, int axes, const rho_plot *plot) {
  for (const uint8_t *from = plot->stream; from < plot->stream + plot->stream_size;) {
    const rho_bucket *bucket = (const rho_bucket *)from;
    from += (int64_t)sizeof *bucket + (int64_t)bucket->cells * axes * t->round.bytes_before;
    RHO_TRY(read_bucket(t, axes, bucket));
  }
  return flush(t, axes);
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
            .written_key = -1};
  if (!hand->volley) {
    RHO_NEW(sampler->context, hand->volley, 1);
    hand->volley->stride = rho_whole_vectors(t.most_disks) + 1224;
    RHO_RESERVE(sampler->context, hand->lists, axes * hand->volley->stride);
    RHO_RESERVE(sampler->context, hand->around, axes * t.most_disks);
  }
  hand->stream.count = hand->thrown.count = 0;
  RHO_TRY(RHO_FOR_AXES(axes, play_plot, &t, plot));
  plot->cells = t.cells;
  return rho_keep_throws(sampler->context, axes, hand, plot);
}
