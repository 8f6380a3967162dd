/* Faces as wedges: triangles with coordinates of their own, in which a sliver is as easy to halve
 * as any other. A segment is a wedge without a width. */
#ifndef RHO_SAMPLING_DOMAINS_WEDGES_H
#define RHO_SAMPLING_DOMAINS_WEDGES_H

#include "rho/poisson.h"

#include "base/memory.h"
#include "geometry/bounds.h"

/* Has the points apex + s (along + t across), for s and t from 0 to 1. The fourth component is the
 * radius. `across` is the shortest edge, and not nearly parallel to the others. */
typedef struct rho_wedge {
  double apex[4], along[4], across[4];
  double measure, length, width; /* the last two are of the longest edge and of `across` */
  uint64_t key;                  /* of its position, so that its darts are the same on any rank */
  int64_t source;
} rho_wedge;
typedef RHO_LIST(rho_wedge) rho_wedges;

/* A source names a triangle, by its index and, in the bits from this one on, its rank. */
enum { RHO_SOURCE_RANK_BIT = 40 };

static inline int64_t rho_source(int rank, int64_t triangle) {
  return (int64_t)rank << RHO_SOURCE_RANK_BIT | triangle;
}

static inline int rho_rank_of_source(int64_t source) {
  return (int)(source >> RHO_SOURCE_RANK_BIT);
}

static inline int64_t rho_index_of_source(int64_t source) {
  return source & ((INT64_C(1) << RHO_SOURCE_RANK_BIT) - 1);
}

/* An edge or a corner of one of this rank's triangles: from one of its corners to another. */
typedef struct rho_feature {
  int64_t triangle;
  int from, to;
} rho_feature;
typedef RHO_LIST(rho_feature) rho_features;

/* Over all ranks, with r the radius as given, or 1. */
typedef struct rho_face_measures {
  double wedges, measure;
  double room;   /* the integral of 1 / r^2, or along segments of 1 / r */
  double length; /* of all wedges, each in units of its r */
  double least_radius, greatest_radius;
  rho_bounds bounds;
} rho_face_measures;

/* Collective. These take usable radii, and leave out what has no measure or is not finite. */
rho_status rho_cut_wedges(rho_context *context, const rho_faces *faces, rho_wedges *wedges,
                          rho_face_measures *measures);
rho_status rho_cut_segments(rho_context *context, const rho_faces *faces, const rho_features *edges,
                            rho_wedges *wedges, rho_face_measures *measures);

RHO_INLINE void rho_wedge_point(const rho_wedge *wedge, double s, double t, double point[4]) {
  for (int k = 0; k < 4; k++)
    point[k] = wedge->apex[k] + s * (wedge->along[k] + t * wedge->across[k]);
}

#endif
