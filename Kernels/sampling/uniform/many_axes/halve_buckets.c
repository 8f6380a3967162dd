#include "base/invariants.h"
#include "base/tasks.h"
#include "sampling/uniform/many_axes/bucket_work.h"

/* A list as short as the first is not worth narrowing for an ancestor. The queue is thrown once its
 * groups' lists have as many disks as the second. */
enum { SHORT_LIST = 48, QUEUED_DISKS = 768, CHILDREN = 1 << RHO_MOST_SPLITS };

enum { SPARSE_FROM = 6 };

/* Cells of the stream, and the box around them. */
typedef struct cells {
  const uint8_t *first, *end;
  rho_eight least, most;
} cells;

/* The disks that meet the box around the cells up to `end`, which have one ancestor in `round`. */
typedef struct narrowed {
  rho_float_disks disks;
  const uint8_t *end;
  int round;
} narrowed;

typedef struct halving {
  const rho_gatherer *near;
  rho_bucket_work *work;
  rho_cell halved, of_axes, children[CHILDREN]; /* The second is -1 in their lanes. */
  rho_eight side, parent_side;
  rho_split exact;
  /* The bits in which the cells of one ancestor agree: for the first rounds, and for a group. */
  rho_cell of_rounds[RHO_ANCESTRAL_ROUNDS], of_groups;
  int rounds;
  narrowed lists[RHO_ANCESTRAL_ROUNDS + 1], *top; /* The first is the bucket's. */
  float *queued, *next_list;                      /* the groups' */
} halving;

/* The cells from `first` on, before `end`, that agree with it in the `bits`. */
RHO_INLINE cells cells_alike(int axes, int bytes, const uint8_t *first, const uint8_t *end,
                             rho_cell bits) {
  const rho_cell own = rho_load_cell(bytes, first);
  cells found = {first, first + axes * bytes, rho_cell_as_floats(own), rho_cell_as_floats(own)};
  for (; found.end < end; found.end += axes * bytes) {
    const rho_cell next = rho_load_cell(bytes, found.end);
    if (rho_cells_share_bits(next ^ own, bits))
      break;
    found.least = rho_eight_min(rho_cell_as_floats(next), found.least);
    found.most = rho_eight_max(rho_cell_as_floats(next), found.most);
  }
  return found;
}

RHO_INLINE void pad(rho_float_disks disks, int axes, int64_t stride) {
  for (int axis = 0; axis < axes; axis++)
    *(rho_eight *)(disks.x + axis * stride + disks.count) = rho_eight_of(1e9F);
}

/* Copies those that may meet the box around the cells. */
RHO_INLINE rho_float_disks narrow(const halving *job, int axes, rho_float_disks from,
                                  const cells *some, float *to) {
  const int64_t stride = job->work->stride;
  const rho_cell *orders = job->work->set_bits;
  const rho_eight lows = some->least * job->parent_side,
                  highs = (some->most + 1) * job->parent_side;
  rho_eight low[RHO_MOST_AXES], high[RHO_MOST_AXES];
  for (int axis = 0; axis < axes; axis++) {
    low[axis] = rho_eight_of(lows[axis]);
    high[axis] = rho_eight_of(highs[axis]);
  }
  rho_float_disks kept = {to};
  for (int64_t i = 0; i < from.count; i += 8) {
    rho_eight square = {0}, x[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++) {
      x[axis] = rho_eight_at(from.x + axis * stride + i);
      square = rho_add_square(square, rho_eight_min(rho_eight_max(x[axis], low[axis]), high[axis]) -
                                          x[axis]);
    }
    const unsigned meeting = rho_eight_below(square, RHO_SURELY_BEYOND);
    const rho_cell order = orders[meeting];
    for (int axis = 0; axis < axes; axis++)
      *(rho_eight *)(to + axis * stride + kept.count) = rho_eight_in_order(x[axis], order);
    kept.count += __builtin_popcount(meeting);
  }
  pad(kept, axes, stride);
  return kept;
}

/* The shortest list that serves the group which starts at `first`. Groups come in their order. */
RHO_INLINE rho_float_disks list_for(halving *job, int axes, int bytes, const uint8_t *first) {
  narrowed *top = job->top;
  while (first >= top->end)
    top--;
  for (; top->round < job->rounds && top->disks.count > SHORT_LIST; top++) {
    const cells some = cells_alike(axes, bytes, first, top->end, job->of_rounds[top->round]);
    top[1].disks = narrow(job, axes, top->disks, &some, top[1].disks.x);
    top[1].end = some.end;
  }
  job->top = top;
  return top->disks;
}

