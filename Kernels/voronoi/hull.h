/* The convex hull of all ranks' particles, for finding the facet that a point lies beyond. */
#ifndef RHO_VORONOI_HULL_H
#define RHO_VORONOI_HULL_H

#include "base/variants.h"
#include "spatial/tree.h"

/* A ball known to be inside, which spares most searches. Start with a zeroed one. */
typedef struct rho_hull_memo {
  double centre[3], squared_radius;
  int64_t facet; /* that was found last */
} rho_hull_memo;

struct rho_hull;
typedef bool rho_hull_function(const struct rho_hull *hull, const double offset[3],
                               rho_hull_memo *memo, double pole[3]);
RHO_DECLARE_VARIANTS(rho_hull_function, rho_hull_search);

/* A facet is kept as its pole p: the inside is where p . (x - centre) <= 1. */
typedef struct rho_hull {
  rho_hull_function *search;
  rho_tree poles;
  double centre[3], inradius;
  int dimension; /* of the particles */
} rho_hull;

typedef struct rho_hull_margins {
  double facets, flat_sides; /* how far each kind is moved out */
  double rounding;           /* a hull no thicker than this is flat */
} rho_hull_margins;

/* Collective: the first rank gets points that have the same hull as all ranks' particles, with
 * three numbers each, and the others none. The second makes that hull on every rank. */
rho_status rho_hull_vertices(rho_context *context, const rho_tree *particles,
                             rho_doubles *vertices);
rho_status rho_hull_build(rho_context *context, const rho_doubles *vertices,
                          rho_hull_margins margins, rho_hull *hull);

/* Whether the point at `offset` from the centre is outside; if so, gives the pole of the facet
 * between them. */
RHO_INLINE bool rho_hull_excludes(const rho_hull *hull, const double offset[3], rho_hull_memo *memo,
                                  double pole[3]) {
  return rho_dot(offset, offset) >= rho_square(0.999999 * hull->inradius) &&
         rho_squared_distance(offset, memo->centre) >= memo->squared_radius &&
         hull->search(hull, offset, memo, pole);
}

/* How far a point is inside at least, by what is known without a search. */
RHO_INLINE double rho_known_depth(const rho_hull *hull, const double offset[3],
                                  const rho_hull_memo *memo) {
  return rho_max(rho_max(0.999999 * hull->inradius - sqrt(rho_dot(offset, offset)),
                         0.999999 * sqrt(memo->squared_radius) -
                             sqrt(rho_squared_distance(offset, memo->centre))),
                 0);
}

RHO_INLINE bool rho_hull_holds_ball(const rho_hull *hull, const double offset[3], double radius,
                                    rho_hull_memo *memo) {
  double pole[3];
  return radius < rho_known_depth(hull, offset, memo) ||
         (!hull->search(hull, offset, memo, pole) && radius < rho_known_depth(hull, offset, memo));
}

#endif
