/* The search for the particle nearest to a vertex, among all. It compares how far each bisector
 * leaves the vertex behind, which unlike a difference of distances stays exact for a far vertex. */
#ifndef RHO_VORONOI_NEAREST_SITE_H
#define RHO_VORONOI_NEAREST_SITE_H

#include "spatial/hollows.h"
#include "voronoi/candidates.h"

#include <string.h>

typedef struct rho_site_search {
  const rho_tree *tree;
  double from[3], lift, vertex[3], tolerance;
  double nearest; /* Those that are nearer have been tried. */
  double excess, offset[3], rise;
  int64_t site;
  double
      least; /* a plain excess below this is no more than rounding, as at the vertex's own sites */
  bool is_far, has_met_any;
} rho_site_search;

/* Nearly every search finds nothing, so a whole leaf is tested before any lane is looked at. */
RHO_INLINE void rho_search_sites(rho_site_search *n, int64_t first, int64_t count) {
  double *const *x = n->tree->points.x;
  const double *lifts = n->tree->values;
  uint64_t beyond = 0;
  for (int64_t i = first; i < first + count; i += RHO_LANES) {
    const rho_vector offset[3] = {rho_load(x[0] + i) - n->from[0], rho_load(x[1] + i) - n->from[1],
                                  rho_load(x[2] + i) - n->from[2]},
                     rise = lifts ? rho_load(lifts + i) - n->lift : rho_splat(0);
    beyond |= (uint64_t)rho_less(rho_splat(n->least), rho_beyond_bisector(n->vertex, offset, rise))
              << (i - first);
  }
  for (beyond &= (UINT64_C(1) << count) - 1; beyond; beyond &= beyond - 1) {
    const int64_t i = first + __builtin_ctzll(beyond);
    const double rise = lifts ? lifts[i] - n->lift : 0;
    const double offset[3] = {x[0][i] - n->from[0], x[1][i] - n->from[1], x[2][i] - n->from[2]},
                 excess = rho_sure_excess(n->vertex, offset, rise, n->tolerance);
    n->has_met_any = true;
    if (excess > n->excess) {
      n->least = n->excess = excess;
      n->rise = rise;
      n->site = i;
      memcpy(n->offset, offset, sizeof offset);
    }
  }
}

/* Lowers the children's `limits` on the excess. All the cells of a sphere's points meet in its
 * centre, where only the tolerance rules anything out. Returns the children that are still open. */
static inline unsigned rho_limit_by_hollows(rho_site_search *n, const rho_node *node,
                                            double limits[RHO_CHILDREN]) {
  double offset[3], distances[RHO_CHILDREN];
  for (int axis = 0; axis < 3; axis++)
    offset[axis] = n->from[axis] - node->hollows->sphere.centre[axis] + n->vertex[axis];
  const double own = rho_cutting_limit(rho_dot(n->vertex, n->vertex), n->lift),
               rounding = rho_hollow_distances(node, offset, distances) + 1e-15 * own;
  unsigned open = 0;
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES) {
    rho_vector away = rho_splat(0);
    for (int axis = 0; axis < 3; axis++)
      away += rho_vmax(rho_vmax(rho_load(node->low[axis] + i) - n->from[axis],
                                n->from[axis] - rho_load(node->high[axis] + i)),
                       rho_splat(0));
    const rho_vector limit =
        rho_vmin(0.5 * (own + rounding - rho_load(distances + i) - rho_load(node->least + i)) -
                     n->tolerance * rho_vmax(away, rho_splat(n->nearest)),
                 rho_load(limits + i));
    rho_store(limits + i, limit);
    open |= rho_less(rho_splat(n->excess), limit) << i;
  }
  n->has_met_any = true; /* What the tolerance rules out here may cut another cell. */
  return open;
}

static inline void rho_search_branches(rho_site_search *n, const rho_node *node) {
  double limits[RHO_CHILDREN];
  unsigned open = 0;
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES) {
    rho_vector nearest[3];
    for (int axis = 0; axis < 3; axis++)
      nearest[axis] =
          rho_vclamp(rho_splat(n->vertex[axis]), rho_load(node->low[axis] + i) - n->from[axis],
                     rho_load(node->high[axis] + i) - n->from[axis]);
    const rho_vector limit = rho_beyond_bisector(
        n->vertex, nearest, n->tree->values ? rho_load(node->least + i) - n->lift : rho_splat(0));
    rho_store(limits + i, limit);
    open |= rho_less(rho_splat(n->excess), limit) << i;
  }
  if (node->hollows && n->is_far && open)
    open = rho_limit_by_hollows(n, node, limits);
  while (open) {
    int i = __builtin_ctz(open);
    /* The order matters only for a vertex that is cut by much. */
    for (unsigned rest = n->is_far ? open & (open - 1) : 0; rest; rest &= rest - 1)
      i = limits[__builtin_ctz(rest)] > limits[i] ? __builtin_ctz(rest) : i;
    open ^= 1U << i;
    if (limits[i] <= n->excess)
      continue;
    if (node->child[i].count == 0)
      rho_search_branches(n, node->child[i].node);
    else
      rho_search_sites(n, node->child[i].first,
                       node->child[i].count > RHO_LEAF_SIZE ? 1 : node->child[i].count);
  }
}

static inline void rho_search_space(const rho_visit *visit, const rho_empty_ball *ball,
                                    rho_site_search *n) {
  const rho_space *space = &visit->cloud->space;
  const rho_node *home = rho_ancestor_around(&visit->ancestry, ball->centre, ball->radius);
  if (home) {
    n->tree = space->trees[0];
    memcpy(n->from, visit->position, sizeof n->from);
    rho_search_branches(n, home);
    return;
  }
  double reach[3];
  for (int axis = 0; axis < 3; axis++)
    reach[axis] = rho_min(ball->radius, 0.51 * space->period[axis]);
  for (int t = 0; t < 2; t++)
    for (rho_images images = {0};
         space->trees[t]->root &&
         rho_next_image(space, space->trees[t], ball->centre, reach, &images);) {
      n->tree = space->trees[t];
      rho_subtract(visit->position, images.shift, n->from);
      rho_search_branches(n, space->trees[t]->root);
    }
}

static inline bool rho_find_among_all(const rho_clipping *c, const double vertex[3],
                                      rho_plane *plane, int64_t *site) {
  const double *position = c->visit->position;
  rho_empty_ball ball = {
      {position[0] + vertex[0], position[1] + vertex[1], position[2] + vertex[2]},
      sqrt(rho_cutting_limit(rho_dot(vertex, vertex), c->cell->lift)),
      c->cell->tolerance * c->nearest,
      c->visit->cloud->ghosts.points.count};
  rho_empty_ball *known = rho_empty_ball_at(c->cell->empty_balls, ball.centre);
  if (rho_empty_ball_proves(known, &ball))
    return false;
  ball.excess *= 0.01; /* so that what this search proves has a margin for the next three cells */
  rho_site_search n = {.lift = c->cell->lift,
                       .vertex = {vertex[0], vertex[1], vertex[2]},
                       .tolerance = c->cell->tolerance,
                       .nearest = c->nearest,
                       .least = ball.excess,
                       .is_far = ball.radius > 2 * c->scale};
  rho_search_space(c->visit, &ball, &n);
  /* On a periodic axis the search leaves out images that no vertex of this cell can be near. */
  if (!n.has_met_any && ball.radius < 0.5 * rho_shortest_period(&c->visit->cloud->space))
    *known = ball;
  *plane = rho_bisector(n.offset, n.rise);
  *site = n.site;
  return n.excess > 0;
}

#endif
