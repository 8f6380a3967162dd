#include "parallel/blocks.h"

#include "base/memory.h"

#include <stdlib.h>

/* A block may be this much flatter than it need be, if its mass then stays with its rank. */
static const double GRID_FAVOUR = 3;

static int compare_along(const void *a, const void *b, void *axis) {
  const double x = ((const rho_weighted_point *)a)->x[*(int *)axis];
  const double y = ((const rho_weighted_point *)b)->x[*(int *)axis];
  return (x > y) - (x < y);
}

/* By the spread of the work, not the bounds, which one stray point would decide. */
static int widest_axis(const rho_weighted_point *sample, int64_t count, double total,
                       int favoured) {
  double spread[3] = {0};
  int widest = 0;
  for (int axis = 0; axis < 3; axis++) {
    double mean = 0;
    for (int64_t i = 0; i < count; i++)
      mean += sample[i].weight / total * sample[i].x[axis];
    for (int64_t i = 0; i < count; i++)
      spread[axis] += sample[i].weight * fabs(sample[i].x[axis] - mean);
    spread[axis] *= axis == favoured ? GRID_FAVOUR : 1;
    widest = spread[axis] > spread[widest] ? axis : widest;
  }
  return widest;
}

/* The axis on which the grid is parted between two ranks, or -1. */
static int parting_axis(const rho_box *owners, int lower, int upper) {
  int axis = owners ? 2 : -1;
  while (axis >= 0 && owners[upper].low[axis] <= owners[lower].low[axis])
    axis--;
  return axis;
}

static void bisect(rho_blocks *blocks, const rho_box *owners, int rank, int first, int end,
                   rho_weighted_point *sample, int64_t count) {
  if (end - first < 2)
    return;
  const int middle = (first + end) / 2;
  double total = 0, below = 0;
  for (int64_t i = 0; i < count; i++)
    total += sample[i].weight;
  const int favoured = parting_axis(owners, first, middle);
  int axis = widest_axis(sample, count, total, favoured);
  owners = axis == favoured ? owners : NULL;
  qsort_r(sample, (size_t)count, sizeof *sample, compare_along, &axis);
  int64_t split = 0;
  while (split < count &&
         below + sample[split].weight / 2 < total * (middle - first) / (end - first))
    below += sample[split++].weight;
  const double at = split < count ? sample[split].x[axis] : INFINITY;
  while (split > 0 && sample[split - 1].x[axis] == at)
    split--;
  blocks->cuts[middle] = (struct rho_cut){axis, at};
  if (rank >= first && rank < middle)
    blocks->own.high[axis] = rho_min(at, blocks->own.high[axis]);
  if (rank >= middle && rank < end)
    blocks->own.low[axis] = rho_max(at, blocks->own.low[axis]);
  bisect(blocks, owners, rank, first, middle, sample, split);
  bisect(blocks, owners, rank, middle, end, sample + split, count - split);
}

rho_status rho_blocks_balance(rho_context *context, rho_weighted_point *sample, int64_t count,
                              const rho_box *owners, rho_blocks *blocks) {
  *blocks =
      (rho_blocks){.count = context->ranks,
                   .own = {{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}}};
  RHO_NEW(context, blocks->cuts, context->ranks);
  bisect(blocks, owners, context->rank, 0, context->ranks, sample, count);
  return RHO_OK;
}

/* Up to two intervals on each axis: a periodic one may come back in on the other side. */
typedef struct wrapped_bounds {
  double low[3][2], high[3][2];
} wrapped_bounds;

static int descend(const rho_blocks *blocks, const wrapped_bounds *bounds, int first, int end,
                   int *ranks) {
  if (end - first == 1) {
    *ranks = first;
    return 1;
  }
  const int middle = (first + end) / 2, axis = blocks->cuts[middle].axis;
  const double at = blocks->cuts[middle].at;
  wrapped_bounds lower = *bounds, upper = *bounds;
  bool meets_lower = false, meets_upper = false;
  for (int i = 0; i < 2; i++) {
    lower.high[axis][i] = rho_min(bounds->high[axis][i], at);
    upper.low[axis][i] = rho_max(bounds->low[axis][i], at);
    meets_lower |= lower.low[axis][i] <= lower.high[axis][i];
    meets_upper |= upper.low[axis][i] <= upper.high[axis][i];
  }
  const int count = meets_lower ? descend(blocks, &lower, first, middle, ranks) : 0;
  return count + (meets_upper ? descend(blocks, &upper, middle, end, ranks + count) : 0);
}

int rho_blocks_meeting(const rho_blocks *blocks, const rho_bounds *bounds, const double box_low[3],
                       const double period[3], int *ranks) {
  wrapped_bounds wrapped;
  for (int axis = 0; axis < 3; axis++) {
    double low = bounds->low[axis], high = bounds->high[axis];
    if (period[axis] > 0) {
      const double side = high - low;
      low = side < period[axis] ? low - floor((low - box_low[axis]) / period[axis]) * period[axis]
                                : box_low[axis];
      high = low + rho_min(side, period[axis]);
    }
    wrapped.low[axis][0] = low;
    wrapped.high[axis][0] = high;
    wrapped.low[axis][1] = period[axis] > 0 ? box_low[axis] : low;
    wrapped.high[axis][1] = high - period[axis];
  }
  return descend(blocks, &wrapped, 0, blocks->count, ranks);
}
