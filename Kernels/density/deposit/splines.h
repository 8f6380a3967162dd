/* The way of the B-splines from particles to the accumulator. */
#ifndef RHO_DENSITY_DEPOSIT_SPLINES_H
#define RHO_DENSITY_DEPOSIT_SPLINES_H

#include "density/deposit/bins.h"
#include "grid/accumulator.h"

/* Collective. */
rho_status rho_deposit_splines(int order, const rho_lattice *lattice, rho_input *input,
                               rho_accumulator *accumulator);

/* Deposits these periodic `images` of the particles, which lie in `block`. */
rho_status rho_device_deposit_splines(const rho_binning *binning, const rho_box *images,
                                      const rho_bounds *block, rho_accumulator *accumulator);

#endif
