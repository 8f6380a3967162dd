/* The way of the B-splines from particles to the accumulator. */
#ifndef RHO_DENSITY_DEPOSIT_SPLINES_H
#define RHO_DENSITY_DEPOSIT_SPLINES_H

#include "grid/accumulator.h"
#include "grid/lattice.h"
#include "points/input.h"

/* Collective. */
rho_status rho_deposit_splines(int order, const rho_lattice *lattice, rho_input *input,
                               rho_accumulator *accumulator);

#endif
