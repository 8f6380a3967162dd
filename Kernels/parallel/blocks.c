#include "parallel/blocks.h"

#include "base/random.h"
#include "parallel/send_queue.h"

/* A stage's sample gives each of a part's eighths, or its halves or quarters, its work to about 2%.
 */
enum { LEVELS_PER_STAGE = 3, SAMPLE_SIZE = 16384 };

/* A block may be this much flatter than it need be, if its mass then stays with its rank. */
static const double GRID_FAVOUR = 3;

/* Moves the points from `first` up to `end` that lie below `at` to the front. Returns their end,
 * and adds their weight to `*weight`. */
static int64_t partition(rho_weighted_point *sample, int64_t first, int64_t end, int axis,
                         double at, double *weight) {
  for (int64_t i = first; i < end; i++) {
    const rho_weighted_point point = sample[i];
    if (point.x[axis] < at) {
      sample[i] = sample[first];
      sample[first++] = point;
      *weight += point.weight;
    }
  }
  return first;
}

/* Moves the lowest points to the front, as many as come nearest to the weight `wanted`, and returns
 * their number. Those at one coordinate stay together. */
static int64_t select_lowest(rho_weighted_point *sample, int64_t count, int axis, double wanted) {
  int64_t first = 0;
  for (int64_t end = count; first < end;) {
    const double pivot = sample[(first + end) / 2].x[axis];
    double below = 0, equal = 0;
    const int64_t low = partition(sample, first, end, axis, pivot, &below),
                  high = partition(sample, low, end, axis, nextafter(pivot, INFINITY), &equal);
    if (high > low && below + equal / 2 < wanted) {
      wanted -= below + equal;
      first = high;
    } else {
      end = low;
    }
  }
  return first;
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

/* The ranks from `first` up to `end`. */
typedef struct group {
  int first, end;
} group;

/* No rank is the middle of two groups that need cutting. */
static int leader_of(group ranks) {
  return (ranks.first + ranks.end) / 2;
}

/* A cut as doubles, so that a sum over the ranks gives all of them to each. */
enum { AXIS, FOLLOWS_GRID, PLACE, CUT_SIZE };

static void bisect(const rho_box *owners, group ranks, int levels, rho_weighted_point *sample,
                   int64_t count, double (*cuts)[CUT_SIZE]) {
  const int first = ranks.first, end = ranks.end;
  if (end - first < 2 || levels == 0)
    return;
  const int middle = (first + end) / 2;
  double total = 0;
  for (int64_t i = 0; i < count; i++)
    total += sample[i].weight;
  const int favoured = parting_axis(owners, first, middle);
  const int axis = widest_axis(sample, count, total, favoured);
  owners = axis == favoured ? owners : NULL;
  const int64_t split =
      select_lowest(sample, count, axis, total * (middle - first) / (end - first));
  double at = INFINITY;
  for (int64_t i = split; i < count; i++)
    at = rho_min(sample[i].x[axis], at);
  cuts[middle][AXIS] = axis;
  cuts[middle][FOLLOWS_GRID] = owners != NULL;
  cuts[middle][PLACE] = at;
  bisect(owners, (group){first, middle}, levels - 1, sample, split, cuts);
  bisect(owners, (group){middle, end}, levels - 1, sample + split, count - split, cuts);
}

/* After so many levels, the group of a point, or of `rank` if there is none. */
static group group_of(const rho_blocks *blocks, int levels, const double *point, int rank,
                      bool *follows_grid) {
  group own = {0, blocks->count};
  for (; levels > 0 && own.end - own.first > 1; levels--) {
    const int middle = (own.first + own.end) / 2;
    const struct rho_cut *cut = &blocks->cuts[middle];
    *((point ? point[cut->axis] >= cut->at : rank >= middle) ? &own.first : &own.end) = middle;
    *follows_grid = cut->follows_grid;
  }
  return own;
}

/* Makes the cuts from level `done` up to `end`. */
static rho_status run_stage(rho_context *context, const rho_work *work, int done, int end,
                            rho_blocks *blocks) {
  const double size = ldexp(SAMPLE_SIZE, end - LEVELS_PER_STAGE);
  rho_weighted_points own = {0};
  rho_send_queue queue = {sizeof *own.items};
  bool follows_grid = true;
  RHO_TRY(work->draw(work->data, size, &own));
  for (int64_t i = 0; i < own.count; i++)
    RHO_TRY(rho_pack_copy(context, &queue,
                          leader_of(group_of(blocks, done, own.items[i].x, 0, &(bool){0})),
                          &own.items[i]));
  rho_release(context, own.items);
  rho_message_buffer sample;
  RHO_TRY(rho_send_queued(context, &queue, 1, &sample));
  double(*cuts)[CUT_SIZE];
  RHO_NEW(context, cuts, context->ranks);
  const group ranks = group_of(blocks, done, NULL, context->rank, &follows_grid);
  if (leader_of(ranks) == context->rank) {
    if (work->weigh)
      RHO_TRY(work->weigh(work->data, size, sample.items, sample.count));
    bisect(follows_grid ? work->owners : NULL, ranks, end - done, sample.items, sample.count, cuts);
  }
  RHO_TRY(rho_reduce(context, RHO_SUM, *cuts, CUT_SIZE * (int64_t)context->ranks));
  for (struct rho_cut *cut = blocks->cuts; cut < blocks->cuts + context->ranks; cut++) {
    const double *made = cuts[cut - blocks->cuts]; /* zeros, for those of other stages */
    *cut = (struct rho_cut){cut->axis + (int)made[AXIS],
                            cut->follows_grid || made[FOLLOWS_GRID] > 0, cut->at + made[PLACE]};
  }
  rho_release(context, cuts);
  rho_buffer_release(context, &sample);
  return RHO_OK;
}

rho_status rho_blocks_balance(rho_context *context, const rho_work *work, rho_blocks *blocks) {
  *blocks = (rho_blocks){context->ranks};
  RHO_NEW(context, blocks->cuts, context->ranks);
  const int levels = (int)ceil(log2(context->ranks));
  for (int done = 0, end = (levels + LEVELS_PER_STAGE - 1) % LEVELS_PER_STAGE + 1; done < levels;
       done = end, end += LEVELS_PER_STAGE)
    RHO_TRY(run_stage(context, work, done, end, blocks));
  blocks->own = rho_block_bounds(blocks, context->rank);
  return RHO_OK;
}

rho_status rho_blocks_of_sample(rho_context *context, rho_weighted_point *sample, int64_t size,
                                int count, rho_blocks *blocks) {
  *blocks = (rho_blocks){count};
  double(*cuts)[CUT_SIZE];
  RHO_NEW(context, blocks->cuts, count);
  RHO_NEW(context, cuts, count);
  bisect(NULL, (group){0, count}, count, sample, size, cuts);
  for (int i = 0; i < count; i++)
    blocks->cuts[i] = (struct rho_cut){(int)cuts[i][AXIS], false, cuts[i][PLACE]};
  rho_release(context, cuts);
  return RHO_OK;
}

rho_bounds rho_block_bounds(const rho_blocks *blocks, int block) {
  rho_bounds bounds = rho_bounds_around((double[3]){0}, INFINITY);
  for (group own = {0, blocks->count}; own.end - own.first > 1;) {
    const int middle = (own.first + own.end) / 2, axis = blocks->cuts[middle].axis;
    if (block < middle)
      bounds.high[axis] = rho_min(blocks->cuts[middle].at, bounds.high[axis]);
    else
      bounds.low[axis] = rho_max(blocks->cuts[middle].at, bounds.low[axis]);
    *(block < middle ? &own.end : &own.first) = middle;
  }
  return bounds;
}

typedef struct item_list {
  rho_context *context;
  rho_item_function *item_at;
  const void *items;
  int64_t count;
  double total; /* of all ranks' weights */
} item_list;

/* Takes one item from each step of the running weight, and gives it the step's. A heavier item
 * stands for itself. */
static rho_status draw_items(const void *data, double size, rho_weighted_points *sample) {
  const item_list *list = data;
  const double step = list->total / size;
  double passed = 0, chance[2];
  rho_random_pair((uint64_t)size, 0, (uint64_t)list->context->rank, chance);
  for (int64_t i = 0; i < list->count; i++) {
    rho_weighted_point item = list->item_at(list->items, i);
    passed += item.weight < step ? item.weight / step : 0;
    if (item.weight < step && passed < chance[0])
      continue;
    if (item.weight < step) {
      passed -= 1;
      item.weight = step;
      rho_random_pair((uint64_t)size, (uint64_t)i + 1, (uint64_t)list->context->rank, chance);
    }
    RHO_PUSH(list->context, *sample, item);
  }
  return RHO_OK;
}

rho_status rho_blocks_of_items(rho_context *context, rho_item_function *item_at, const void *items,
                               int64_t count, rho_blocks *blocks) {
  item_list list = {context, item_at, items, count};
  for (int64_t i = 0; i < count && context->ranks > 1; i++)
    list.total += item_at(items, i).weight;
  RHO_TRY(rho_reduce(context, RHO_SUM, &list.total, 1));
  return rho_blocks_balance(context, &(rho_work){draw_items, NULL, &list}, blocks);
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
