/* Halves a batch of cells, and keeps the children that no disk covers. */
#include "poisson/volley.h"

/* Clears the bits of the children that are outside the solid. Tells if any is on its boundary. */
static bool keep_inside(const rho_parents *parents, int parent, uint8_t *open) {
  bool meets_boundary = false;
  for (unsigned left = *open; left; left &= left - 1) {
    const unsigned child = (unsigned)__builtin_ctz(left);
    double corner[3] = {0};
    for (int axis = 0; axis < parents->sampler->solid->axes; axis++)
      corner[axis] =
          parents->hand->volley->groups[parents->group_of[parent]].corner[axis] +
          rho_child_coordinate(&parents->sampler->round, axis, parents->at[axis][parent], child) *
              parents->sampler->round.side[axis];
    const rho_side side =
        rho_solid_side(parents->sampler->solid, corner, parents->sampler->round.side);
    *open ^= (side == RHO_OUTSIDE) << child;
    meets_boundary |= side == RHO_ON_BOUNDARY;
  }
  return meets_boundary;
}

/* Each group's mark is its bucket's of the last round until here, and then its children's. */
static void cut_to_solid(const rho_parents *parents, uint8_t *open) {
  for (int i = 0; i < parents->count;) {
    const int number = parents->group_of[i];
    rho_group *group = &parents->hand->volley->groups[number];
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
  const rho_volley *volley = parents->hand->volley;
  const double squared_radius = rho_square(parents->sampler->board.radius);
  const int64_t count = parents->count;
  const rho_split split = rho_split_of(&round, axes, volley->stride);
  double centres[RHO_MOST_AXES][RHO_PARENTS];
  for (int k = 0; k < axes; k++)
    for (int i = 0; i < RHO_PARENTS; i++)
      centres[k][i] = rho_first_centre(&round, round.order[k], parents->at[round.order[k]][i]);
  for (int64_t i = 0; i < count; i++) {
    double centre[RHO_MOST_AXES];
    for (int k = 0; k < axes; k++)
      centre[k] = centres[k][i];
    open[i] = (uint8_t)rho_open_children(
        &split, squared_radius, axes, rho_disks_of(volley, &volley->groups[parents->group_of[i]]),
        centre);
  }
}

/* Lists the open children, each as its own number plus RHO_SIBLINGS times its parent's. */
RHO_INLINE void list_children(const rho_parents *parents, const uint8_t *open,
                              uint16_t *restrict children) {
  typedef uint16_t siblings __attribute__((vector_size(2 * RHO_SIBLINGS), aligned(2)));
  rho_volley *volley = parents->hand->volley;
  siblings first = {0};
  int64_t count = 0;
  for (int64_t i = 0, end = parents->count; i < end; i++, first += RHO_SIBLINGS) {
    *(siblings *)(children + count) = *(const siblings *)volley->set_bits[open[i]] + first;
    count += __builtin_popcount(open[i]);
    volley->groups[parents->group_of[i]].cells_end = (int32_t)count;
  }
  volley->cell_count = (int)count;
}

/* Where a group's children go, if the volley's first cell were one of them. */
typedef struct destination {
  int64_t byte, ordinal;
} destination;

/* Makes room in the stream for the children, under a header for each bucket that has any. */
RHO_INLINE void write_headers(rho_parents *parents, int64_t cell_bytes,
                              destination *restrict destinations) {
  const rho_volley *volley = parents->hand->volley;
  uint8_t *const stream = parents->hand->stream.items;
  int64_t end = parents->hand->stream.count, header = parents->header, first = 0;
  double written_key = parents->written_key;
  uint8_t filled[RHO_PARENTS];
  int64_t count = 0;
  for (int64_t number = 0, groups = volley->group_count; number < groups; number++) {
    filled[count] = (uint8_t)number;
    count += volley->groups[number].cells_end > first;
    first = volley->groups[number].cells_end;
  }
  first = 0;
  for (int64_t k = 0; k < count; k++) {
    const rho_group *group = &volley->groups[filled[k]];
    const int64_t last = group->cells_end;
    if (group->key != written_key) {
      *(rho_bucket *)(stream + (header = end)) = (rho_bucket){written_key = group->key};
      end += sizeof(rho_bucket);
    }
    rho_bucket *bucket = (rho_bucket *)(stream + header);
    destinations[filled[k]] = (destination){end - first * cell_bytes, bucket->cells - first};
    bucket->cells += (uint32_t)(last - first);
    bucket->meets_boundary |= group->meets_boundary;
    end += (last - first) * cell_bytes;
    first = last;
  }
  parents->header = header;
  parents->written_key = written_key;
  parents->hand->stream.count = end;
}

RHO_INLINE void write_children(rho_parents *parents, int axes, int bytes,
                               const uint16_t *children) {
  rho_volley *volley = parents->hand->volley;
  uint8_t *const stream = parents->hand->stream.items;
  const rho_round round = parents->sampler->round;
  destination destinations[RHO_PARENTS];
  write_headers(parents, axes * bytes, destinations);
  uint32_t steps[RHO_MOST_AXES][RHO_SIBLINGS], firsts[RHO_MOST_AXES][RHO_PARENTS];
  for (int axis = 0; axis < axes; axis++) {
    for (unsigned child = 0; child < RHO_SIBLINGS; child++)
      steps[axis][child] = rho_child_coordinate(&round, axis, 0, child);
    for (int i = 0; i < RHO_PARENTS; i++)
      firsts[axis][i] = rho_child_coordinate(&round, axis, parents->at[axis][i], 0);
  }
  for (int64_t i = 0, count = volley->cell_count; i < count; i++) {
    const int64_t parent = children[i] / RHO_SIBLINGS, child = children[i] % RHO_SIBLINGS,
                  group = parents->group_of[parent];
    uint32_t at[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++) {
      at[axis] = firsts[axis][parent] + steps[axis][child];
      volley->at[axis][i] = (int32_t)at[axis];
    }
    volley->group[i] = (double)group;
    volley->key[i] = volley->groups[group].key;
    volley->ordinal[i] = (double)(destinations[group].ordinal + i);
    rho_write_cell(axes, bytes, at, stream + (destinations[group].byte + i * axes * bytes));
  }
}

RHO_INLINE rho_status halve_and_throw(rho_parents *parents, int axes, rho_hand *hand) {
  rho_volley *volley = hand->volley;
  uint8_t open[RHO_PARENTS];
  uint16_t children[RHO_VOLLEY_ROOM];
  if (parents->sampler->round.bytes_before == 1)
    read_parents(parents, axes, 1);
  else
    read_parents(parents, axes, 4);
  test_parents(parents, axes, open);
  if (parents->sampler->solid)
    cut_to_solid(parents, open);
  list_children(parents, open, children);
  RHO_RESERVE(parents->sampler->context, hand->stream,
              hand->stream.count + RHO_VOLLEY_ROOM * (int64_t)(sizeof(rho_bucket) +
                                                               sizeof(uint32_t) * RHO_MOST_AXES));
  if (parents->sampler->round.bytes == 1)
    write_children(parents, axes, 1, children);
  else
    write_children(parents, axes, 4, children);
  parents->cells += volley->cell_count;
  RHO_TRY(RHO_VARIANT(rho_throw_volley)(parents->sampler, hand));
  parents->count = volley->group_count = 0;
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_halve_parents)(rho_parents *parents) {
  return RHO_FOR_AXES(parents->sampler->board.axes, halve_and_throw, parents, parents->hand);
}
