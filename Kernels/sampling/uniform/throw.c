/* Reads a partition's cells in batches, as groups with the disks around them. */
#include "base/invariants.h"
#include "sampling/uniform/dart_batch.h"
#include "sampling/uniform/many_axes/many_axes.h"

/* From this dimension on, most disks around a bucket are far from all of its cells. */
enum { NARROWING_FROM = 3 };
/* A batch ends once its lists have this many disks. In two dimensions that is a list of 8 for each
 * group, and 200 more for the few that are longer. */
enum { SPARE_DISKS = 8 * RHO_PARENTS + 200 };

/* What has been read for the next batch. As a local, it can stay in registers. */
typedef struct pending_cells {
  rho_dart_batch *batch;
  rho_parents *cells;
  int64_t groups, parents;
  double *lists; /* their end */
} pending_cells;

RHO_INLINE void start_group(rho_gatherer *near, int axes, const rho_bucket *bucket, rho_cells cells,
                            pending_cells *read) {
  rho_group *group = &read->batch->groups[read->groups];
  const double key = group->key = bucket->key;
  const int64_t stride = read->batch->stride;
  group->meets_boundary = bucket->meets_boundary;
  for (int axis = 0; axis < axes; axis++)
    group->corner[axis] = rho_corner_of(near, key, axis);
  const int64_t count = axes < NARROWING_FROM
                            ? rho_gather_disks(near, axes, key, read->lists, stride)
                            : rho_narrow_disks(near, axes, cells, read->lists, stride);
  RHO_ASSERT(read->lists + count + RHO_LANES <= near->workspace->lists.items + stride);
  read->batch->disks[read->groups++] = (rho_disks){read->lists, read->lists + count};
  read->lists +=
      (rho_max_index(count, 1) + rho_disks_at_once(axes) - 1) & -(int64_t)rho_disks_at_once(axes);
}

/* Makes a group of the first of `count` cells that fit, and returns their number. */
RHO_INLINE int64_t read_group(rho_gatherer *near, int axes, const rho_bucket *bucket,
                              rho_cells cells, pending_cells *read) {
  cells.count = rho_min_index(cells.count, RHO_PARENTS - read->parents);
  const int number = (int)read->groups, each = axes * cells.bytes;
  start_group(near, axes, bucket, cells, read);
  rho_copy_cells(read->cells->written + read->parents * each, cells.first, cells.count * each);
  memset(read->cells->group_of + read->parents, number, RHO_COPIED_AT_ONCE);
  if (cells.count > RHO_COPIED_AT_ONCE)
    memset(read->cells->group_of + read->parents, number, (size_t)cells.count);
  read->parents += cells.count;
  return cells.count;
}

RHO_INLINE rho_status flush(rho_gatherer *near, pending_cells *read) {
  read->cells->count = (int)read->parents;
  read->batch->group_count = (int)read->groups;
  *read = (pending_cells){read->batch, read->cells, .lists = near->workspace->lists.items};
  return RHO_VARIANT(rho_halve_parents)(read->cells);
}

RHO_INLINE rho_status read_stream(rho_gatherer *near, int axes, int bytes,
                                  const rho_partition *partition, rho_parents *parents) {
  pending_cells read = {near->workspace->batch, parents, .lists = near->workspace->lists.items};
  const double *full = read.lists + SPARE_DISKS;
  for (const uint8_t *from = partition->stream, *last = from + partition->stream_size;
       from < last;) {
    const rho_bucket *bucket = (const rho_bucket *)from;
    from += sizeof *bucket;
    if (bucket->key >= near->row_end)
      rho_move_to_row(near, bucket->key);
    if (axes >= NARROWING_FROM)
      near->around = rho_gather_disks(near, axes, bucket->key, near->workspace->around.items,
                                      near->most_disks);
    int64_t left = bucket->cells;
    do {
      if (read.parents == RHO_PARENTS || read.lists > full)
        RHO_TRY(flush(near, &read));
      const int64_t taken = read_group(near, axes, bucket, (rho_cells){from, bytes, left}, &read);
      from += taken * axes * bytes;
      left -= taken;
    } while (__builtin_expect(left > 0, false));
  }
  return flush(near, &read);
}

