/* A coarse grid of nearly cubic cells over space, and sums over neighbourhoods of its cells. */
#ifndef RHO_DENSITY_ZOOM_COARSE_GRID_H
#define RHO_DENSITY_ZOOM_COARSE_GRID_H

#include "base/memory.h"
#include "geometry/bounds.h"
#include "geometry/box.h"

typedef struct rho_coarse_grid {
  rho_box cells; /* from 0 */
  int64_t count;
  double low[3], side[3], per_length[3];
  bool wraps[3];
  /* One that reaches through the upper face of a periodic box has the images of what lies below its
   * seam. Otherwise the shift is 0. */
  double seam[3], shift[3];
  bool is_partial;             /* Particles may lie outside it. */
  double diagonal, least_side; /* of a cell; the least among the axes that have several */
} rho_coarse_grid;

/* About `count` cells that fill `bounds`. */
rho_coarse_grid rho_coarse_grid_over(const rho_bounds *bounds, const bool wraps[3], double count);

RHO_INLINE double rho_coarse_offset(const rho_coarse_grid *grid, int axis, double x) {
  return x + (x < grid->seam[axis] ? grid->shift[axis] : 0) - grid->low[axis];
}

RHO_INLINE int32_t rho_coarse_index(const rho_coarse_grid *grid, int axis, double x) {
  return (int32_t)rho_clamp(rho_coarse_offset(grid, axis, x) * grid->per_length[axis], 0,
                            (double)(grid->cells.high[axis] - 1));
}

RHO_INLINE int64_t rho_coarse_cell(const rho_coarse_grid *grid, const double x[3]) {
  return rho_box_offset(&grid->cells, rho_coarse_index(grid, 0, x[0]),
                        rho_coarse_index(grid, 1, x[1]), rho_coarse_index(grid, 2, x[2]));
}

/* With room for rounding, so that it holds all that were in the cells that it was laid over. */
RHO_INLINE bool rho_coarse_holds(const rho_coarse_grid *grid, const double x[3]) {
  bool holds = true;
  for (int axis = 0; axis < 3; axis++) {
    const double half = 0.5 * (double)grid->cells.high[axis] * grid->side[axis];
    holds &= fabs(rho_coarse_offset(grid, axis, x[axis]) - half) <= half + 1e-7 * grid->diagonal;
  }
  return holds;
}

/* Places that are at most `distance` apart lie in cells at most this many apart on each axis. */
int32_t rho_coarse_radius(const rho_coarse_grid *grid, double distance);

/* Makes the table for the sums below, from a number for each cell. */
rho_status rho_coarse_tabulate(rho_context *context, const rho_coarse_grid *grid,
                               const double *values, double **table);

/* Over a box inside the grid. */
double rho_coarse_box_sum(const rho_coarse_grid *grid, const double *table, const rho_box *box);

/* Over the cells within `radius` of `cell` on every axis, each once. */
double rho_coarse_sum_around(const rho_coarse_grid *grid, const double *table,
                             const int64_t cell[3], int64_t radius);

/* Sets a flag, which is 0 or 1, for each cell that has a flagged one within its own radius. */
rho_status rho_coarse_gather(rho_context *context, const rho_coarse_grid *grid,
                             const int32_t *radii, double *flags);

/* Sets a flag for each cell within the radius of a flagged one. */
rho_status rho_coarse_scatter(rho_context *context, const rho_coarse_grid *grid,
                              const int32_t *radii, double *flags);

/* Lowers each cell's value to the least of any cell's plus the square of its distance in diagonals.
 */
rho_status rho_coarse_transform(rho_context *context, const rho_coarse_grid *grid, double *values);

/* From the centre of each cell to that of the nearest whose flag is not 0, in diagonals. */
rho_status rho_coarse_distances(rho_context *context, const rho_coarse_grid *grid,
                                const double *flags, double **distances);

#endif
