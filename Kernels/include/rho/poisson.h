/* Maximal, bias-free Poisson-disk samples: what is left after throwing uniform darts for ever and
 * keeping each that has no earlier point within the radius. */
#ifndef RHO_POISSON_H
#define RHO_POISSON_H

#include "rho/context.h"

enum { RHO_MOST_AXES = 6 /* the highest dimension */ };

typedef enum rho_size_by {
  RHO_BY_RADIUS, /* `radius` is given */
  RHO_BY_COUNT   /* the radius is chosen for `count` */
} rho_size_by;

typedef struct rho_poisson_options {
  rho_size_by size_by; /* which of the next two is read */
  double radius;       /* the least distance */
  int64_t count;       /* to come near */
  uint64_t seed;       /* gives the same points on any number of threads and ranks */
} rho_poisson_options;

typedef struct rho_poisson_box {
  int dimension;                    /* 2 to 6 */
  double bounds[2 * RHO_MOST_AXES]; /* xmin, xmax, ...; in two dimensions, the third minimum is the
                                       points' z */
  bool periodic;                    /* distances are measured across the faces too */
} rho_poisson_box;

/* This rank's share of a closed surface, of a flat mesh, or of closed flat lines. Corners at one
 * position are one point. Segments count only where no rank has a triangle. */
typedef struct rho_region {
  int64_t triangle_count, segment_count; /* on this rank */
  const double *triangles;               /* [triangle_count][3][3] */
  const double *segments;                /* [segment_count][2][3] */
} rho_region;

/* This rank's share of the points. */
typedef struct rho_sample {
  int64_t count;       /* on this rank */
  double radius;       /* as given or chosen */
  double *points;      /* [count][3] */
  double *coordinates; /* [count][dimension], above three dimensions */
} rho_sample;

/* A radius of 0.05, and seed 0. */
RHO_API rho_poisson_options rho_poisson_defaults(void);

/* Both are collective. */
RHO_API rho_status rho_poisson_sample_box(rho_context *context, const rho_poisson_box *box,
                                          const rho_poisson_options *options, rho_sample *sample);
RHO_API rho_status rho_poisson_fill(rho_context *context, const rho_region *region,
                                    const rho_poisson_options *options, rho_sample *sample);

RHO_API void rho_sample_free(rho_sample *sample);

#endif
