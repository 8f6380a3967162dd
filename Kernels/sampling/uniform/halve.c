/* Halves a batch of cells, and keeps the children that no disk covers. */
#include "base/invariants.h"
#include "sampling/uniform/dart_batch.h"

/* Clears the bits of the children that are outside the domain. Tells if any is on its boundary. */
static bool keep_inside(const rho_parents *parents, int parent, uint8_t *open) {
  bool meets_boundary = false;
  for (unsigned left = *open; left; left &= left - 1) {
    const unsigned child = (unsigned)__builtin_ctz(left);
    double corner[RHO_MOST_AXES] = {0};
    for (int axis = 0; axis < parents->sampler->grid.axes; axis++)
      corner[axis] =
          parents->workspace->batch->groups[parents->group_of[parent]].corner[axis] +
          rho_child_coordinate(&parents->sampler->round, axis, parents->at[axis][parent], child) *
              parents->sampler->round.side[axis];
    const rho_side side = rho_side_of_cell(parents->sampler, corner, parents->sampler->round.side);
    *open ^= (side == RHO_OUTSIDE) << child;
    meets_boundary |= side == RHO_ON_BOUNDARY;
  }
  return meets_boundary;
}

/* Each group's mark is its bucket's of the last round until here, and then its children's. */
static void cut_to_domain(const rho_parents *parents, uint8_t *open) {
  for (int i = 0; i < parents->count;) {
    const int number = parents->group_of[i];
    rho_group *group = &parents->workspace->batch->groups[number];
    bool meets_boundary = false;
    for (; i < parents->count && parents->group_of[i] == number; i++)
      meets_boundary |= group->meets_boundary && keep_inside(parents, i, &open[i]);
    group->meets_boundary = meets_boundary;
  }
}

RHO_INLINE void read_parents(rho_parents *parents, int axes, int bytes) {
  for (int i = 0; i < RHO_PARENTS; i++) {
    uint32_t cell[RHO_MOST_AXES];
    rho_read_cell(axes, bytes, parents->written + i * axes * bytes, cell);
    for (int axis = 0; axis < axes; axis++)
      parents->at[axis][i] = cell[axis];
  }
}

/* All parents are tested before any result is branched on, so that their tests overlap. */
RHO_INLINE void test_parents(const rho_parents *parents, int axes, uint8_t *restrict open) {
  const rho_round round = parents->sampler->round;
  const rho_dart_batch *batch = parents->workspace->batch;
  const double squared_radius = rho_square(parents->sampler->grid.radius);
  const int64_t count = parents->count;
  const rho_split split = rho_split_of(&round, axes, batch->stride);
  double centres[RHO_MOST_AXES][RHO_PARENTS];
  for (int k = 0; k < axes; k++)
    for (int i = 0; i < RHO_PARENTS; i++)
      centres[k][i] = rho_first_centre(&round, round.order[k], parents->at[round.order[k]][i]);
  uint8_t covering[RHO_SIBLINGS][RHO_PARENTS]; /* lanes */
  memset(covering, 0, (size_t)rho_most_children(axes) * RHO_PARENTS);
  for (int64_t i = 0; i < count; i++) {
    double centre[RHO_MOST_AXES];
    rho_vector least[RHO_SIBLINGS];
    for (int k = 0; k < axes; k++)
      centre[k] = centres[k][i];
    rho_least_reach(&split, axes, batch->disks[parents->group_of[i]], centre, least);
    RHO_UNROLL
    for (int child = 0; child < rho_most_children(axes); child++)
      covering[child][i] = (uint8_t)rho_less(least[child], rho_splat(squared_radius));
  }
  for (int i = 0; i < RHO_PARENTS; i++) {
    uint8_t bits = 0;
    RHO_UNROLL
    for (int child = 0; child < rho_most_children(axes); child++)
      bits |= covering[child][i] ? 0 : 1 << child;
    open[i] = bits & rho_all_children(&round);
  }
}

/* Lists the open children's coordinates, and where each group's end. */
RHO_INLINE void list_children(const rho_parents *parents, int axes, const uint8_t *open,
                              int32_t *restrict ends) {
  typedef uint32_t siblings __attribute__((vector_size(4 * RHO_SIBLINGS), aligned(4)));
  rho_dart_batch *batch = parents->workspace->batch;
  const rho_round round = parents->sampler->round;
  uint32_t firsts[RHO_MOST_AXES][RHO_PARENTS];
  for (int axis = 0; axis < axes; axis++)
    for (int i = 0; i < RHO_PARENTS; i++)
      firsts[axis][i] = rho_child_coordinate(&round, axis, parents->at[axis][i], 0);
  int64_t count = 0;
  for (int64_t i = 0, end = parents->count; i < end; i++) {
    const siblings numbers = *(const siblings *)batch->set_bits[open[i]];
    for (int axis = 0; axis < axes; axis++)
      *(siblings *)(batch->children[axis] + count) =
          firsts[axis][i] + RHO_CHILD_SIDE(&round, axis, numbers);
    count += __builtin_popcount(open[i]);
    ends[parents->group_of[i]] = (int32_t)count;
  }
  batch->cell_count = (int)count;
  RHO_ASSERT(count <= RHO_PARENTS * RHO_SIBLINGS);
}

