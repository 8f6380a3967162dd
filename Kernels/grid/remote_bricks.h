/* What a rank has deposited on the other ranks' parts of a grid, in sparse bricks. */
#ifndef RHO_GRID_REMOTE_BRICKS_H
#define RHO_GRID_REMOTE_BRICKS_H

#include "rho/context.h"

#include "geometry/box.h"

typedef struct rho_remote_bricks {
  rho_context *context;
  const rho_box *owners; /* every rank's part */
  int channels;
  int64_t size[3], counts[3];
  double **
      *rows; /* [z][y] -> [x] -> [channel][z][y][x], each made on first use; NULL on one rank */
} rho_remote_bricks;

rho_status rho_remote_bricks_open(rho_context *context, const int64_t points[3],
                                  const rho_box *owners, int channels, rho_remote_bricks *bricks);

/* Adds the points from `low` up to `high` of row (y, z). `row` starts at `low`. The caller guards
 * that row of bricks against other threads. */
rho_status rho_remote_bricks_add(rho_remote_bricks *bricks, int channel, const double *row,
                                 int64_t low, int64_t high, int64_t y, int64_t z);

/* Collective: sends each rank what the bricks have of its part, and adds those that arrive to
 * `sums`, an array over this rank's part for each channel. */
rho_status rho_remote_bricks_send(rho_remote_bricks *bricks, double *const *sums);

#endif
