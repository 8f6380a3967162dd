/* Tests against the disks around a bucket, for the processor's loops and a device's kernels. No
 * operation is fused, so that all make the same points. */
#ifndef RHO_SAMPLING_DISKS_H
#define RHO_SAMPLING_DISKS_H

#include "base/simd.h"
#include "sampling/uniform/background_grid.h"

/* Their centres, from the bucket's corner: x[axis * stride + i], where all lists have one stride.
 * Far ones pad whole vectors. */
typedef struct rho_disks {
  const double *x, *end; /* of the first axis */
} rho_disks;

/* In two dimensions nearly all lists are padded to one length, so their loops are unrolled. */
RHO_INLINE int rho_disks_at_once(int axes) {
  return (int)rho_max_index(axes == 2 && RHO_LANES > 1 ? 8 : 1, RHO_LANES);
}

/* The children of a round's cells, with the axes in the round's order. */
typedef struct rho_split {
  rho_vector side[RHO_MOST_AXES], half[RHO_MOST_AXES];
  int64_t column[RHO_MOST_AXES]; /* among disks */
} rho_split;

RHO_INLINE rho_split rho_split_of(const rho_round *round, int axes, int64_t stride) {
  rho_split split;
  memset(&split, 0, sizeof split);
  for (int k = 0; k < axes; k++) {
    split.side[k] = rho_splat(round->side[round->order[k]]);
    split.half[k] = 0.5 * split.side[k];
    split.column[k] = round->order[k] * stride;
  }
  return split;
}

/* Of the first child of a cell at `parent` on an axis. */
RHO_INLINE double rho_first_centre(const rho_round *round, int axis, uint32_t parent) {
  return ((int32_t)(parent << round->halved[axis]) + 0.5) * round->side[axis];
}

RHO_INLINE int rho_most_halved(int axes) {
  return axes < RHO_MOST_SPLITS ? axes : RHO_MOST_SPLITS;
}

RHO_INLINE int rho_most_children(int axes) {
  return 1 << rho_most_halved(axes);
}

/* Sets `sums` to the squared distances from the disks at `x` to each child's farthest corner. */
RHO_INLINE void rho_reach_children(const rho_split *split, int axes, const double *x,
                                   const double *centre, rho_vector *sums) {
  const int halved = rho_most_halved(axes);
  RHO_UNROLL
  for (int k = axes - 1; k >= 0; k--) {
    const rho_vector offset = centre[k] - rho_load(x + split->column[k]);
    const rho_vector low = rho_vabs(offset) + split->half[k],
                     high = rho_vabs(offset + split->side[k]) + split->half[k];
    RHO_UNROLL
    for (int child = 0; child < 1 << halved; child += 2 << k) {
      if (k < halved)
        sums[child + (1 << k)] = k == axes - 1 ? high * high : sums[child] + high * high;
      sums[child] = k == axes - 1 ? low * low : sums[child] + low * low;
    }
  }
}

RHO_INLINE void rho_lessen_reach(const rho_split *split, int axes, const double *x,
                                 const double *centre, rho_vector *least) {
  rho_vector sums[1 << RHO_MOST_SPLITS];
  rho_reach_children(split, axes, x, centre, sums);
  RHO_UNROLL
  for (int child = 0; child < rho_most_children(axes); child++)
    least[child] = rho_vmin(least[child], sums[child]);
}

/* A bit for each child that a cell has in this round. */
RHO_INLINE unsigned rho_all_children(const rho_round *round) {
  return (1U << (1 << round->splits)) - 1;
}

/* Sets `least` to the least of the `sums` over a list that is not empty. centre[k] is the first
 * child's on the round's k-th axis, and bit k of a child's number tells its side there. */
RHO_INLINE void rho_least_reach(const rho_split *split, int axes, rho_disks list,
                                const double *centre, rho_vector *least) {
  rho_reach_children(split, axes, list.x, centre, least);
  RHO_UNROLL
  for (int i = RHO_LANES; i < rho_disks_at_once(axes); i += RHO_LANES)
    rho_lessen_reach(split, axes, list.x + i, centre, least);
  for (const double *x = list.x + rho_disks_at_once(axes);
       __builtin_expect(x < list.end, axes != 2); x += RHO_LANES)
    rho_lessen_reach(split, axes, x, centre, least);
}

RHO_INLINE bool rho_hits_a_disk(double squared_radius, int axes, rho_disks list, int64_t stride,
                                const double *x) {
  unsigned hits = 0;
  for (const double *disks = list.x; disks < list.end; disks += rho_disks_at_once(axes)) {
    RHO_UNROLL
    for (int i = 0; i < rho_disks_at_once(axes); i += RHO_LANES) {
      rho_vector squared = rho_splat(0);
      for (int axis = 0; axis < axes; axis++) {
        const rho_vector offset = x[axis] - rho_load(disks + axis * stride + i);
        squared = axis ? squared + offset * offset : offset * offset;
      }
      hits |= rho_less(squared, rho_splat(squared_radius));
    }
  }
  return hits;
}

#endif
