/* The search for a single point, which needs no list. */
#include "base/simd.h"
#include "spatial/hollows.h"
#include "spatial/search.h"

typedef struct nearest {
  const rho_points *points;
  double centre[3], distance;
  int64_t index;
} nearest;

RHO_INLINE void search_leaf(nearest *best, int64_t first, int64_t count) {
  const int64_t end = first + (count > RHO_LEAF_SIZE ? 1 : count);
  rho_vector least = rho_splat(best->distance), index = rho_splat(INFINITY),
             places = rho_ramp() + (double)first;
  for (int64_t i = first; i < end; i += RHO_LANES, places += RHO_LANES) {
    rho_vector distance =
        rho_if_less(places, rho_splat((double)end), rho_splat(0), rho_splat(INFINITY));
    for (int axis = 0; axis < 3; axis++) {
      const rho_vector offset = rho_load(best->points->x[axis] + i) - best->centre[axis];
      distance += offset * offset;
    }
    index = rho_if_less(distance, least, places, index);
    least = rho_vmin(distance, least);
  }
  const double distance = rho_lane_min(least);
  if (distance < best->distance) {
    best->distance = distance;
    best->index =
        (int64_t)rho_lane_min(rho_if_less(rho_splat(distance), least, rho_splat(INFINITY), index));
  }
}

static void search_node(nearest *best, const rho_node *node) {
  enum { VECTORS = RHO_CHILDREN / RHO_LANES };
  rho_vector distances[VECTORS] = {0};
  for (int i = 0; i < VECTORS; i++)
    for (int axis = 0; axis < 3; axis++) {
      const rho_vector below = rho_load(node->low[axis] + i * RHO_LANES) - best->centre[axis],
                       above = best->centre[axis] - rho_load(node->high[axis] + i * RHO_LANES);
      const rho_vector gap = rho_vmax(rho_vmax(below, above), rho_splat(0));
      distances[i] += gap * gap;
    }
  if (node->hollows) {
    double raised[RHO_CHILDREN];
    memcpy(raised, distances, sizeof raised);
    rho_raise_by_hollows(node, best->centre, -1, raised);
    memcpy(distances, raised, sizeof raised);
  }
  for (;;) {
    rho_vector least = distances[0];
    for (int i = 1; i < VECTORS; i++)
      least = rho_vmin(distances[i], least);
    const double distance = rho_lane_min(least);
    if (distance >= best->distance)
      return;
    unsigned farther = 0;
    for (int i = 0; i < VECTORS; i++)
      farther |= rho_less(rho_splat(distance), distances[i]) << (i * RHO_LANES);
    const int child = __builtin_ctz(~farther);
    for (int i = 0; i < VECTORS; i++)
      distances[i] = rho_if_less(rho_vabs(rho_ramp() + (double)(i * RHO_LANES - child)),
                                 rho_splat(0.5), rho_splat(INFINITY), distances[i]);
    if (node->child[child].count > 0)
      search_leaf(best, node->child[child].first, node->child[child].count);
    else
      search_node(best, node->child[child].node);
  }
}

int64_t RHO_VARIANT(rho_nearest_point)(const rho_space *space, const double centre[3]) {
  const rho_tree *tree = space->trees[0];
  nearest best = {&tree->points, .distance = INFINITY};
  double reach[3] = {0};
  for (rho_images images = {0}; rho_next_image(space, tree, centre, reach, &images);) {
    rho_subtract(centre, images.shift, best.centre);
    search_node(&best, tree->root);
    for (int axis = 0; axis < 3; axis++)
      reach[axis] = rho_min(sqrt(best.distance), space->period[axis]);
  }
  return best.index;
}
