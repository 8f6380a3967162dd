/* Which candidate's bisector a ray from the particle to a vertex meets first. Floats decide that,
 * unless the vertex is so near to one that they cannot tell whether it is cut off. */
#ifndef RHO_VORONOI_POLES_H
#define RHO_VORONOI_POLES_H

#include "base/simd_floats.h"
#include "voronoi/candidates.h"

/* Each score carries its candidate's number in its last bits, so one maximum finds both. */
enum { RHO_NUMBER_BITS = RHO_MOST_CANDIDATES - 1 };
/* In such steps, the length of the loop seldom changes from one cell to the next. */
enum { RHO_SCORES_AT_ONCE = 16 };

/* A vertex v is beyond a candidate's bisector where pole . (v, 1) > 1. */
static inline void rho_make_poles(rho_clipping *c, const rho_bounds *box) {
  RHO_ASSERT(c->candidates <= RHO_MOST_CANDIDATES);
  rho_poles *poles = c->cell->poles;
  const double *const offsets[3] = {c->offsets[0], c->offsets[1], c->offsets[2]}, *lifts = c->lifts,
                      tolerance = c->cell->tolerance, lift = c->cell->lift, scale = c->scale;
  rho_vector greatest = rho_splat(0), left = rho_splat(c->candidates) - rho_ramp();
  for (int i = 0, end = (c->candidates + RHO_SCORES_AT_ONCE - 1) & -RHO_SCORES_AT_ONCE; i < end;
       i += RHO_LANES, left -= RHO_LANES) {
    const rho_vector x[4] = {rho_load(offsets[0] + i), rho_load(offsets[1] + i),
                             rho_load(offsets[2] + i),
                             lifts ? 0.5 * (lift - rho_load(lifts + i)) : rho_splat(0)},
                     inverse = rho_pole_scale(x[0], x[1], x[2], tolerance);
    RHO_UNROLL
    for (int k = 0; k < 4; k++) {
      if (k == 3 && !lifts)
        break;
      const rho_vector pole = rho_where_less(rho_splat(0), left, x[k] * inverse),
                       scaled = k < 3 ? pole * scale : pole;
      rho_store(poles->exact[k] + i, pole);
      rho_store_rounded(poles->rough[k] + i, scaled);
      greatest = rho_vmax(rho_vabs(scaled), greatest);
    }
  }
  c->per_length = 1 / scale;
  double farthest = 0;
  for (int axis = 0; axis < 3; axis++)
    farthest += rho_max(-box->low[axis], box->high[axis]) * c->per_length;
  /* The first term is what the numbers take of a score. */
  const double doubt = 1e-4 + 3e-7 * rho_lane_max(greatest) * (farthest + 1);
  c->surely_less = doubt < 0.5 ? (float)(1 - doubt) : -INFINITY;
  c->surely_more = doubt < 0.5 ? (float)(1 + doubt) : INFINITY;
}

/* Gives the number of a candidate that cuts the vertex off, or -1. */
static inline int rho_find_pole_exactly(const rho_clipping *c, const double vertex[3]) {
  const rho_poles *poles = c->cell->poles;
  rho_words numbers = __builtin_convertvector(rho_ramp(), rho_words);
  rho_vector best = rho_splat(0);
  for (int64_t i = 0; i < c->candidates; i += RHO_LANES, numbers += RHO_LANES) {
    rho_vector score = rho_load(poles->exact[3] + i);
    for (int axis = 2; axis >= 0; axis--)
      score = rho_fma(rho_load(poles->exact[axis] + i), rho_splat(vertex[axis]), score);
    best = rho_vmax(best, (rho_vector)(((rho_words)score & ~(uint64_t)RHO_NUMBER_BITS) | numbers));
  }
  return rho_less(rho_splat(RHO_LEAST_CUTTING_SCORE), best)
             ? (int)(rho_as_words(rho_splat(rho_lane_max(best)))[0] & RHO_NUMBER_BITS)
             : -1;
}

RHO_INLINE rho_floats rho_best_scores(const rho_clipping *c, const double vertex[4],
                                      bool has_lifts) {
  typedef float four_floats __attribute__((vector_size(16)));
  const rho_poles *poles = c->cell->poles;
  const four_floats x =
      __builtin_convertvector(*(const rho_quad *)vertex * c->per_length, four_floats);
  rho_floats best = rho_splat_floats(0);
  for (int64_t i = 0; i < c->candidates; i += RHO_SCORES_AT_ONCE) {
    rho_floats own;
    RHO_UNROLL
    for (int k = 0; k < RHO_SCORES_AT_ONCE; k += RHO_FLOAT_LANES) {
      rho_floats score = rho_load_floats(poles->rough[0] + i + k) * x[0];
      for (int axis = 1; axis < 3; axis++)
        score = rho_floats_fma(rho_load_floats(poles->rough[axis] + i + k),
                               rho_splat_floats(x[axis]), score);
      if (has_lifts)
        score += rho_load_floats(poles->rough[3] + i + k);
      score = (rho_floats)(((rho_integers)score & ~RHO_NUMBER_BITS) |
                           *(const rho_integers *)(poles->numbers + i + k));
      own = k == 0 ? score : rho_floats_max(own, score);
    }
    best = rho_floats_max(best, own);
  }
  return best;
}

RHO_INLINE int rho_find_pole(const rho_clipping *c, const double vertex[4]) {
  const rho_floats best =
      c->lifts ? rho_best_scores(c, vertex, true) : rho_best_scores(c, vertex, false);
  if (rho_negative_lanes(best < c->surely_less) == (1U << RHO_FLOAT_LANES) - 1)
    return -1;
  const rho_floats highest = {rho_floats_lane_max(best)};
  return highest[0] > c->surely_more ? ((rho_integers)highest)[0] & RHO_NUMBER_BITS
                                     : rho_find_pole_exactly(c, vertex);
}

RHO_INLINE bool rho_find_among_candidates(const rho_clipping *c, const double vertex[4],
                                          rho_plane *plane, int64_t *site) {
  const int found = rho_find_pole(c, vertex);
  if (found < 0)
    return false;
  /* It will cut no more, and each vertex on its face would be a tie. */
  for (int k = 0; k < 4; k++)
    c->cell->poles->rough[k][found] = 0;
  *plane =
      rho_bisector((double[3]){c->offsets[0][found], c->offsets[1][found], c->offsets[2][found]},
                   c->lifts ? c->lifts[found] - c->cell->lift : 0);
  *site = c->indices ? (int64_t)c->indices[found] : RHO_NO_SITE;
  return true;
}

#endif
