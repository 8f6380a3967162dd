/* A tree of tight boxes over points, eight wide so that a node's children fill vector lanes.
 * Boxes are halved in space, not by count: a clump of any smallness is reached in a step or two,
 * and points at one position always share a leaf. */
#ifndef RHO_SPATIAL_TREE_H
#define RHO_SPATIAL_TREE_H

#include "base/memory.h"
#include "geometry/bounds.h"

#include <assert.h>

/* A leaf holds more than RHO_LEAF_SIZE points only if they all coincide. */
enum { RHO_CHILDREN = 8, RHO_LEAF_SIZE = 32 };
static_assert(RHO_LEAF_SIZE < 64, "searches keep a bit for each point of a leaf");

typedef struct rho_points {
  int64_t count;
  double *x[3];
  int64_t *id; /* travels with each point */
} rho_points;

typedef struct rho_node {
  double low[3][RHO_CHILDREN], high[3][RHO_CHILDREN]; /* inside out where there is no child */
  struct {
    union {
      struct rho_node *node; /* if count is 0 */
      int64_t first;
    };
    int64_t count;
  } child[RHO_CHILDREN];
  double least[RHO_CHILDREN]; /* of the points' values, if they have any */
  /* Optional, for children that boxes along the axes fit badly: */
  const struct rho_turned_boxes *turned_boxes;
  const struct rho_hollows *hollows;
  char padding[48]; /* to whole cache lines */
} rho_node;

typedef struct rho_tree {
  rho_points points; /* in the order of the leaves */
  double *values;    /* optional: a number for each, in that order */
  rho_bounds bounds;
  rho_node *root;     /* NULL without points */
  rho_indices leaves; /* the first point of each leaf; one more item holds the count of points */
  RHO_LIST(rho_node *) slabs;
} rho_tree;

rho_status rho_points_allocate(rho_context *context, int64_t count, rho_points *points);
void rho_points_release(rho_context *context, rho_points *points);

RHO_INLINE bool rho_points_coincide(const rho_points *points, int64_t i, int64_t j) {
  return points->x[0][i] == points->x[0][j] && points->x[1][i] == points->x[1][j] &&
         points->x[2][i] == points->x[2][j];
}

RHO_INLINE void rho_point_at(const rho_points *points, int64_t i, double point[3]) {
  for (int axis = 0; axis < 3; axis++)
    point[axis] = points->x[axis][i];
}

RHO_INLINE void rho_point_set(rho_points *points, int64_t i, const double point[3], int64_t id) {
  for (int axis = 0; axis < 3; axis++)
    points->x[axis][i] = point[axis];
  points->id[i] = id;
}

rho_bounds rho_points_bounds(const rho_points *points, int64_t first, int64_t end);

/* Where the points of a child end, which must exist. */
int64_t rho_child_end(const rho_node *node, int child);

/* The nodes above a point, from the root down. No point but a node's own is within its bounds. */
enum { RHO_MOST_ANCESTORS = 24 };
typedef struct rho_ancestry {
  int count;
  int64_t first, end; /* the points that share it */
  const rho_node *nodes[RHO_MOST_ANCESTORS];
  rho_bounds bounds[RHO_MOST_ANCESTORS];
} rho_ancestry;

/* Updates an ancestry in this tree, or a zeroed one, for point `i`. */
void rho_trace_ancestry(const rho_tree *tree, int64_t i, rho_ancestry *ancestry);

/* The lowest ancestor whose bounds hold a ball with room for rounding, or NULL. */
RHO_INLINE const rho_node *rho_ancestor_around(const rho_ancestry *ancestry, const double centre[3],
                                               double radius) {
  const rho_bounds bounds = rho_bounds_safely_around(centre, radius);
  int level = ancestry->count - 1;
  while (level >= 0 && !rho_bounds_hold(&ancestry->bounds[level], &bounds))
    level--;
  return level < 0 ? NULL : ancestry->nodes[level];
}

/* Reorders the points in place, and takes them over. */
rho_status rho_tree_build(rho_context *context, const rho_points *points, rho_tree *tree);
void rho_tree_release(rho_context *context, rho_tree *tree);

/* Its allocations, some of which may be NULL. They can be freed in this order. */
int64_t rho_tree_block_count(const rho_tree *tree);
void *rho_tree_block(const rho_tree *tree, int64_t i);

/* Takes over `values`. */
void rho_tree_set_values(rho_tree *tree, double *values);

/* For points that stand for things with a size: makes the boxes hold those whole. `i` is a place in
 * the order of the leaves. The searches of search.h then no longer serve. */
typedef rho_bounds rho_bounds_function(const void *things, int64_t i);
void rho_tree_fit(rho_tree *tree, rho_bounds_function *bounds_of, const void *things);

#endif
