/* An ensemble of surfaces or curves to a probability density. */
#ifndef RHO_SURFACES_H
#define RHO_SURFACES_H

#include "rho/settings.h"

typedef struct rho_mesh {
  int64_t point_count;    /* of `position` */
  rho_array position[3];  /* x, y and z */
  int64_t triangle_count; /* of `corners` */
  const int64_t *corners; /* [triangle_count][3]: the indices of points */
  const int64_t *members; /* optional [triangle_count]: the member of each */
  int64_t member;         /* of every triangle, where there is no `members` */
} rho_mesh;

/* This rank's meshes: any share of any members, or none. */
typedef struct rho_ensemble {
  int64_t member_count;   /* the same on every rank */
  int64_t mesh_count;     /* on this rank */
  const rho_mesh *meshes; /* [mesh_count] */
  /* The same on every rank. Segments then take the place of triangles, with two corners each, and
   * length that of area. */
  bool has_curves;
} rho_ensemble;

typedef enum rho_surface_method {
  RHO_SDE, /* the surface density estimate: a Gaussian integrated over every triangle */
  RHO_INTERSECTION_COUNT, /* how many members meet each voxel */
  RHO_INTERSECTION_KDE    /* that count, smoothed with the Gaussian */
} rho_surface_method;
typedef enum rho_bandwidth_selection {
  RHO_LSCV,          /* by least-squares cross-validation */
  RHO_MANUAL,        /* from `bandwidth` */
  RHO_MATRIX,        /* from `matrix` */
  RHO_LSCV_PER_AXIS, /* with a sigma for each axis, whatever their units */
  RHO_SPREAD,        /* the spread times N^(-1/5), for N members that are not empty */
  RHO_AUTO_BANDWIDTH /* LSCV, or RHO_SPREAD where that ends at a limit or under 1/30 of the spread
                      */
} rho_bandwidth_selection;
typedef enum rho_member_weights {
  RHO_BY_AREA, /* every piece of surface counts the same */
  RHO_EQUAL    /* every member that is not empty does */
} rho_member_weights;

typedef struct rho_surface_options {
  rho_surface_method method;         /* each gives a field of mass 1 */
  rho_bandwidth_selection selection; /* of the Gaussian */
  double bandwidth;                  /* RHO_MANUAL: sigma */
  double matrix[9];                  /* RHO_MATRIX: the kernel's covariance */
  rho_member_weights weights;        /* how the mass is divided */
  double tolerance; /* the largest error over the field's peak; 0 asks for the closed form */
  rho_periodicity periodic; /* the field is summed over the members' images */
} rho_surface_options;

/* The same on every rank. */
typedef struct rho_surface_summary {
  double bandwidth;          /* of a matrix, the geometric mean of its three sigmas */
  double total_area;         /* of all members */
  int64_t skipped_triangles; /* without an area, or not finite */
  double matrix[9];          /* the kernel's covariance */
} rho_surface_summary;

typedef struct rho_surface_result {
  rho_field field;             /* the probability over a volume */
  rho_surface_summary summary; /* of the whole ensemble */
  int64_t score_count;         /* 0 unless the bandwidth was searched for */
  double *bandwidths;          /* [score_count], rising */
  double *scores;              /* [score_count]: the least is the best */
} rho_surface_result;

/* The same on every rank. */
typedef struct rho_spread {
  /* The mean distance from a place on one member to another member. It is NaN for one member, and
   * where the bandwidth is given and no tree needs it. */
  double distance;
  bool is_scaled;     /* It is measured with each side of the members' box scaled to 1. */
  bool is_bandwidths; /* The bandwidth comes from it. */
  bool is_trees;      /* It is the sigma of a tree's distances. */
} rho_spread;

/* SDE with LSCV, members weighted by area, to a tolerance of 0.001. */
RHO_API rho_surface_options rho_surface_defaults(void);

/* Curves in a plane across an axis give an image, with the kernel in two dimensions: the field has
 * one point on that axis, whatever `grid` says, and an extent must lie within that. Gives the axis,
 * or -1. Collective. */
RHO_API rho_status rho_ensemble_flat_axis(rho_context *context, const rho_ensemble *ensemble,
                                          const rho_grid *grid, int *axis);

/* Estimates the density on this rank's part of `grid`, which is not projected. With no triangles
 * and no bounds to go by, the field has no values. Collective. */
RHO_API rho_status rho_surface_density(rho_context *context, const rho_ensemble *ensemble,
                                       const rho_grid *grid, const rho_surface_options *options,
                                       rho_surface_result *result);

/* The same with the setting ScaleAxes, and with the spread. `settings` may be NULL. */
RHO_API rho_status rho_surface_density_with(rho_context *context, const rho_ensemble *ensemble,
                                            const rho_grid *grid,
                                            const rho_surface_options *options,
                                            const rho_settings *settings, rho_spread *spread,
                                            rho_surface_result *result);

RHO_API void rho_surface_result_free(rho_surface_result *result);

#endif
