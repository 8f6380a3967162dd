/* Maximal, bias-free Poisson-disk samples: what is left after throwing uniform darts for ever and
 * keeping each that has no earlier point within the radius. */
#ifndef RHO_POISSON_H
#define RHO_POISSON_H

#include "rho/grid.h"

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
  bool exact_count;    /* RHO_BY_COUNT: keeps the first `count` of a few more points */
  /* These points arrive before any dart, and all are kept. For boxes, see rho/sampling.h. */
  int64_t preset_count;  /* on this rank */
  const double *presets; /* [preset_count][3] */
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
  /* Optional, on all ranks or none: this rank's part of an image of radii, which take the place of
   * the options' one. Its dimensions follow from the extents. Beyond its edges it keeps their
   * values. */
  const rho_field *sizing;
} rho_region;

/* This rank's share of any triangles. Those without an area, or not finite, are left out. */
typedef struct rho_faces {
  int64_t triangle_count;  /* on this rank */
  const double *triangles; /* [triangle_count][3][3] */
  const double *radii;     /* optional [triangle_count][3]: in the place of the options' radius */
} rho_faces;

/* This rank's share of the points. Where the radius varies, a dart is rejected if it lies in an
 * earlier point's disk, and RHO_BY_COUNT scales all radii alike. */
typedef struct rho_sample {
  int64_t count;        /* on this rank */
  double radius;        /* as given or chosen; where it varies, the factor on the given radii */
  double *points;       /* [count][3] */
  double *coordinates;  /* [count][dimension], above three dimensions */
  double *radii;        /* [count], where the radius varies */
  int64_t preset_count; /* the first so many points are presets */
  /* On faces. For a preset, these tell of the nearest place there. */
  int64_t *triangles; /* [count]: the index of each point's, among this rank's */
  double *weights;    /* [count][3]: of its triangle's corners */
  double *normals;    /* [count][3]: of unit length, by the right-hand rule */
} rho_sample;

/* A radius of 0.05, and seed 0. */
RHO_API rho_poisson_options rho_poisson_defaults(void);

/* These three are collective. */
RHO_API rho_status rho_poisson_sample_box(rho_context *context, const rho_poisson_box *box,
                                          const rho_poisson_options *options, rho_sample *sample);
RHO_API rho_status rho_poisson_fill(rho_context *context, const rho_region *region,
                                    const rho_poisson_options *options, rho_sample *sample);
RHO_API rho_status rho_poisson_sample_faces(rho_context *context, const rho_faces *faces,
                                            const rho_poisson_options *options, rho_sample *sample);

RHO_API void rho_sample_free(rho_sample *sample);

#endif