RHO_INLINE void convert_children(rho_dart_batch *batch, int axes, int bytes) {
  enum { AT_ONCE = 32 };
  for (int64_t first = 0, count = batch->cell_count; first < count; first += AT_ONCE) {
#pragma omp simd
    for (int64_t i = first; i < first + AT_ONCE; i++)
      for (int axis = 0; axis < axes; axis++) {
        batch->at[axis][i] = (int32_t)batch->children[axis][i];
        rho_write_cell(1, bytes, &batch->children[axis][i],
                       batch->written + (i * axes + axis) * bytes);
      }
  }
}

/* Tells the batch's cells from `first` up to `end`, and some more, where they belong. */
RHO_INLINE void label_children(rho_dart_batch *batch, int group, int64_t first, int64_t end,
                               double ordinal) {
  const rho_vector key = rho_splat(batch->groups[group].key);
  do {
    RHO_UNROLL
    for (int i = 0; i < RHO_SIBLINGS; i += RHO_LANES) {
      rho_store(batch->group + first + i, rho_splat(group));
      rho_store(batch->key + first + i, key);
      rho_store(batch->ordinal + first + i, ordinal + (i + rho_ramp()));
    }
    ordinal += RHO_SIBLINGS;
  } while ((first += RHO_SIBLINGS) < end);
}

/* Appends the children to the stream, under a header for each bucket that has any. */
RHO_INLINE void write_children(rho_parents *parents, int axes, int bytes, const int32_t *ends) {
  rho_dart_batch *batch = parents->workspace->batch;
  convert_children(batch, axes, bytes);
  uint8_t filled[RHO_PARENTS];
  int64_t count = 0, first = 0;
  for (int64_t number = 0, groups = batch->group_count; number < groups; first = ends[number++]) {
    filled[count] = (uint8_t)number;
    count += ends[number] > first;
  }
  uint8_t *const stream = parents->workspace->stream.items,
                 *end = stream + parents->workspace->stream.count;
  rho_bucket *bucket = (rho_bucket *)(stream + parents->header);
  double written_key = parents->written_key;
  first = 0;
  for (int64_t k = 0; k < count; k++) {
    const rho_group *group = &batch->groups[filled[k]];
    const int64_t last = ends[filled[k]];
    if (group->key > written_key) {
      bucket = (rho_bucket *)end;
      *bucket = (rho_bucket){written_key = group->key};
      end += sizeof *bucket;
    }
    const uint32_t earlier = bucket->cells;
    bucket->cells += (uint32_t)(last - first);
    bucket->meets_boundary |= group->meets_boundary;
    label_children(batch, filled[k], first, last, earlier);
    end = rho_copy_cells(end, batch->written + first * axes * bytes, (last - first) * axes * bytes);
    first = last;
  }
  parents->header = (uint8_t *)bucket - stream;
  parents->written_key = written_key;
  parents->workspace->stream.count = end - stream;
}

RHO_INLINE rho_status halve_and_throw(rho_parents *parents, int axes,
                                      rho_sampling_workspace *workspace) {
  rho_dart_batch *batch = workspace->batch;
  uint8_t open[RHO_PARENTS];
  int32_t ends[RHO_PARENTS];
  if (parents->sampler->round.bytes_before == 1)
    read_parents(parents, axes, 1);
  else
    read_parents(parents, axes, 4);
  test_parents(parents, axes, open);
  if (rho_has_boundary(parents->sampler))
    cut_to_domain(parents, open);
  list_children(parents, axes, open, ends);
  RHO_RESERVE(parents->sampler->context, workspace->stream,
              workspace->stream.count +
                  RHO_BATCH_ROOM *
                      (int64_t)(sizeof(rho_bucket) + sizeof(uint32_t) * RHO_MOST_AXES));
  if (parents->sampler->round.bytes == 1)
    write_children(parents, axes, 1, ends);
  else
    write_children(parents, axes, 4, ends);
  parents->cells += batch->cell_count;
  return RHO_VARIANT(rho_throw_batch)(parents->sampler, workspace);
}

rho_status RHO_VARIANT(rho_halve_parents)(rho_parents *parents) {
  return RHO_FOR_FEW_AXES(parents->sampler->grid.axes, halve_and_throw, parents,
                          parents->workspace);
}
