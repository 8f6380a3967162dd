/* Delaunay neighbours from Qhull, block by block of particles that lie together in their tree. */
#ifndef RHO_VORONOI_DELAUNAY_H
#define RHO_VORONOI_DELAUNAY_H

#include "spatial/tree.h"

#include <assert.h>

/* A block's matrix of edges then takes 8 MB. */
enum { RHO_DELAUNAY_BLOCK = 8192 };
static_assert(RHO_DELAUNAY_BLOCK <= UINT16_MAX + 1, "a neighbour is numbered in 16 bits");

/* The neighbours of a block's particle i are neighbors[starts[i]] up to neighbors[starts[i + 1]],
 * counted from the block's first. Near a block's edge some are missing and some are spurious. */
typedef struct rho_delaunay_block {
  int64_t *starts;
  uint16_t *neighbors;
} rho_delaunay_block;

rho_status rho_delaunay_build(rho_context *context, const rho_points *points,
                              rho_delaunay_block **blocks);

#endif
