/* Space cut into one block for each rank, by recursive bisection of a weighted sample. */
#ifndef RHO_PARALLEL_BLOCKS_H
#define RHO_PARALLEL_BLOCKS_H

#include "rho/context.h"

#include "geometry/bounds.h"
#include "geometry/box.h"

typedef struct rho_weighted_point {
  double x[3], weight;
} rho_weighted_point;

typedef struct rho_blocks {
  int count;
  /* Ranks first up to end are parted at middle = (first + end) / 2, by cuts[middle]. */
  struct rho_cut {
    int axis;
    double at; /* the upper ranks have x >= at */
  } * cuts;
  rho_bounds own; /* endless where no other block lies beyond */
} rho_blocks;

/* The same sample gives the same blocks on every rank. Reorders the sample. If given, `owners` are
 * the ranks' parts of a grid, which the cuts follow where they can. */
rho_status rho_blocks_balance(rho_context *context, rho_weighted_point *sample, int64_t count,
                              const rho_box *owners, rho_blocks *blocks);

RHO_INLINE int rho_block_of(const rho_blocks *blocks, const double point[3]) {
  int first = 0;
  for (int end = blocks->count; end - first > 1;) {
    const int middle = (first + end) / 2;
    const int upper = point[blocks->cuts[middle].axis] >= blocks->cuts[middle].at;
    first += upper * (middle - first); /* no branch to be guessed */
    end = middle + upper * (end - middle);
  }
  return first;
}

/* Lists the ranks whose blocks meet `bounds` or a periodic image of it, given the periodic box
 * that the points lie in. Returns their number; `ranks` has room for all. */
int rho_blocks_meeting(const rho_blocks *blocks, const rho_bounds *bounds, const double box_low[3],
                       const double period[3], int *ranks);

#endif