/* For each child, the least squared distance from a disk to its farthest corner, as in disks.h. */
RHO_INLINE rho_eight reach_children(const halving *job, int axes, rho_float_disks disks,
                                    const float *corner) {
  const int *order = job->near->round.order;
  rho_eight least[CHILDREN];
  RHO_UNROLL
  for (int child = 0; child < CHILDREN; child++)
    least[child] = rho_eight_of(INFINITY);
  for (int64_t i = 0; i < disks.count; i += 8) {
    rho_eight sums[CHILDREN] = {{0}};
    RHO_UNROLL
    for (int k = axes - 1; k >= 0; k--) {
      const int axis = order[k];
      const rho_eight side = rho_eight_of(job->side[axis]),
                      from_low =
                          rho_eight_at(disks.x + axis * job->work->stride + i) - corner[axis],
                      to_middle = side - from_low;
      const rho_eight low = rho_eight_max(from_low, to_middle),
                      high = rho_eight_max(-to_middle, to_middle + side);
      RHO_UNROLL
      for (int child = 0; child < CHILDREN; child += 2 << k) {
        if (k < RHO_MOST_SPLITS)
          sums[child + (1 << k)] = rho_add_square(sums[child], high);
        sums[child] = rho_add_square(sums[child], low);
      }
    }
    RHO_UNROLL
    for (int child = 0; child < CHILDREN; child++)
      least[child] = rho_eight_min(sums[child], least[child]);
  }
  return rho_least_of_each(least);
}

static unsigned covered_exactly(const halving *job, int axes, const uint8_t *parent) {
  const rho_round *round = &job->near->round;
  const rho_cell at = rho_load_cell(round->bytes_before, parent);
  double centre[RHO_MOST_AXES] = {0};
  rho_vector least[CHILDREN];
  for (int k = 0; k < axes; k++)
    centre[k] = rho_first_centre(round, round->order[k], (uint32_t)at[round->order[k]]);
  if (axes == 4)
    rho_least_reach(&job->exact, 4, job->work->exact, centre, least);
  else if (axes == 5)
    rho_least_reach(&job->exact, 5, job->work->exact, centre, least);
  else
    rho_least_reach(&job->exact, 6, job->work->exact, centre, least);
  unsigned covered = 0;
  for (int child = 0; child < CHILDREN; child++)
    covered |= (unsigned)(rho_less(least[child], rho_splat(job->near->squared_radius)) != 0)
               << child;
  return covered;
}

/* Drops the waiting cells from `first` on that are outside the domain. Tells if any is on its
 * boundary. */
static bool keep_inside(const rho_gatherer *near, int64_t first, rho_bucket_work *work) {
  bool meets_boundary = false;
  int64_t kept = first;
  for (int64_t i = first; i < work->count; i++) {
    double corner[RHO_MOST_AXES];
    for (int axis = 0; axis < near->sampler->grid.axes; axis++)
      corner[axis] = work->corner[axis] + work->cells[i][axis] * near->round.side[axis];
    const rho_side side = rho_side_of_cell(near->sampler, corner, near->round.side);
    work->cells[kept] = work->cells[i];
    kept += side != RHO_OUTSIDE;
    meets_boundary |= side == RHO_ON_BOUNDARY;
  }
  work->count = kept;
  return meets_boundary;
}

