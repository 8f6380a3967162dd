/* Space cut into one block for each rank, by recursive bisection of weighted samples. It goes in
 * stages, each of which cuts every part in up to eight. A part's sample is of a fixed size and goes
 * to one of its ranks alone, so a rank's cost grows with the logarithm of their number. */
#ifndef RHO_PARALLEL_BLOCKS_H
#define RHO_PARALLEL_BLOCKS_H

#include "rho/context.h"

#include "base/memory.h"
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
    bool follows_grid; /* as do all cuts above it */
    double at;         /* the upper ranks have x >= at */
  } * cuts;
  rho_bounds own; /* of this rank's block */
} rho_blocks;

typedef RHO_LIST(rho_weighted_point) rho_weighted_points;

typedef struct rho_work {
  /* Appends this rank's share of a sample of about `size` points over all ranks. */
  rho_status (*draw)(const void *data, double size, rho_weighted_points *sample);
  /* Optional: corrects the weights of a part of such a sample. */
  rho_status (*weigh)(const void *data, double size, rho_weighted_point *part, int64_t count);
  const void *data;
  const rho_box
      *owners; /* optional: the ranks' parts of a grid, which the cuts follow where they can */
} rho_work;

/* Collective: cuts blocks of equal work. */
rho_status rho_blocks_balance(rho_context *context, const rho_work *work, rho_blocks *blocks);

/* The same for items whose work is known. */
typedef rho_weighted_point rho_item_function(const void *items, int64_t i);
rho_status rho_blocks_of_items(rho_context *context, rho_item_function *item_at, const void *items,
                               int64_t count, rho_blocks *blocks);

/* Cuts `count` blocks, which need not be the ranks', and leaves the sample in their order. */
rho_status rho_blocks_of_sample(rho_context *context, rho_weighted_point *sample, int64_t size,
                                int count, rho_blocks *blocks);

/* Endless where no other block lies beyond. */
rho_bounds rho_block_bounds(const rho_blocks *blocks, int block);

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
