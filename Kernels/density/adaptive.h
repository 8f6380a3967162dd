/* The way of the adaptive estimators from particles to the accumulator. */
#ifndef RHO_DENSITY_ADAPTIVE_H
#define RHO_DENSITY_ADAPTIVE_H

#include "density/estimators/estimator.h"

/* Collective: redistributes the particles of one species, finds each one's window and spreads it.
 * `common` is the estimate without an input or a cloud. */
rho_status rho_deposit_adaptive(const rho_estimate *common, rho_input *input);

#endif
