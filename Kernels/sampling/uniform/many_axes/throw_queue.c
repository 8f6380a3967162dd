#include "base/simd_floats.h"
#include "sampling/draws.h"
#include "sampling/uniform/many_axes/bucket_work.h"

/* Gives each of `count` cells its next dart, drops those that have no more, and counts the rest. */
RHO_INLINE int64_t draw(const rho_gatherer *near, int axes, uint32_t number, int64_t count,
                        rho_bucket_work *restrict work) {
  const uint64_t seed = near->sampler->grid.seed;
  const int round = near->round.number;
  const rho_vector key = rho_splat(work->bucket.key), end = rho_splat(near->round.end);
  rho_words words[4];
  int64_t kept = 0;
  rho_store(work->arrival + count, rho_splat(0));
  for (int64_t i = 0; i < count; i += RHO_LANES) {
    rho_draw_words(seed, round, key, rho_load(work->ordinal + i), number, 0, words);
    rho_store(work->arrival + i, rho_next_arrival(words, rho_load(work->arrival + i)));
    for (int axis = 0; axis < 3; axis++)
      rho_store(work->within[axis] + i, rho_from_words(words[1 + axis]));
  }
  for (int64_t i = 0; i < count; i += RHO_LANES) {
    double *const columns[] = {work->arrival, work->ordinal, work->within[0], work->within[1],
                               work->within[2]};
    const unsigned due = rho_less(end, rho_load(work->arrival + i));
    RHO_UNROLL
    for (int column = 0; column < 5; column++)
      rho_store_chosen(columns[column] + kept, due, rho_load(columns[column] + i));
    kept += __builtin_popcount(due);
  }
  double scales[RHO_MOST_AXES];
  for (int axis = 0; axis < axes; axis++)
    scales[axis] = near->round.side[axis] / near->sampler->grid.radius;
  for (int64_t i = 0; i < kept; i += RHO_LANES) {
    rho_draw_words(seed, round, key, rho_load(work->ordinal + i), number, 1, words);
    RHO_UNROLL
    for (int axis = 0; axis < axes; axis++) {
      const rho_vector within = rho_within_cell(
          axis < 3 ? rho_as_words(rho_load(work->within[axis] + i)) : words[axis - 3]);
      rho_store(work->within[axis] + i, within);
      rho_store_rounded(work->offset[axis] + i, within * scales[axis]);
    }
  }
  return kept;
}

RHO_INLINE bool surely_hits(const rho_bucket_work *work, int axes, int64_t dart, int64_t cell) {
  const rho_float_disks disks = work->disks[cell];
  rho_eight x[RHO_MOST_AXES], least = rho_eight_of(INFINITY);
  for (int axis = 0; axis < axes; axis++)
    x[axis] = rho_eight_of(work->corners[cell][axis]) + work->offset[axis][dart];
  for (int64_t i = 0; i < disks.count; i += 8) {
    rho_eight square = {0};
    for (int axis = 0; axis < axes; axis++)
      square = rho_add_square(square, x[axis] - rho_eight_at(disks.x + axis * work->stride + i));
    least = rho_eight_min(square, least);
  }
  return rho_eight_below(least, RHO_SURELY_WITHIN);
}

RHO_INLINE rho_status keep_if_free(const rho_gatherer *near, int axes, int64_t dart, int64_t cell) {
  const rho_sampler *sampler = near->sampler;
  const rho_bucket_work *work = near->workspace->bucket_work;
  rho_doubles *thrown = &near->workspace->thrown;
  double x[RHO_MOST_AXES];
  for (int axis = 0; axis < axes; axis++)
    x[axis] = (work->cells[cell][axis] + work->within[axis][dart]) * near->round.side[axis];
  if (rho_hits_a_disk(near->squared_radius, axes, work->exact, near->most_disks, x))
    return RHO_OK;
  RHO_RESERVE(sampler->context, *thrown, thrown->count + axes + 2);
  if (rho_write_dart(sampler, axes, work->corner, x, work->bucket.meets_boundary,
                     work->arrival[dart], thrown->items + thrown->count)) {
    thrown->items[thrown->count] = work->bucket.key;
    thrown->count += axes + 2;
  }
  return RHO_OK;
}

RHO_INLINE rho_status throw_queue(const rho_gatherer *near, int axes, rho_bucket_work *work) {
  const int64_t first = work->first;
  int64_t count = work->count;
  for (int64_t i = 0; i < count; i += RHO_LANES) {
    rho_store(work->ordinal + i, (double)(first + i) + rho_ramp());
    rho_store(work->arrival + i, rho_splat(1));
  }
  for (uint32_t number = 0; count > 0; number++) {
    near->workspace->darts += count = draw(near, axes, number, count, work);
    for (int64_t dart = 0; dart < count; dart++) {
      const int64_t cell = (int64_t)work->ordinal[dart] - first;
      if (__builtin_expect(!surely_hits(work, axes, dart, cell), false))
        RHO_TRY(keep_if_free(near, axes, dart, cell));
    }
  }
  work->first += work->count;
  work->count = 0;
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_throw_queue)(const rho_gatherer *near) {
  return RHO_FOR_MANY_AXES(near->sampler->grid.axes, throw_queue, near,
                           near->workspace->bucket_work);
}
