/* The radii that an array may hold. */
#ifndef RHO_SAMPLING_DOMAINS_USABLE_RADIUS_H
#define RHO_SAMPLING_DOMAINS_USABLE_RADIUS_H

#include "base/errors.h"
#include "parallel/communication.h"

static inline bool rho_is_usable_radius(double radius) {
  return radius > 1e-90 && radius < 1e90;
}

/* Collective. Refuses if any rank has met radii that cannot be used. */
static inline rho_status rho_check_radii(rho_context *context, int64_t unusable) {
  double all = (double)unusable;
  RHO_TRY(rho_reduce(context, RHO_SUM, &all, 1));
  return all > 0 ? RHO_REFUSE(context,
                              "RadiusArray has values that are zero, negative, infinite or NaN. "
                              "Bound it with a Calculator, as in min(max(r, 0.01), 1).")
                 : RHO_OK;
}

#endif
