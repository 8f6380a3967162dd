/* How to tell coordinates in degrees, with longitude along x and latitude along y. */
#ifndef RHO_ENSEMBLES_LONGITUDE_H
#define RHO_ENSEMBLES_LONGITUDE_H

#include "geometry/bounds.h"

#define RHO_FULL_CIRCLE 360.0

/* Longitudes run from -180 or from 0. */
RHO_INLINE bool rho_may_be_degrees(const rho_bounds *bounds) {
  return bounds->low[0] >= -180 && bounds->high[0] <= RHO_FULL_CIRCLE &&
         rho_bounds_side(bounds, 0) <= RHO_FULL_CIRCLE && bounds->low[1] >= -90 &&
         bounds->high[1] <= 90;
}

/* Whether a step goes most of the way round the world, and so is a short one across the seam. */
RHO_INLINE bool rho_jumps_in_longitude(const double from[3], const double to[3]) {
  return fabs(to[0] - from[0]) > 0.75 * RHO_FULL_CIRCLE;
}

#endif
