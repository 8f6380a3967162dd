/* Faces as wedges: triangles with coordinates of their own, in which a sliver is as easy to halve
 * as any other. */
#ifndef RHO_SAMPLING_DOMAINS_WEDGES_H
#define RHO_SAMPLING_DOMAINS_WEDGES_H

#include "rho/poisson.h"

#include "base/memory.h"
#include "geometry/bounds.h"

/* Has the points apex + s (along + t across), for s and t from 0 to 1. The fourth component is the
 * radius. `across` is the shortest edge, and not nearly parallel to the others. */
typedef struct rho_wedge {
  double apex[4], along[4], across[4];
  double area, length, width; /* the last two are of the longest edge and of `across` */
  uint64_t key;               /* of its position, so that its darts are the same on any rank */
  int64_t source;
} rho_wedge;
typedef RHO_LIST(rho_wedge) rho_wedges;

/* A source names a triangle, by its index and, in the bits from this one on, its rank. */
enum { RHO_SOURCE_RANK_BIT = 40 };

static inline int64_t rho_source(int rank, int64_t triangle) {
  return (int64_t)rank << RHO_SOURCE_RANK_BIT | triangle;
}

/* Over all ranks, with r the radius as given, or 1. */
typedef struct rho_face_measures {
  double wedges, area;
  double room;   /* the integral of 1 / r^2 */
  double length; /* of all wedges, each in units of its r */
  double least_radius, greatest_radius;
  rho_bounds bounds;
} rho_face_measures;

/* Collective. Refuses faces that have no area at all, or radii that cannot be used. */
rho_status rho_cut_wedges(rho_context *context, const rho_faces *faces, rho_wedges *wedges,
                          rho_face_measures *measures);

RHO_INLINE void rho_wedge_point(const rho_wedge *wedge, double s, double t, double point[4]) {
  for (int k = 0; k < 4; k++)
    point[k] = wedge->apex[k] + s * (wedge->along[k] + t * wedge->across[k]);
}

#endif
