/* Reads a plot's cells in batches, as groups with the disks around them. */
#include "poisson/gather.h"
#include "poisson/volley.h"

/* From the first of these dimensions on, most disks around a bucket are far from all of its cells,
 * and from the second, most of the rest are far from any one. */
enum { NARROWING_FROM = 3, GROUPING_FROM = 4, SPARE_DISKS = 1736 };

/* What has been read for the next volley. As a local, it can stay in registers. */
typedef struct batch {
  rho_volley *volley;
  rho_parents *cells;
  int64_t groups, parents;
  double *lists; /* their end */
} batch;

RHO_INLINE void start_group(rho_gatherer *near, int axes, const rho_bucket *bucket, rho_cells cells,
                            batch *read) {
  rho_group *group = &read->volley->groups[read->groups];
  const double key = group->key = bucket->key;
  const int64_t stride = read->volley->stride;
  group->meets_boundary = bucket->meets_boundary;
  for (int axis = 0; axis < axes; axis++)
    group->corner[axis] = rho_corner_of(near, key, axis);
  const int64_t count = axes < NARROWING_FROM
                            ? rho_gather_disks(near, axes, key, read->lists, stride)
                            : rho_narrow_disks(near, axes, cells, read->lists, stride);
  read->volley->disks[read->groups++] = (rho_disks){read->lists, read->lists + count};
  read->lists +=
      (rho_max_index(count, 1) + rho_disks_at_once(axes) - 1) & -(int64_t)rho_disks_at_once(axes);
}

RHO_INLINE void read_ancestor(const rho_gatherer *near, int axes, int bytes, const uint8_t *cell,
                              uint32_t *ancestor) {
  rho_read_cell(axes, bytes, cell, ancestor);
  for (int axis = 0; axis < axes; axis++)
    ancestor[axis] >>=
        near->round.levels[axis] - near->round.halved[axis] - near->sampler->grouping[axis];
}

/* How many of `count` cells, from the first on, have the same ancestor. */
RHO_INLINE int64_t count_kin(const rho_gatherer *near, int axes, int bytes, const uint8_t *cells,
                             int64_t count) {
  uint32_t ancestor[RHO_MOST_AXES];
  read_ancestor(near, axes, bytes, cells, ancestor);
  for (int64_t kin = 1; kin < count; kin++) {
    uint32_t other[RHO_MOST_AXES], differences = 0;
    read_ancestor(near, axes, bytes, cells + kin * axes * bytes, other);
    for (int axis = 0; axis < axes; axis++)
      differences |= other[axis] ^ ancestor[axis];
    if (differences)
      return kin;
  }
  return count;
}

/* Makes a group of the first of `count` cells that can share one, and returns their number. */
RHO_INLINE int64_t read_group(rho_gatherer *near, int axes, const rho_bucket *bucket,
                              rho_cells cells, batch *read) {
  cells.count = rho_min_index(cells.count, RHO_PARENTS - read->parents);
  if (axes >= GROUPING_FROM)
    cells.count = count_kin(near, axes, cells.bytes, cells.first, cells.count);
  const int number = (int)read->groups, each = axes * cells.bytes;
  start_group(near, axes, bucket, cells, read);
  rho_copy_cells(read->cells->written + read->parents * each, cells.first, cells.count * each);
  memset(read->cells->group_of + read->parents, number, RHO_COPIED_AT_ONCE);
  if (cells.count > RHO_COPIED_AT_ONCE)
    memset(read->cells->group_of + read->parents, number, (size_t)cells.count);
  read->parents += cells.count;
  return cells.count;
}

RHO_INLINE rho_status flush(rho_gatherer *near, batch *read) {
  read->cells->count = (int)read->parents;
  read->volley->group_count = (int)read->groups;
  *read = (batch){read->volley, read->cells, .lists = near->hand->lists.items};
  return RHO_VARIANT(rho_halve_parents)(read->cells);
}

