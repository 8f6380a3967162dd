/* Tests against the disks around a bucket, for the processor's loops and a device's kernels. No
 * operation is fused, so that all make the same points. */
#ifndef RHO_POISSON_DISKS_H
#define RHO_POISSON_DISKS_H

#include "core/simd.h"
#include "poisson/board.h"

/* Their centres, from the bucket's corner: x[axis * stride + i]. Far ones pad whole vectors. */
typedef struct rho_disks {
  const double *x;
  int64_t stride, count;
} rho_disks;

/* In two dimensions nearly all lists are padded to one length, so their loops are unrolled. */
RHO_INLINE int rho_disks_at_once(int axes) {
  return (int)rho_max_index(axes == 2 && RHO_LANES > 1 ? 8 : 1, RHO_LANES);
}

/* The children of a round's cells, with the axes in the round's order. */
typedef struct rho_split {
  rho_vector side[RHO_MOST_AXES], half[RHO_MOST_AXES];
  int64_t column[RHO_MOST_AXES]; /* among disks */
  unsigned children;             /* a bit for each */
} rho_split;

RHO_INLINE rho_split rho_split_of(const rho_round *round, int axes, int64_t stride) {
  rho_split split;
  for (int k = 0; k < axes; k++) {
    split.side[k] = rho_splat(round->side[round->order[k]]);
    split.half[k] = 0.5 * split.side[k];
    split.column[k] = round->order[k] * stride;
  }
  split.children = (1U << (1 << round->splits)) - 1;
  return split;
}

/* Of the first child of a cell at `parent` on an axis. */
RHO_INLINE double rho_first_centre(const rho_round *round, int axis, uint32_t parent) {
  return ((int32_t)(parent << round->halved[axis]) + 0.5) * round->side[axis];
}

/* Sets `sums` to the squared distances from the disks at `x` to each child's farthest corner. */
RHO_INLINE void rho_reach_children(const rho_split *split, int axes, const double *x,
                                   const double *centre, rho_vector *sums) {
  const int halved = axes < RHO_MOST_SPLITS ? axes : RHO_MOST_SPLITS;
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

/* Returns a bit for each child of a cell whose farthest corner is outside every disk. centre[k] is
 * the first child's on the round's k-th axis, and bit k of a child's number tells its side there.
 */
RHO_INLINE unsigned rho_open_children(const rho_split *split, double squared_radius, int axes,
                                      rho_disks list, const double *centre) {
  const int children = 1 << (axes < RHO_MOST_SPLITS ? axes : RHO_MOST_SPLITS);
  rho_vector least[1 << RHO_MOST_SPLITS], sums[1 << RHO_MOST_SPLITS];
  RHO_UNROLL
  for (int child = 0; child < children; child++)
    least[child] = rho_splat(squared_radius);
  for (const double *x = list.x; x < list.x + list.count; x += rho_disks_at_once(axes)) {
    RHO_UNROLL
    for (int i = 0; i < rho_disks_at_once(axes); i += RHO_LANES) {
      rho_reach_children(split, axes, x + i, centre, sums);
      RHO_UNROLL
      for (int child = 0; child < children; child++)
        least[child] = rho_vmin(least[child], sums[child]);
    }
  }
  unsigned open = 0;
  RHO_UNROLL
  for (int child = children - 1; child >= 0; child--)
    open += open + (rho_less(least[child], rho_splat(squared_radius)) < 1);
  return open & split->children;
}

RHO_INLINE bool rho_hits_a_disk(double squared_radius, int axes, rho_disks list, const double *x) {
  unsigned hits = 0;
  for (const double *disks = list.x; disks < list.x + list.count && (axes < 5 || !hits);
       disks += rho_disks_at_once(axes)) {
    RHO_UNROLL
    for (int i = 0; i < rho_disks_at_once(axes); i += RHO_LANES) {
      rho_vector squared = rho_splat(0);
      for (int axis = 0; axis < axes; axis++) {
        const rho_vector offset = x[axis] - rho_load(disks + axis * list.stride + i);
        squared = axis ? squared + offset * offset : offset * offset;
      }
      hits |= rho_less(squared, rho_splat(squared_radius));
    }
  }
  return hits;
}

#endif