/* Appends a group's open children to the queue. */
RHO_INLINE void halve_group(const halving *job, int axes, int bytes, const cells *group,
                            rho_float_disks disks) {
  rho_bucket_work *work = job->work;
  const unsigned all = rho_all_children(&job->near->round);
  enum { MOST = RHO_GROUP_CHILDREN / CHILDREN };
  rho_cell firsts[MOST];
  rho_eight corners[MOST], reaches[MOST];
  int32_t numbers[RHO_GROUP_CHILDREN + CHILDREN]; /* of the open children, among the group's */
  const int32_t parents = (int32_t)(group->end - group->first) / (axes * bytes);
  RHO_ASSERT(parents <= MOST);
  for (int32_t i = 0; i < parents; i++) {
    const rho_cell at = rho_load_cell(bytes, group->first + i * axes * bytes) & job->of_axes;
    firsts[i] = at + (at & job->halved);
    corners[i] = rho_cell_as_floats(at) * job->parent_side;
  }
  for (int32_t i = 0; i < parents; i++)
    reaches[i] = reach_children(job, axes, disks, (const float *)&corners[i]);
  int64_t count = 0;
  for (int32_t i = 0; i < parents; i++) {
    unsigned covered = rho_eight_below(reaches[i], RHO_SURELY_WITHIN);
    if (__builtin_expect(covered != rho_eight_below(reaches[i], RHO_SURELY_BEYOND), false))
      covered = covered_exactly(job, axes, group->first + i * axes * bytes);
    *(rho_cell *)(numbers + count) = work->set_bits[all & ~covered] + i * CHILDREN;
    count += __builtin_popcount(all & ~covered);
  }
  rho_cell *children = work->cells + work->count;
  for (int64_t i = 0; i < count; i++)
    children[i] =
        firsts[(uint32_t)numbers[i] / CHILDREN] + job->children[(uint32_t)numbers[i] % CHILDREN];
  work->count += count;
}

/* Those of the queue from `first` on go to the stream too. */
RHO_INLINE rho_status write_children(const halving *job, int axes, int64_t first,
                                     rho_float_disks disks) {
  rho_sampling_workspace *workspace = job->near->workspace;
  rho_bucket_work *work = job->work;
  const int64_t end = work->count, bytes = job->near->round.bytes;
  RHO_RESERVE(job->near->sampler->context, workspace->stream,
              workspace->stream.count + (end - first + 2) * (int64_t)sizeof(rho_cell));
  uint8_t *to = workspace->stream.items + workspace->stream.count;
  const rho_eight side = job->side;
  for (int64_t i = first; i < end; i++, to += axes * bytes) {
    const rho_cell cell = work->cells[i];
    work->corners[i] = rho_cell_as_floats(cell) * side;
    work->disks[i] = disks;
    if (bytes == 1)
      rho_store_cell_bytes(to, cell);
    else
      *(rho_cell *)to = cell;
  }
  workspace->stream.count += (end - first) * axes * bytes;
  return RHO_OK;
}

RHO_INLINE void gather(rho_gatherer *near, int axes, halving *job) {
  rho_bucket_work *work = job->work;
  double *exact = near->workspace->around.items;
  if (work->bucket.key >= near->row_end)
    rho_move_to_row(near, work->bucket.key);
  rho_float_disks *disks = &job->lists->disks;
  disks->count = rho_gather_disks(near, axes, work->bucket.key, exact, near->most_disks);
  work->exact = (rho_disks){exact, exact + disks->count};
  const double scale = 1 / near->sampler->grid.radius;
  for (int axis = 0; axis < axes; axis++) {
    work->corner[axis] = rho_corner_of(near, work->bucket.key, axis);
    for (int64_t i = 0; i < disks->count; i++)
      disks->x[axis * work->stride + i] = (float)(exact[axis * near->most_disks + i] * scale);
  }
  pad(*disks, axes, work->stride);
}

RHO_INLINE rho_status halve_bucket(halving *job, int axes, int bytes, const uint8_t *from,
                                   const uint8_t *end) {
  const rho_gatherer *near = job->near;
  rho_sampling_workspace *workspace = near->workspace;
  rho_bucket_work *work = job->work;
  const int64_t header = workspace->stream.count;
  bool meets_boundary = false;
  RHO_RESERVE(near->sampler->context, workspace->stream, header + (int64_t)sizeof(rho_bucket));
  workspace->stream.count += sizeof(rho_bucket);
  job->top = job->lists;
  job->top->end = end;
  work->first = 0;
  while (from < end) {
    const cells group = cells_alike(axes, bytes, from, end, job->of_groups);
    const rho_float_disks disks =
        narrow(job, axes, list_for(job, axes, bytes, from), &group, job->next_list);
    const int64_t first = work->count;
    halve_group(job, axes, bytes, &group, disks);
    if (work->bucket.meets_boundary)
      meets_boundary |= keep_inside(near, first, work);
    RHO_TRY(write_children(job, axes, first, disks));
    job->next_list += work->count > first ? (disks.count + 7) & -8 : 0;
    from = group.end;
    if (from == end || work->count > RHO_GROUP_CHILDREN ||
        job->next_list > job->queued + QUEUED_DISKS) {
      RHO_TRY(RHO_VARIANT(rho_throw_queue)(near));
      job->next_list = job->queued;
    }
  }
  *(rho_bucket *)(workspace->stream.items + header) =
      (rho_bucket){work->bucket.key, (uint32_t)work->first, meets_boundary};
  workspace->stream.count = work->first > 0 ? workspace->stream.count : header;
  return rho_poll(near->sampler->context);
}

