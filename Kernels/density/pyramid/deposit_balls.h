/* From the wide balls that were set aside, through the pyramid, to the grid. */
#ifndef RHO_DENSITY_PYRAMID_DEPOSIT_BALLS_H
#define RHO_DENSITY_PYRAMID_DEPOSIT_BALLS_H

#include "density/pyramid/wide_balls.h"

/* Deposits and frees what the threads have set aside. */
rho_status rho_deposit_wide_balls(const rho_lattice *lattice, rho_kernel kernel,
                                  rho_wide_balls *const *taken, rho_accumulator *accumulator);

#endif
