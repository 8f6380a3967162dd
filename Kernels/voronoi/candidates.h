/* The near particles whose bisectors are tried first on each vertex of a cell. */
#ifndef RHO_VORONOI_CANDIDATES_H
#define RHO_VORONOI_CANDIDATES_H

#include "base/invariants.h"
#include "voronoi/cell.h"

/* Fewer would seldom close a cell. The candidates are scored a widest vector at a time. */
enum { RHO_FEWEST_CANDIDATES = 12, RHO_CANDIDATES_AT_ONCE = 8 };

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
} rho_clipping;

static inline void rho_search_candidates(rho_clipping *c) {
  rho_search *search = &c->cell->neighbors;
  search->near = &c->visit->ancestry;
  RHO_VARIANT(rho_search_at_least)
  (&c->visit->cloud->space, c->visit->position, c->cell->next_limit, RHO_FEWEST_CANDIDATES, search);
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

/* A vertex v is beyond a candidate's bisector where pole . (v, 1) > 1. */
static inline void rho_make_poles(const rho_clipping *c) {
  RHO_ASSERT(c->candidates <= RHO_MOST_CANDIDATES);
  for (int i = 0; i < c->candidates; i += RHO_LANES) {
    const rho_vector x = rho_load(c->offsets[0] + i), y = rho_load(c->offsets[1] + i),
                     z = rho_load(c->offsets[2] + i);
    const rho_vector inverse = rho_pole_scale(x, y, z, c->cell->tolerance),
                     left = rho_splat(c->candidates - i);
    rho_store(c->cell->poles[0] + i, rho_where_less(rho_ramp(), left, x * inverse));
    rho_store(c->cell->poles[1] + i, rho_where_less(rho_ramp(), left, y * inverse));
    rho_store(c->cell->poles[2] + i, rho_where_less(rho_ramp(), left, z * inverse));
    if (c->lifts)
      rho_store(c->cell->poles[3] + i,
                rho_where_less(rho_ramp(), left,
                               0.5 * (c->cell->lift - rho_load(c->lifts + i)) * inverse));
  }
  for (int64_t i = rho_whole_vectors(c->candidates); i % RHO_CANDIDATES_AT_ONCE; i += RHO_LANES)
    for (int k = 0; k < 4; k++)
      rho_store(c->cell->poles[k] + i, rho_splat(0));
}

/* Each score carries its candidate's number in its last bits, so one maximum finds both. */
RHO_INLINE bool rho_find_among_candidates(const rho_clipping *c, const double vertex[3],
                                          rho_plane *plane) {
  const uint64_t number_bits = RHO_MOST_CANDIDATES - 1;
  double *const *poles = c->cell->poles;
  rho_words numbers = __builtin_convertvector(rho_ramp(), rho_words);
  rho_vector best = rho_splat(0);
  for (int64_t i = 0; i < c->candidates; i += RHO_CANDIDATES_AT_ONCE) {
    RHO_UNROLL
    for (int64_t k = i; k < i + RHO_CANDIDATES_AT_ONCE; k += RHO_LANES, numbers += RHO_LANES) {
      const rho_vector score = rho_fma(
          rho_load(poles[0] + k), rho_splat(vertex[0]),
          rho_fma(rho_load(poles[1] + k), rho_splat(vertex[1]),
                  rho_fma(rho_load(poles[2] + k), rho_splat(vertex[2]), rho_load(poles[3] + k))));
      best = rho_vmax(best, (rho_vector)(((rho_words)score & ~number_bits) | numbers));
    }
  }
  if (!rho_less(rho_splat(RHO_LEAST_CUTTING_SCORE), best))
    return false;
  const uint64_t found = rho_as_words(rho_splat(rho_lane_max(best)))[0] & number_bits;
  *plane =
      rho_bisector((double[3]){c->offsets[0][found], c->offsets[1][found], c->offsets[2][found]},
                   c->lifts ? c->lifts[found] - c->cell->lift : 0);
  return true;
}

#endif
