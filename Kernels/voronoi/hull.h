/* The convex hull of all ranks' particles, for finding the facet that a point lies beyond. */
#ifndef RHO_VORONOI_HULL_H
#define RHO_VORONOI_HULL_H

#include "spatial/tree.h"

/* A facet is kept as its pole p: the inside is where p . (x - centre) <= 1. */
typedef struct rho_hull {
  rho_tree poles;
  double centre[3], inradius;
  int dimension; /* of the particles */
} rho_hull;

/* A ball known to be inside, which spares most searches. Start with a zeroed one. */
typedef struct rho_hull_memo {
  double centre[3], squared_radius;
} rho_hull_memo;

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

bool rho_hull_search(const rho_hull *hull, const double offset[3], rho_hull_memo *memo,
                     double pole[3]);

/* Whether the point at `offset` from the centre is outside; if so, gives the pole of the facet
 * between them. */
RHO_INLINE bool rho_hull_excludes(const rho_hull *hull, const double offset[3], rho_hull_memo *memo,
                                  double pole[3]) {
  return rho_squared_distance(offset, memo->centre) >= memo->squared_radius &&
         rho_hull_search(hull, offset, memo, pole);
}

#endif
