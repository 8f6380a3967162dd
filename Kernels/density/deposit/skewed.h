/* Balls, cells and Gaussians on a lattice that follows a skewed cell. They are no products over its
 * axes, so each row of lattice points is weighed by itself. The lattice does not repeat, and its
 * depth has no layers. */
#ifndef RHO_DENSITY_DEPOSIT_SKEWED_H
#define RHO_DENSITY_DEPOSIT_SKEWED_H

#include "density/deposit/spread.h"

/* `unskewing` takes the particles' frame to the lattice's. A ball's reach is over the spacings as
 * usual, and a cell is the workspace's. */
rho_status rho_spread_skewed(const double unskewing[3][3], rho_deposit_workspace *workspace,
                             const rho_window *window, const double position[3]);

/* The sigmas are along the particles' axes. */
rho_status rho_deposit_skewed_gaussians(const double unskewing[3][3], const double sigmas[3],
                                        const rho_lattice *lattice, const rho_input *input,
                                        rho_accumulator *accumulator);

#endif