static rho_status open_work(const rho_gatherer *near) {
  rho_context *context = near->sampler->context;
  const int axes = near->sampler->grid.axes;
  rho_bucket_work *work;
  RHO_NEW(context, work, 1);
  for (unsigned byte = 0; byte < 256; byte++)
    for (unsigned left = byte, i = 0; left; left &= left - 1)
      work->set_bits[byte][i++] = __builtin_ctz(left);
  /* An odd number of cache lines keeps the axes off one set. */
  work->stride = ((near->most_disks + QUEUED_DISKS) / 16 + 1) * 16 | 16;
  RHO_NEW(context, work->lists, (RHO_ANCESTRAL_ROUNDS + 2) * axes * work->stride);
  RHO_RESERVE(context, near->workspace->around, axes * near->most_disks);
  near->workspace->bucket_work = work;
  return RHO_OK;
}

static void plan_halving(const rho_gatherer *near, halving *job) {
  const rho_sampler *sampler = near->sampler;
  const rho_round *round = &near->round;
  const int axes = sampler->grid.axes;
  /* Once most cells are covered, a group needs an older ancestor to be worth its list. */
  const int lag = round->number < SPARSE_FROM ? 2 : 3;
  *job = (halving){
      near, near->workspace->bucket_work, .exact = rho_split_of(round, axes, near->most_disks),
      .rounds = (int)rho_clamp_index(round->number - 1 - lag, 0, RHO_ANCESTRAL_ROUNDS)};
  for (int axis = 0; axis < axes; axis++) {
    const int level = round->levels[axis] - round->halved[axis];
    job->of_axes[axis] = -1;
    job->halved[axis] = -round->halved[axis];
    job->side[axis] = (float)(round->side[axis] / sampler->grid.radius);
    job->parent_side[axis] = job->side[axis] * (float)(1 + round->halved[axis]);
    for (unsigned child = 0; child < CHILDREN; child++)
      job->children[child][axis] = (int32_t)rho_child_coordinate(round, axis, 0, child);
    job->of_groups[axis] = -(1 << (level - sampler->grouping[lag == 2][axis]));
    for (int i = 0; i < job->rounds; i++)
      job->of_rounds[i][axis] = -(1 << (level - sampler->ancestry[i][axis]));
  }
  for (int i = 0; i <= RHO_ANCESTRAL_ROUNDS; i++)
    job->lists[i] = (narrowed){{job->work->lists + i * axes * job->work->stride}, .round = i};
  job->next_list = job->queued =
      job->work->lists + (RHO_ANCESTRAL_ROUNDS + 1) * axes * job->work->stride;
}

RHO_INLINE rho_status halve_partition(rho_gatherer *near, int axes, rho_partition *partition) {
  halving job;
  plan_halving(near, &job);
  partition->cells = 0;
  for (const uint8_t *from = partition->stream, *end;
       from < partition->stream + partition->stream_size; from = end) {
    job.work->bucket = *(const rho_bucket *)from;
    from += sizeof(rho_bucket);
    end = from + (int64_t)job.work->bucket.cells * axes * near->round.bytes_before;
    gather(near, axes, &job);
    RHO_TRY(near->round.bytes_before == 1 ? halve_bucket(&job, axes, 1, from, end)
                                          : halve_bucket(&job, axes, 4, from, end));
    partition->cells += job.work->first;
  }
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_throw_in_many_axes)(rho_gatherer *near, rho_partition *partition) {
  const int axes = near->sampler->grid.axes;
  if (!near->workspace->bucket_work)
    RHO_TRY(open_work(near));
  return RHO_FOR_MANY_AXES(axes, halve_partition, near, partition);
}
