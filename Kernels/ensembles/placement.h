/* The grid around an ensemble's triangles, and their periodic images on it. */
#ifndef RHO_ENSEMBLES_PLACEMENT_H
#define RHO_ENSEMBLES_PLACEMENT_H

#include "base/memory.h"
#include "ensembles/triangles.h"
#include "grid/accumulator.h"

typedef struct rho_placed_members {
  rho_triangles triangles;
  double lengths[3], reach[3]; /* of the grid, and of a triangle beyond itself */
  double offset[3];            /* from the grid's origin to that of the triangles */
} rho_placed_members;

/* Checks the grid, and gives it one point across flat curves, whatever it says of that axis. */
rho_status rho_fit_ensemble_grid(rho_context *context, int flat_axis, rho_grid *grid);

/* Sets the field's origin and spacing, and all of `placed` but its triangles. The `margin` around
 * the input's bounds and the `reach` are multiples of each axis' scale. */
void rho_place_members(const rho_grid *grid, const rho_periodicity *periodic,
                       const double scales[3], double margin, double reach,
                       rho_placed_members *placed, rho_field *field);

/* Replaces `count` triangles, which it takes over, with all their periodic images that can reach
 * the grid. */
rho_status rho_repeat_triangles(rho_context *context, const rho_placed_members *placed,
                                rho_triangle **triangles, int64_t *count);

/* Opens an accumulator of one channel for the points `own` of a field. */
rho_status rho_volume_accumulator_open(rho_context *context, const rho_field *field,
                                       const rho_box *own, rho_accumulator *accumulator);

/* Collective: closes the accumulator and makes its sums, times `scale`, the field's values. */
rho_status rho_volume_accumulator_finish(rho_accumulator *accumulator, double scale,
                                         rho_field *field);

#endif
