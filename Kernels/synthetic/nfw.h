/* What a halo's sample and its exact density have in common. */
#ifndef RHO_SYNTHETIC_NFW_H
#define RHO_SYNTHETIC_NFW_H

#include "rho/halo.h"

#include "base/numbers.h"

/* Also gives the sum of the components' masses. */
rho_status rho_halo_check(rho_context *context, const rho_halo *halo, double *mass);

/* The profile's integral out to `r`, over 4 pi. */
RHO_INLINE double rho_halo_mass_within(double r) {
  return r < 1e-4 ? r * r * (0.5 - r * (2. / 3 - 0.75 * r)) : log1p(r) - r / (1 + r);
}

#endif
