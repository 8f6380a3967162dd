/* Which rank has which buckets. Blocks cut the three slowest axes, whose buckets they count from 0.
 * All buckets that share their places on those are a unit, and have consecutive keys. */
#ifndef RHO_SAMPLING_OWNERS_H
#define RHO_SAMPLING_OWNERS_H

#include "parallel/blocks.h"
#include "sampling/uniform/background_grid.h"

typedef struct rho_bucket_owners {
  int axes[3];   /* of the grid, by rising stride; -1 for none */
  rho_box units; /* all of them */
  int64_t unit_size;
  rho_blocks blocks;
} rho_bucket_owners;

/* Sets all but the blocks. */
rho_bucket_owners rho_bucket_units(const rho_background_grid *grid);

/* Where the blocks see the unit of that number. */
void rho_unit_point(const rho_bucket_owners *owners, int64_t unit, double point[3]);

/* For a key within the grid. */
int rho_owner_of_key(const rho_bucket_owners *owners, const rho_background_grid *grid, double key);

/* Around the points of the units that a disk at `x` can reach, which may lie outside the grid. */
rho_bounds rho_units_reached(const rho_bucket_owners *owners, const rho_background_grid *grid,
                             const double *x);

#endif
