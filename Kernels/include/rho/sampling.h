/* The samples of rho/poisson.h with all their settings: constraints, lines, sharp edges and meshes
 * of radii. And the thinning of given points, by the same process. */
#ifndef RHO_SAMPLING_H
#define RHO_SAMPLING_H

#include "rho/poisson.h"
#include "rho/settings.h"

/* Where the radius varies, a dart is rejected if an earlier point is nearer than this. */
typedef enum rho_conflict_rule {
  RHO_EARLIER_RADIUS, /* that point's radius */
  RHO_SMALLER_RADIUS  /* the smaller of its radius and the dart's */
} rho_conflict_rule;

/* Over all ranks. In thinning, the cells are the points that are still in question. */
typedef struct rho_round_record {
  int64_t
      dimension; /* of what the darts fall on: 0 for corners or given points, 1 for edges, ... */
  int64_t cells, darts, accepted;
} rho_round_record;

typedef struct rho_sampling {
  rho_sample sample;
  int64_t round_count;
  rho_round_record *rounds; /* the same on every rank */
  /* [sample.count], with FeatureAngle or SampleBoundary: the dimension of each point's round, or -1
   * for a preset. */
  int8_t *dimensions;
  int64_t *indices; /* [sample.count], in thinning: each point's row on this rank, rising */
} rho_sampling;

/* Each row has a number for each of the box's axes, a, and then b. It means a . x <= b. */
typedef struct rho_constraints {
  int64_t count;      /* of rows, which are the same on every rank */
  const double *rows; /* [count][dimension + 1] */
} rho_constraints;

/* This rank's share of a mesh of radii. They are linear in each cell, and beyond the mesh those of
 * its nearest place. Where no rank has a cell, each point is one. */
typedef struct rho_sizing_mesh {
  int64_t point_count, cell_count;
  const double *points; /* [point_count][3] */
  const double *radii;  /* [point_count] */
  const int64_t
      *cells; /* [cell_count][4]: tetrahedra. A triangle or a segment repeats its last point. */
} rho_sizing_mesh;

/* This rank's share of any segments. Those without a length, or not finite, are left out. */
typedef struct rho_segments {
  int64_t segment_count;
  const double *segments; /* [segment_count][2][3] */
  const double *radii;    /* [segment_count][2], if the faces have them */
} rho_segments;

/* This rank's points. They are numbered through the ranks, without those that are ignored, and a
 * point's number decides when it arrives. Those that are not finite are left out. */
typedef struct rho_point_cloud {
  int64_t count;
  rho_array position[3];
  rho_array radii;        /* optional: in the place of the options' radius */
  const uint8_t *ignored; /* optional [count]: not 0 for a point that does not count */
} rho_point_cloud;

/* All four are collective. Their `settings` may be NULL, and so may what follows the domain. */

/* Reads ScaleAxes. Above three dimensions, each preset has a number for each axis. */
RHO_API rho_status rho_sample_box(rho_context *context, const rho_poisson_box *box,
                                  const rho_constraints *constraints,
                                  const rho_poisson_options *options, const rho_settings *settings,
                                  rho_sampling *result);

/* Reads ConflictRule, SampleBoundary and FeatureAngle. `sizing` is in the place of the region's
 * own, and is given on all ranks or none. */
RHO_API rho_status rho_sample_region(rho_context *context, const rho_region *region,
                                     const rho_sizing_mesh *sizing,
                                     const rho_poisson_options *options,
                                     const rho_settings *settings, rho_sampling *result);

/* Reads ConflictRule and FeatureAngle. Beside faces, the lines count only with that angle. In the
 * sample, segment i is the triangle `triangle_count` + i, which has its second end twice and a
 * normal of 0. Without any faces there are no normals. */
RHO_API rho_status rho_sample_mesh(rho_context *context, const rho_faces *faces,
                                   const rho_segments *lines, const rho_poisson_options *options,
                                   const rho_settings *settings, rho_sampling *result);

/* Keeps each point that has no kept point near it which arrived earlier. Reads ConflictRule, and
 * takes no presets. */
RHO_API rho_status rho_thin_points(rho_context *context, const rho_point_cloud *cloud,
                                   const rho_poisson_options *options, const rho_settings *settings,
                                   rho_sampling *result);

RHO_API void rho_sampling_free(rho_sampling *result);

#endif
