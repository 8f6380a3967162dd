/* A region, as it lies in the box of one step. */
#ifndef RHO_SELECTION_REGION_H
#define RHO_SELECTION_REGION_H

#include "common/snapshot.h"

typedef struct rho_region {
  bool cuts[3]; /* leaves particles out, or moves them, along that axis */
  double low[3], high[3];
  double periods[3]; /* of the axes along which particles are moved into it, or 0 */
} rho_region;

/* Checks the bounds, and turns what the step declares into what holds for the region. */
bool rho_place_region(rho_snapshot *snapshot, const double bounds[6], rho_declarations *declared,
                      rho_region *region);

static inline bool rho_region_cuts(const rho_region *region) {
  return region->cuts[0] || region->cuts[1] || region->cuts[2];
}

/* Clears the flags of the particles outside it, and moves the others into it. */
void rho_apply_region(const rho_region *region, const rho_column *positions, rho_range rows,
                      bool *is_kept);

/* Whether it meets a patch of a file's index, or an image of that by the `periods`. */
bool rho_region_meets(const rho_region *region, const double periods[3], const rho_patch *patch);

#endif
