#include "spatial/tree.h"

#include "base/invariants.h"

rho_status rho_points_allocate(rho_context *context, int64_t count, rho_points *points) {
  points->count = count;
  for (int axis = 0; axis < 3; axis++)
    RHO_NEW(context, points->x[axis], count);
  RHO_NEW(context, points->id, count);
  return RHO_OK;
}

void rho_points_release(rho_context *context, rho_points *points) {
  for (int axis = 0; axis < 3; axis++)
    rho_release(context, points->x[axis]);
  rho_release(context, points->id);
  *points = (rho_points){0};
}

rho_bounds rho_points_bounds(const rho_points *points, int64_t first, int64_t end) {
  rho_bounds bounds;
  for (int axis = 0; axis < 3; axis++) {
    const double *x = points->x[axis];
    double low = INFINITY, high = -INFINITY;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (int64_t i = first; i < end; i++) {
      low = rho_min(x[i], low);
      high = rho_max(x[i], high);
    }
    bounds.low[axis] = low;
    bounds.high[axis] = high;
  }
  return bounds;
}

int64_t rho_child_end(const rho_node *node, int child) {
  if (node->child[child].count > 0)
    return node->child[child].first + node->child[child].count;
  const rho_node *below = node->child[child].node;
  int last = RHO_CHILDREN - 1;
  while (below->low[0][last] > below->high[0][last])
    last--;
  return rho_child_end(below, last);
}

void rho_trace_ancestry(const rho_tree *tree, int64_t i, rho_ancestry *ancestry) {
  if (i >= ancestry->first && i < ancestry->end)
    return;
  double point[3];
  rho_point_at(&tree->points, i, point);
  const rho_bounds spot = rho_bounds_around(point, 0);
  rho_bounds bounds = tree->bounds;
  const rho_node *node = tree->root;
  ancestry->first = ancestry->end = 0;
  for (ancestry->count = 0; ancestry->end == 0 && ancestry->count < RHO_MOST_ANCESTORS;) {
    ancestry->nodes[ancestry->count] = node;
    ancestry->bounds[ancestry->count++] = bounds;
    int child = -1;
    do {
      child++;
      RHO_ASSERT(child < RHO_CHILDREN);
      for (int axis = 0; axis < 3; axis++) {
        bounds.low[axis] = node->low[axis][child];
        bounds.high[axis] = node->high[axis][child];
      }
    } while (!rho_bounds_hold(&bounds, &spot));
    if (node->child[child].count > 0) {
      ancestry->first = node->child[child].first;
      ancestry->end = ancestry->first + node->child[child].count;
    } else {
      node = node->child[child].node;
    }
  }
}

enum { BLOCKS_BESIDE_SLABS = 7 };

int64_t rho_tree_block_count(const rho_tree *tree) {
  return tree->slabs.count + BLOCKS_BESIDE_SLABS;
}

void *rho_tree_block(const rho_tree *tree, int64_t i) {
  const rho_points *points = &tree->points;
  void *const others[BLOCKS_BESIDE_SLABS] = {(void *)tree->slabs.items,
                                             tree->leaves.items,
                                             tree->values,
                                             points->x[0],
                                             points->x[1],
                                             points->x[2],
                                             points->id};
  return i < tree->slabs.count ? tree->slabs.items[i] : others[i - tree->slabs.count];
}

void rho_tree_release(rho_context *context, rho_tree *tree) {
  for (int64_t i = 0; i < rho_tree_block_count(tree); i++)
    rho_release(context, rho_tree_block(tree, i));
  *tree = (rho_tree){0};
}
