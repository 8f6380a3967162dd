#include "base/invariants.h"
#include "base/tasks.h"
#include "spatial/hollows.h"
#include "spatial/tree.h"

/* For speed only: a slab is 40 kB, the lists of a block fit the first cache, and a task pays. */
enum { NODES_PER_SLAB = 64, PARTITION_BLOCK = 128, OWN_TASK_FROM = 8192 };

typedef struct range {
  int64_t first, end;
  rho_bounds bounds;
} range;

/* Each task takes nodes from a slab of its own. */
typedef struct builder {
  rho_context *context;
  rho_tree *tree;
  omp_lock_t *slabs_lock;
  rho_node *spare;
  int spare_count;
} builder;

RHO_INLINE void swap_points(rho_points *points, int64_t i, int64_t j) {
  double at_i[3], at_j[3];
  const int64_t id = points->id[i];
  rho_point_at(points, i, at_i);
  rho_point_at(points, j, at_j);
  rho_point_set(points, i, at_j, points->id[j]);
  rho_point_set(points, j, at_i, id);
}

/* Moves the points with x <= cut to the front and returns where the others start. The misplaced
 * ones are listed a block at a time, so that no branch depends on the data. */
static int64_t partition(rho_points points, const double *x, double cut, int64_t first,
                         int64_t end) {
  int64_t middle = first;
  for (int64_t i = first; i < end; i++)
    middle += x[i] <= cut;
  int64_t left[PARTITION_BLOCK], right[PARTITION_BLOCK], next_left = first, next_right = middle;
  int lefts = 0, rights = 0;
  while (lefts > 0 || next_left < middle) {
    for (int64_t stop = rho_min_index(next_left + PARTITION_BLOCK - lefts, middle);
         next_left < stop; next_left++) {
      left[lefts] = next_left;
      lefts += x[next_left] > cut;
    }
    for (int64_t stop = rho_min_index(next_right + PARTITION_BLOCK - rights, end);
         next_right < stop; next_right++) {
      right[rights] = next_right;
      rights += x[next_right] <= cut;
    }
    while (lefts > 0 && rights > 0)
      swap_points(&points, left[--lefts], right[--rights]);
  }
  return middle;
}

static bool is_leaf(const range *part) {
  return part->end - part->first <= RHO_LEAF_SIZE || rho_bounds_longest_side(&part->bounds) == 0;
}

static void halve(const rho_points *points, range *lower, range *upper) {
  const int axis = rho_bounds_longest_axis(&lower->bounds);
  const double low = lower->bounds.low[axis], high = lower->bounds.high[axis];
  const double middle = 0.5 * low + 0.5 * high, cut = middle >= low && middle < high ? middle : low;
  upper->end = lower->end;
  upper->first = lower->end = partition(*points, points->x[axis], cut, lower->first, lower->end);
  RHO_ASSERT(lower->first < lower->end && upper->first < upper->end); /* or it would never end */
  lower->bounds = rho_points_bounds(points, lower->first, lower->end);
  upper->bounds = rho_points_bounds(points, upper->first, upper->end);
}

/* Halves the fullest part until there are enough. Returns their number. */
static int divide(const rho_points *points, range parts[RHO_CHILDREN]) {
  int count = 1;
  for (; count < RHO_CHILDREN; count++) {
    int fullest = -1;
    for (int i = 0; i < count; i++)
      if (!is_leaf(&parts[i]) && (fullest < 0 || parts[i].end - parts[i].first >
                                                     parts[fullest].end - parts[fullest].first))
        fullest = i;
    if (fullest < 0)
      break;
    for (int i = count; i > fullest + 1; i--)
      parts[i] = parts[i - 1];
    halve(points, &parts[fullest], &parts[fullest + 1]);
  }
  return count;
}

static rho_status add_slab(builder *build) {
  RHO_NEW(build->context, build->spare, NODES_PER_SLAB);
  build->spare_count = NODES_PER_SLAB;
  RHO_PUSH(build->context, build->tree->slabs, build->spare);
  return RHO_OK;
}

/* Returns NULL once the call has failed. */
static void *take_from_slab(builder *build) {
  if (build->spare_count == 0 && rho_poll(build->context) == RHO_OK) {
    omp_set_lock(build->slabs_lock);
    add_slab(build);
    omp_unset_lock(build->slabs_lock);
  }
  if (rho_current_status(build->context) != RHO_OK)
    return NULL;
  build->spare_count--;
  return build->spare++;
}

static void add_hollows(builder *build, const rho_sphere *sphere, const range *parts, int count,
                        rho_node *node) {
  static_assert(sizeof(rho_hollows) <= sizeof(rho_node), "hollows take the place of a node");
  rho_hollows *hollows = take_from_slab(build);
  if (!hollows)
    return;
  hollows->sphere = *sphere;
  for (int i = 0; i < count; i++)
    rho_measure_hollow(&build->tree->points, (rho_range){parts[i].first, parts[i].end}, i, hollows);
  node->hollows = hollows;
}

static void build_node(builder *build, range whole, rho_sphere sphere, rho_node **link) {
  rho_node *node = *link = take_from_slab(build);
  if (!node)
    return;
  range parts[RHO_CHILDREN] = {whole};
  const int count = divide(&build->tree->points, parts);
  if (rho_find_sphere(&build->tree->points, (rho_range){whole.first, whole.end}, &whole.bounds,
                      &sphere))
    add_hollows(build, &sphere, parts, count, node);
  for (int i = 0; i < RHO_CHILDREN; i++) {
    const range part = i < count ? parts[i] : (range){.bounds = rho_no_bounds()};
    for (int axis = 0; axis < 3; axis++) {
      node->low[axis][i] = part.bounds.low[axis];
      node->high[axis][i] = part.bounds.high[axis];
    }
    if (is_leaf(&part)) {
      node->child[i].first = part.first;
      node->child[i].count = part.end - part.first;
    } else if (part.end - part.first < OWN_TASK_FROM) {
      build_node(build, part, sphere, &node->child[i].node);
    } else {
      builder own = {
          .context = build->context, .tree = build->tree, .slabs_lock = build->slabs_lock};
#pragma omp task firstprivate(own, part, sphere, node, i)
      build_node(&own, part, sphere, &node->child[i].node);
    }
  }
}

static rho_status list_leaves(rho_context *context, const rho_node *node, rho_indices *leaves) {
  for (int i = 0; i < RHO_CHILDREN; i++)
    if (node->child[i].count > 0)
      RHO_PUSH(context, *leaves, node->child[i].first);
    else if (node->child[i].node)
      RHO_TRY(list_leaves(context, node->child[i].node, leaves));
  return RHO_OK;
}

rho_status rho_tree_build(rho_context *context, const rho_points *points, rho_tree *tree) {
  *tree = (rho_tree){.points = *points, .bounds = rho_points_bounds(points, 0, points->count)};
  if (points->count > 0) {
    omp_lock_t slabs_lock;
    omp_init_lock(&slabs_lock);
    builder build = {.context = context, .tree = tree, .slabs_lock = &slabs_lock};
#pragma omp parallel num_threads(context->threads) if (points->count > OWN_TASK_FROM)
#pragma omp single
    build_node(&build, (range){0, points->count, tree->bounds}, (rho_sphere){0}, &tree->root);
    omp_destroy_lock(&slabs_lock);
    RHO_TRY(rho_current_status(context));
    RHO_TRY(list_leaves(context, tree->root, &tree->leaves));
  }
  RHO_RESERVE(context, tree->leaves, tree->leaves.count + 1);
  tree->leaves.items[tree->leaves.count] = points->count;
  return RHO_OK;
}
