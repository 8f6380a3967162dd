/* Regular grids and the fields on them. */
#ifndef RHO_GRID_H
#define RHO_GRID_H

#include "rho/array.h"
#include "rho/context.h"

typedef enum rho_projection {
  RHO_PROJECT_NONE,
  RHO_PROJECT_X,
  RHO_PROJECT_Y,
  RHO_PROJECT_Z,
  RHO_PROJECT_CUSTOM
} rho_projection;

/* The grid to compute on. All but `extent` is the same on every rank. */
typedef struct rho_grid {
  int64_t dimensions[3]; /* points for each axis; along a projection, the depth samples */
  bool use_input_bounds;
  double bounds[6]; /* xmin, xmax, ymin, ...; in the frame of `normal` with RHO_PROJECT_CUSTOM */
  rho_projection projection;
  double normal[3];
  rho_type precision; /* of the results; sums are always made in double */
  bool use_extent;    /* otherwise this rank gets the whole field */
  int64_t extent[6];  /* first and last point for each axis; may be empty or overlap others */
} rho_grid;

/* This rank's part of a field. Point (i, j, k) lies at origin + direction * (spacing * (i, j, k)).
 */
typedef struct rho_field {
  int64_t dimensions[3]; /* of the whole field */
  int64_t extent[6];
  double origin[3];
  double spacing[3];
  double direction[9]; /* by rows; its columns are the grid's axes */
  rho_type type;
  void *values; /* [k][j][i] over `extent` */
} rho_field;

/* 128 points a side on the input's bounds, not projected, in double. */
RHO_API rho_grid rho_grid_defaults(void);

/* The dimensions of a field on `grid`, which are known before any data is. */
RHO_API void rho_grid_field_dimensions(const rho_grid *grid, int64_t dimensions[3]);

/* The number of points in this rank's part. */
RHO_API int64_t rho_field_count(const rho_field *field);

RHO_API void rho_field_free(rho_field *field);

#endif