RHO_INLINE rho_status read_stream(rho_gatherer *near, int axes, int bytes, const rho_plot *plot,
                                  rho_parents *parents) {
  batch read = {near->hand->volley, parents, .lists = near->hand->lists.items};
  const double *full = read.lists + SPARE_DISKS;
  for (const uint8_t *from = plot->stream, *last = from + plot->stream_size; from < last;) {
    const rho_bucket *bucket = (const rho_bucket *)from;
    from += sizeof *bucket;
    if (bucket->key >= near->row_end)
      rho_move_to_row(near, bucket->key);
    if (axes >= NARROWING_FROM)
      near->around =
          rho_gather_disks(near, axes, bucket->key, near->hand->around.items, near->most_disks);
    int64_t left = bucket->cells;
    do {
      if (read.parents == RHO_PARENTS || read.lists > full)
        RHO_TRY(flush(near, &read));
      const int64_t taken = read_group(near, axes, bucket, (rho_cells){from, bytes, left}, &read);
      from += taken * axes * bytes;
      left -= taken;
    } while (__builtin_expect(left > 0, axes >= GROUPING_FROM));
  }
  return flush(near, &read);
}

RHO_INLINE rho_status play_plot(rho_gatherer *near, int axes, const rho_plot *plot,
                                rho_parents *parents) {
  return near->round.bytes_before == 1 ? read_stream(near, axes, 1, plot, parents)
                                       : read_stream(near, axes, 4, plot, parents);
}

/* In the first round on a box, each bucket is one cell, which stays, and there are no disks. */
RHO_INLINE rho_status open_play(rho_gatherer *near, int axes, const rho_plot *plot) {
  rho_volley *volley = near->hand->volley;
  for (int64_t first = 0; first < plot->cells; first += RHO_PARENTS) {
    const int count = volley->group_count = volley->cell_count =
        (int)rho_min_index(RHO_PARENTS, plot->cells - first);
    for (int i = 0; i < count; i++) {
      rho_group *group = &volley->groups[i];
      volley->group[i] = i;
      volley->key[i] = group->key =
          ((const rho_bucket *)(plot->stream + (first + i) * (sizeof(rho_bucket) + axes)))->key;
      if (group->key >= near->row_end)
        rho_move_to_row(near, group->key);
      for (int axis = 0; axis < axes; axis++)
        group->corner[axis] = rho_corner_of(near, group->key, axis);
    }
    memset(volley->ordinal, 0, (size_t)count * sizeof(double));
    for (int axis = 0; axis < axes; axis++)
      memset(volley->at[axis], 0, (size_t)count * sizeof(double));
    RHO_TRY(RHO_VARIANT(rho_throw_volley)(near->sampler, near->hand));
  }
  return RHO_OK;
}

static rho_status equip(const rho_gatherer *near, rho_hand *hand) {
  rho_context *context = near->sampler->context;
  RHO_NEW(context, hand->volley, 1);
  for (unsigned byte = 0; byte < 1 << RHO_SIBLINGS; byte++)
    for (unsigned left = byte, i = 0; left; left &= left - 1)
      hand->volley->set_bits[byte][i++] = (uint32_t)__builtin_ctz(left);
  hand->volley->stride = rho_whole_vectors(near->most_disks) + SPARE_DISKS;
  RHO_RESERVE(context, hand->lists, near->sampler->board.axes * hand->volley->stride);
  RHO_RESERVE(context, hand->around, near->sampler->board.axes * near->most_disks);
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_throw_darts)(void *data, int64_t task, int thread) {
  const rho_sampler *sampler = data;
  rho_plot *plot = &sampler->plots[task];
  rho_hand *hand = &sampler->hands[thread];
  const int axes = sampler->board.axes;
  if (plot->cells == 0)
    return RHO_OK;
  rho_gatherer near = {sampler,
                       hand,
                       sampler->round,
                       rho_square(sampler->board.radius),
                       .most_disks = rho_most_disks(&sampler->board),
                       .points = {{sampler->points[0]}, {sampler->points[1]}}};
  if (!hand->volley)
    RHO_TRY(equip(&near, hand));
  hand->stream.count = hand->thrown.count = 0;
  if (near.round.number == 0 && !sampler->solid) {
    RHO_TRY(RHO_FOR_AXES(axes, open_play, &near, plot));
  } else {
    rho_parents parents = {sampler, hand, .written_key = -1};
    const int64_t buckets = (plot->stream_size - plot->cells * axes * near.round.bytes_before) /
                            (int64_t)sizeof(rho_bucket);
    RHO_TRY(rho_rows_open(sampler, plot, buckets, hand, &near.points[0]));
    RHO_TRY(RHO_FOR_AXES(axes, play_plot, &near, plot, &parents));
    plot->cells = parents.cells;
    RHO_TRY(rho_keep_cells(sampler->context, hand, plot));
  }
  return rho_keep_darts(sampler->context, axes, hand, plot);
}
