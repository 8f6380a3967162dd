/* Regular grids and the fields on them. */
#ifndef RHO_GRID_H
#define RHO_GRID_H

#include "rho/array.h"
#include "rho/context.h"

typedef enum rho_projection {
  RHO_PROJECT_NONE,  /* a volume */
  RHO_PROJECT_X,     /* the mass over the area, seen along x */
  RHO_PROJECT_Y,     /* along y */
  RHO_PROJECT_Z,     /* along z */
  RHO_PROJECT_CUSTOM /* along `normal`, the third axis of a frame of its own */
} rho_projection;

/* Where a projection samples its depth. */
typedef enum rho_depth_sampling {
  RHO_DEPTH_GRID_POINTS, /* at the points of the 3D grid, whose sum the image then is */
  RHO_DEPTH_AUTO /* there if they resolve the pixels and cut off no mass; else all through it */
} rho_depth_sampling;

typedef enum rho_bounds_are {
  RHO_GRID_POINTS, /* the first and the last */
  RHO_CELL_EDGES   /* the outer edges of the cells around those */
} rho_bounds_are;

/* The grid to compute on. All but `extent` is the same on every rank. */
typedef struct rho_grid {
  int64_t dimensions[3]; /* points for each axis; along a projection, the depth samples */
  bool use_input_bounds; /* fit the grid to the data, instead of `bounds` */
  /* xmin, xmax, ymin, ...; in the custom frame with RHO_PROJECT_CUSTOM. For particles, one axis
   * may have its minimum equal to its maximum, which gives a slice. */
  double bounds[6];
  rho_projection projection; /* for particles only */
  double normal[3];          /* of a custom projection; any length but 0 */
  rho_type precision;        /* of the results; sums are always made in double */
  bool use_extent;           /* otherwise this rank gets the whole field */
  int64_t extent[6]; /* first and last point for each axis; may be empty or overlap others */
  rho_depth_sampling depth_sampling; /* of a projection */
  double center[3];                  /* where `bounds` are measured from, for particles */
  double up[3]; /* its second axis, once made square to `normal`; zero leaves the choice open */
} rho_grid;

/* This rank's part of a field. Point (i, j, k) lies at origin + direction * (spacing * (i, j, k)).
 */
typedef struct rho_field {
  int64_t dimensions[3]; /* of the whole field */
  int64_t extent[6];     /* the first and last point of this part, for each axis */
  double origin[3];      /* where point (0, 0, 0) of the whole field lies */
  double spacing[3];     /* between points, along each axis */
  double direction[9];   /* by rows; its columns are the grid's axes */
  rho_type type;         /* of the values */
  void *values;          /* [k][j][i] over `extent` */
} rho_field;

/* 128 points a side on the input's bounds, not projected, in double, with RHO_DEPTH_AUTO. */
RHO_API rho_grid rho_grid_defaults(void);

/* The dimensions of a field on `grid`, which are known before any data is. */
RHO_API void rho_grid_field_dimensions(const rho_grid *grid, int64_t dimensions[3]);

/* Sets the origin, spacing and direction of a field on `grid`. Returns false if they depend on the
 * data, as they do with `use_input_bounds`, or if the grid is not valid. */
RHO_API bool rho_grid_field_geometry(const rho_grid *grid, rho_field *field);
/* The same for particles with the setting BoundsAre. */
RHO_API bool rho_grid_field_geometry_for(const rho_grid *grid, rho_bounds_are bounds_are,
                                         rho_field *field);

/* The number of points in this rank's part. */
RHO_API int64_t rho_field_count(const rho_field *field);

/* Frees the values and zeroes the field. Like all such functions, it takes a zeroed one too. */
RHO_API void rho_field_free(rho_field *field);

#endif
