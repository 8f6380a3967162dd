/* Delaunay neighbours from Qhull, block by block of particles that lie together in their tree. */
#ifndef RHO_PARTICLES_DELAUNAY_H
#define RHO_PARTICLES_DELAUNAY_H

#include "core/tree.h"

enum { RHO_DELAUNAY_BLOCK = 8192 };

/* The neighbours of a block's particle i are neighbors[starts[i]] up to neighbors[starts[i + 1]],
 * counted from the block's first. Near a block's edge some are missing and some are spurious. */
typedef struct rho_delaunay_block {
  int64_t *starts;
  uint16_t *neighbors;
} rho_delaunay_block;

rho_status rho_delaunay_build(rho_context *context, const rho_points *points,
                              rho_delaunay_block **blocks);

#endif