RHO_INLINE rho_status read_partition(rho_gatherer *near, int axes, const rho_partition *partition,
                                     rho_parents *parents) {
  return near->round.bytes_before == 1 ? read_stream(near, axes, 1, partition, parents)
                                       : read_stream(near, axes, 4, partition, parents);
}

/* In the first round on a plain box, each bucket is one cell, which stays, and there are no disks.
 */
RHO_INLINE rho_status throw_first_round(rho_gatherer *near, int axes,
                                        const rho_partition *partition) {
  rho_dart_batch *batch = near->workspace->batch;
  for (int64_t first = 0; first < partition->cells; first += RHO_PARENTS) {
    const int count = batch->group_count = batch->cell_count =
        (int)rho_min_index(RHO_PARENTS, partition->cells - first);
    for (int i = 0; i < count; i++) {
      rho_group *group = &batch->groups[i];
      batch->group[i] = i;
      batch->key[i] = group->key =
          ((const rho_bucket *)(partition->stream + (first + i) * (sizeof(rho_bucket) + axes)))
              ->key;
      if (group->key >= near->row_end)
        rho_move_to_row(near, group->key);
      for (int axis = 0; axis < axes; axis++)
        group->corner[axis] = rho_corner_of(near, group->key, axis);
    }
    memset(batch->ordinal, 0, (size_t)count * sizeof(double));
    for (int axis = 0; axis < axes; axis++)
      memset(batch->at[axis], 0, (size_t)count * sizeof(double));
    RHO_TRY(RHO_VARIANT(rho_throw_batch)(near->sampler, near->workspace));
  }
  return RHO_OK;
}

static rho_status open_workspace(const rho_gatherer *near, rho_sampling_workspace *workspace) {
  rho_context *context = near->sampler->context;
  RHO_NEW(context, workspace->batch, 1);
  for (unsigned byte = 0; byte < 1 << RHO_SIBLINGS; byte++)
    for (unsigned left = byte, i = 0; left; left &= left - 1)
      workspace->batch->set_bits[byte][i++] = (uint32_t)__builtin_ctz(left);
  workspace->batch->stride = rho_whole_vectors(near->most_disks) + SPARE_DISKS;
  RHO_RESERVE(context, workspace->lists, near->sampler->grid.axes * workspace->batch->stride);
  RHO_RESERVE(context, workspace->around, near->sampler->grid.axes * near->most_disks);
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_throw_darts)(void *data, int64_t task, int thread) {
  const rho_sampler *sampler = data;
  rho_partition *partition = &sampler->partitions[task];
  rho_sampling_workspace *workspace = &sampler->workspaces[thread];
  const int axes = sampler->grid.axes;
  if (partition->cells == 0)
    return RHO_OK;
  rho_gatherer near = {sampler,
                       workspace,
                       sampler->round,
                       rho_square(sampler->grid.radius),
                       .most_disks = rho_most_disks(&sampler->grid),
                       .points = {{sampler->points[0]}, {sampler->points[1]}}};
  if (!workspace->batch && axes < RHO_MANY_AXES)
    RHO_TRY(open_workspace(&near, workspace));
  workspace->stream.count = workspace->thrown.count = workspace->darts = 0;
  const int64_t buckets =
      (partition->stream_size - partition->cells * axes * near.round.bytes_before) /
      (int64_t)sizeof(rho_bucket);
  RHO_TRY(rho_rows_open(sampler, partition, buckets, workspace, &near.points[0]));
  if (axes >= RHO_MANY_AXES) {
    RHO_TRY(RHO_VARIANT(rho_throw_in_many_axes)(&near, partition));
    RHO_TRY(rho_keep_cells(sampler->context, workspace, partition));
  } else if (near.round.number == 0 && !rho_has_boundary(sampler) &&
             sampler->points[0].count == 0) {
    RHO_TRY(RHO_FOR_FEW_AXES(axes, throw_first_round, &near, partition));
  } else {
    rho_parents parents = {sampler, workspace, .written_key = -1};
    RHO_TRY(RHO_FOR_FEW_AXES(axes, read_partition, &near, partition, &parents));
    partition->cells = parents.cells;
    RHO_TRY(rho_keep_cells(sampler->context, workspace, partition));
  }
  return rho_keep_darts(sampler->context, axes, workspace, partition);
}
