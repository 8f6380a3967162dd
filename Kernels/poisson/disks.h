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

/* Returns a bit for each child of `cell` whose farthest corner is outside every disk. Bit k of a
 * child's number tells its side on the round's k-th axis. */
RHO_INLINE unsigned rho_open_children(const rho_round *round, double squared_radius, int axes,
                                      rho_disks list, const uint32_t *cell) {
  const int halved = axes < RHO_MOST_SPLITS ? axes : RHO_MOST_SPLITS;
  double centres[RHO_MOST_AXES], sides[RHO_MOST_AXES];
  for (int k = 0; k < axes; k++) {
    sides[k] = round->side[round->order[k]];
    centres[k] = ((double)(cell[round->order[k]] << (k < round->splits)) + 0.5) * sides[k];
  }
  rho_vector least[1 << RHO_MOST_SPLITS];
  for (int child = 0; child < 1 << halved; child++)
    least[child] = rho_splat(INFINITY);
  for (int64_t i = 0; i < list.count; i += RHO_LANES) {
    rho_vector sums[1 << RHO_MOST_SPLITS] = {0};
    RHO_UNROLL
    for (int k = axes - 1; k >= 0; k--) {
      const rho_vector offset = rho_load(list.x + round->order[k] * list.stride + i) - centres[k];
      const rho_vector low = rho_vabs(offset) + 0.5 * sides[k],
                       high = rho_vabs(offset - sides[k]) + 0.5 * sides[k];
      RHO_UNROLL
      for (int child = 0; child < 1 << halved; child += 2 << k) {
        if (k < halved)
          sums[child + (1 << k)] = sums[child] + high * high;
        sums[child] += low * low;
      }
    }
    RHO_UNROLL
    for (int child = 0; child < 1 << halved; child++)
      least[child] = rho_vmin(least[child], sums[child]);
  }
  unsigned open = 0;
  RHO_UNROLL
  for (int child = 0; child < 1 << halved;
       child++) /* Only no lanes at all, less 1, has a top bit. */
    open |= (rho_less(least[child], rho_splat(squared_radius)) - 1) >> 31 << child;
  return open & ((1U << (1 << round->splits)) - 1);
}

RHO_INLINE bool rho_hits_a_disk(double squared_radius, int axes, rho_disks list, const double *x) {
  unsigned hits = 0;
  for (int64_t i = 0; i < list.count && (axes < 5 || !hits); i += RHO_LANES) {
    rho_vector squared = rho_splat(0);
    for (int axis = 0; axis < axes; axis++) {
      const rho_vector offset = rho_load(list.x + axis * list.stride + i) - x[axis];
      squared += offset * offset;
    }
    hits |= rho_less(squared, rho_splat(squared_radius));
  }
  return hits;
}

#endif
