/* The near particles whose bisectors are tried first on each vertex of a cell. */
#ifndef RHO_VORONOI_CANDIDATES_H
#define RHO_VORONOI_CANDIDATES_H

#include "base/invariants.h"
#include "voronoi/cell.h"

/* Fewer would seldom close a cell. */
enum { RHO_FEWEST_CANDIDATES = 12 };

/* One cell in the making. */
typedef struct rho_clipping {
  const rho_tessellation *tessellation;
  rho_visit *visit;
  rho_cell *cell;
  int candidates;
  double complete;                /* every particle within the root of this is a candidate */
  double scale;                   /* a length to start from */
  double nearest;                 /* no particle but the candidates is nearer */
  double *const *offsets, *lifts; /* no lifts without radii */
  const double *indices;          /* optional */
  double per_length;              /* the unit of the poles in floats */
  float surely_less, surely_more; /* than 1, for a score in floats */
} rho_clipping;

static inline void rho_search_candidates(rho_clipping *c) {
  rho_search *search = &c->cell->neighbors;
  search->near = &c->visit->ancestry;
  const rho_space *space = &c->visit->cloud->space;
  const int64_t *leaf = c->visit->cloud->own.leaves.items + c->visit->leaf;
  if (!RHO_VARIANT(rho_search_neighborhood)(space, (rho_range){leaf[0], leaf[1]},
                                            c->visit->position, c->cell->next_limit,
                                            c->cell->neighborhood, search) ||
      search->count < RHO_FEWEST_CANDIDATES) {
    RHO_VARIANT(rho_search_at_least)
    (space, c->visit->position, c->cell->next_limit, RHO_FEWEST_CANDIDATES, search);
  }
  c->indices = search->with_values ? NULL : search->indices;
  c->candidates = (int)search->count;
  c->complete = search->limit;
  c->nearest = c->scale = sqrt(search->limit);
  c->cell->next_limit = search->limit * sqrt((double)search->wanted / (double)(search->count + 1));
}

static inline void rho_take_delaunay_candidates(rho_clipping *c) {
  const int64_t place = c->visit->particle % RHO_DELAUNAY_BLOCK;
  const rho_delaunay_block *block =
      &c->tessellation->delaunay[c->visit->particle / RHO_DELAUNAY_BLOCK];
  c->candidates = (int)rho_min_index(block->starts[place + 1] - block->starts[place],
                                     c->cell->neighbors.capacity);
  double nearest = INFINITY;
  for (int i = 0; i < c->candidates; i++) {
    const int64_t other = c->visit->particle - place + block->neighbors[block->starts[place] + i];
    double site[3];
    rho_point_at(&c->visit->cloud->own.points, other, site);
    if (c->lifts)
      c->lifts[i] = c->visit->cloud->own.values[other];
    for (int axis = 0; axis < 3; axis++)
      c->offsets[axis][i] = site[axis] - c->visit->position[axis];
    const double squared = rho_squared_distance(site, c->visit->position);
    nearest = squared > 0 ? rho_min(squared, nearest) : nearest;
  }
  c->scale = sqrt(nearest);
}

#endif
