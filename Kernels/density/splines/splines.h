/* The way of the B-splines from particles to the accumulator. */
#ifndef RHO_DENSITY_SPLINES_SPLINES_H
#define RHO_DENSITY_SPLINES_SPLINES_H

#include "density/estimators/estimator.h"
#include "density/splines/bins.h"

/* Collective: deposits `input`, which need not be the estimate's own. */
rho_status rho_deposit_splines(const rho_estimate *estimate, int order, rho_input *input);

/* Deposits these periodic `images` of the particles, which lie in `block`. */
rho_status rho_device_deposit_splines(const rho_binning *binning, const rho_box *images,
                                      const rho_bounds *block, rho_accumulator *accumulator);

#endif
