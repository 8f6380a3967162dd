/* The number of neighbours that gives the least error on a grid. The particles are split into two
 * halves, and each half's estimate is scored against the other's CIC, whose noise is independent of
 * it. The score is weighted by one over the density, so that a halo's core does not decide alone.
 */
#ifndef RHO_DENSITY_CROSS_VALIDATION_H
#define RHO_DENSITY_CROSS_VALIDATION_H

#include "density/density.h"

/* Collective. Leaves `choice` with the settings' Neighbors if there is nothing to choose by. */
rho_status rho_choose_neighbors(rho_context *context, rho_particle_set *set,
                                const rho_settings *settings, const rho_grid *grid,
                                rho_neighbor_choice *choice);

#endif
