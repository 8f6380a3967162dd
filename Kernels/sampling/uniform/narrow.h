/* Most disks around a bucket are far from any few of its cells: in six dimensions, all but a dozen
 * of some two thousand. Cells with an ancestor in common follow each other in the stream, so the
 * list is narrowed once for each ancestor, and then again for its descendants. */
#ifndef RHO_SAMPLING_NARROW_H
#define RHO_SAMPLING_NARROW_H

#include "sampling/uniform/gather.h"

/* A list as short as this is not worth narrowing for an ancestor. */
enum { RHO_SHORT_LIST = 32 };

typedef uint32_t rho_cell_lanes __attribute__((vector_size(32), aligned(1), may_alias));

/* Cells as they are in the stream, and the box around them. */
typedef struct rho_cells {
  const uint8_t *first, *end;
  rho_cell_lanes least, most;
} rho_cells;

/* The disks that meet the box around the cells up to `end`, which have one ancestor in `round`. */
typedef struct rho_narrowed {
  const uint8_t *end;
  int round;
  int64_t count;
  double *x; /* with the gatherer's most disks for a stride */
} rho_narrowed;

typedef struct rho_narrowing {
  /* The bits in which the cells of one ancestor agree: for the first rounds, and for a group. */
  rho_cell_lanes of_rounds[RHO_ANCESTRAL_ROUNDS], of_groups;
  int rounds, top;
  rho_narrowed lists[RHO_ANCESTRAL_ROUNDS + 1]; /* The first is the bucket's. */
} rho_narrowing;

static inline rho_narrowing rho_plan_narrowing(const rho_gatherer *near) {
  const rho_sampler *sampler = near->sampler;
  const rho_round *round = &near->round;
  rho_narrowing plan = {.rounds = (int)rho_clamp_index(round->number - 3, 0, RHO_ANCESTRAL_ROUNDS)};
  for (int axis = 0; axis < sampler->grid.axes; axis++) {
    const int level = round->levels[axis] - round->halved[axis];
    plan.of_groups[axis] = UINT32_MAX << (level - sampler->grouping[axis]);
    for (int i = 0; i < plan.rounds; i++)
      plan.of_rounds[i][axis] = UINT32_MAX << (level - sampler->ancestry[i][axis]);
  }
  for (int i = 0; i <= RHO_ANCESTRAL_ROUNDS; i++)
    plan.lists[i].x = near->workspace->around.items + i * sampler->grid.axes * near->most_disks;
  return plan;
}

/* The lanes past its axes hold what follows it. */
RHO_INLINE rho_cell_lanes rho_load_cell(int bytes, const uint8_t *cell) {
  typedef uint8_t narrow __attribute__((vector_size(8), aligned(1), may_alias));
#ifdef __AVX2__
  if (bytes == 1)
    return (rho_cell_lanes)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)cell));
#endif
  return bytes == 1 ? __builtin_convertvector(*(const narrow *)cell, rho_cell_lanes)
                    : *(const rho_cell_lanes *)cell;
}

/* The cells from `first` on, before `end`, that agree with it in the `bits`. */
RHO_INLINE rho_cells rho_cells_alike(int axes, int bytes, const uint8_t *first, const uint8_t *end,
                                     rho_cell_lanes bits) {
  const rho_cell_lanes own = rho_load_cell(bytes, first);
  rho_cells cells = {first, first + axes * bytes, own, own};
  for (; cells.end < end; cells.end += axes * bytes) {
    const rho_cell_lanes next = rho_load_cell(bytes, cells.end);
#ifdef __AVX2__
    if (!_mm256_testz_si256((__m256i)(next ^ own), (__m256i)bits))
      break;
    cells.least = (rho_cell_lanes)_mm256_min_epu32((__m256i)next, (__m256i)cells.least);
    cells.most = (rho_cell_lanes)_mm256_max_epu32((__m256i)next, (__m256i)cells.most);
#else
    uint32_t differences = 0;
    for (int axis = 0; axis < axes; axis++)
      differences |= (next[axis] ^ own[axis]) & bits[axis];
    if (differences)
      break;
    for (int axis = 0; axis < axes; axis++) {
      cells.least[axis] = next[axis] < cells.least[axis] ? next[axis] : cells.least[axis];
      cells.most[axis] = next[axis] > cells.most[axis] ? next[axis] : cells.most[axis];
    }
#endif
  }
  return cells;
}

/* Copies those of a list's disks that meet the box around the cells. */
RHO_INLINE int64_t rho_narrow_disks(const rho_gatherer *near, int axes, const rho_narrowed *from,
                                    const rho_cells *cells, double *x, int64_t stride) {
  const double *around = from->x;
  const int64_t around_count = from->count, around_stride = near->most_disks;
  const rho_vector squared_radius =
      rho_splat(near->squared_radius * (1 + 1e-12)); /* for fused sums */
  rho_vector low[RHO_MOST_AXES], high[RHO_MOST_AXES];
  for (int axis = 0; axis < axes; axis++) {
    low[axis] =
        rho_splat((cells->least[axis] << near->round.halved[axis]) * near->round.side[axis]);
    high[axis] =
        rho_splat(((cells->most[axis] + 1) << near->round.halved[axis]) * near->round.side[axis]);
  }
  int64_t count = 0;
  for (int64_t i = 0; i < around_count; i += RHO_LANES) {
    rho_vector squared = rho_splat(0), centre[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++) {
      centre[axis] = rho_load(around + axis * around_stride + i);
      const rho_vector gap = rho_vclamp(centre[axis], low[axis], high[axis]) - centre[axis];
      squared = axis ? rho_fma(gap, gap, squared) : gap * gap;
    }
    const unsigned meeting = rho_less(squared, squared_radius);
    for (int axis = 0; axis < axes; axis++)
      rho_store_chosen(x + axis * stride + count, meeting, centre[axis]);
    count += __builtin_popcount(meeting);
  }
  for (int axis = 0; axis < axes; axis++) /* What follows the chosen lanes may be no number. */
    rho_store(x + axis * stride + count, rho_splat(RHO_FAR_AWAY));
  return count;
}

/* The shortest list that serves the group which starts at `first`. Groups come in their order. */
RHO_INLINE const rho_narrowed *rho_list_for(const rho_gatherer *near, int axes, int bytes,
                                            const uint8_t *first, rho_narrowing *plan) {
  rho_narrowed *top = &plan->lists[plan->top];
  while (first >= top->end)
    top--;
  for (int round = top->round + 1; round <= plan->rounds && top->count > RHO_SHORT_LIST; round++) {
    const rho_cells cells =
        rho_cells_alike(axes, bytes, first, top->end, plan->of_rounds[round - 1]);
    top[1].end = cells.end;
    top[1].round = round;
    top[1].count = rho_narrow_disks(near, axes, top, &cells, top[1].x, near->most_disks);
    top++;
  }
  plan->top = (int)(top - plan->lists);
  return top;
}

#endif
