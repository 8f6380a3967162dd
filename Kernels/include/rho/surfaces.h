/* An ensemble of surfaces to a probability density. */
#ifndef RHO_SURFACES_H
#define RHO_SURFACES_H

#include "rho/grid.h"

typedef struct rho_mesh {
  int64_t point_count;
  rho_array position[3];
  int64_t triangle_count;
  const int64_t *corners; /* [triangle_count][3] */
  const int64_t *members; /* optional [triangle_count] */
  int64_t member;         /* of every triangle, where there is no `members` */
} rho_mesh;

/* This rank's meshes: any share of any members, or none. */
typedef struct rho_ensemble {
  int64_t member_count; /* the same on every rank */
  int64_t mesh_count;
  const rho_mesh *meshes;
} rho_ensemble;

typedef enum rho_surface_method {
  RHO_SDE,
  RHO_INTERSECTION_COUNT,
  RHO_INTERSECTION_KDE
} rho_surface_method;
typedef enum rho_bandwidth_selection { RHO_LSCV, RHO_MANUAL, RHO_MATRIX } rho_bandwidth_selection;
typedef enum rho_member_weights { RHO_BY_AREA, RHO_EQUAL } rho_member_weights;

typedef struct rho_surface_options {
  rho_surface_method method;
  rho_bandwidth_selection selection;
  double bandwidth; /* RHO_MANUAL: sigma */
  double matrix[9]; /* RHO_MATRIX: the kernel's covariance */
  rho_member_weights weights;
  double tolerance; /* the largest error over the field's peak; 0 asks for the closed form */
} rho_surface_options;

/* The same on every rank. */
typedef struct rho_surface_summary {
  double bandwidth; /* of a matrix, the geometric mean of its three sigmas */
  double total_area;
  int64_t skipped_triangles;
} rho_surface_summary;

typedef struct rho_surface_result {
  rho_field field;
  rho_surface_summary summary;
  int64_t score_count;         /* 0 unless the bandwidth was searched for */
  double *bandwidths, *scores; /* [score_count], by rising bandwidth */
} rho_surface_result;

/* SDE with LSCV, members weighted by area, to a tolerance of 0.001. */
RHO_API rho_surface_options rho_surface_defaults(void);

/* Estimates the density on this rank's part of `grid`, which is not projected. With no triangles
 * and no bounds to go by, the field has no values. Collective. */
RHO_API rho_status rho_surface_density(rho_context *context, const rho_ensemble *ensemble,
                                       const rho_grid *grid, const rho_surface_options *options,
                                       rho_surface_result *result);

RHO_API void rho_surface_result_free(rho_surface_result *result);

#endif
