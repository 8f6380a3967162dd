/* The way of the adaptive estimators from particles to the accumulator. */
#ifndef RHO_DENSITY_ADAPTIVE_H
#define RHO_DENSITY_ADAPTIVE_H

#include "density/estimators/estimator.h"
#include "grid/accumulator.h"

/* Collective: redistributes the particles, finds each one's window and spreads it. */
rho_status rho_deposit_adaptive(const rho_estimator_type *type, const rho_density_options *given,
                                const rho_lattice *lattice, rho_input *input,
                                rho_accumulator *accumulator);

#endif
