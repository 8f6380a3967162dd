/* The mass-weighted means of arrays on a grid, and their dispersions. */
#ifndef RHO_DENSITY_AVERAGES_H
#define RHO_DENSITY_AVERAGES_H

#include "rho/particles.h"

#include "grid/accumulator.h"

/* Collective: replaces the averaged arrays with their offsets from `centres`, a new array of a
 * typical value for each component, and appends the offsets' squares. Without that, a large mean
 * would leave the variance no digits. */
rho_status rho_prepare_dispersions(rho_context *context, rho_particles *particles,
                                   double **centres);

/* Makes the results from the closed accumulator, for the arrays that were `given`. With `centres`
 * NULL there are no dispersions. */
rho_status rho_finish_averages(const rho_particles *given, const double *centres,
                               rho_accumulator *accumulator, rho_density *density);

#endif
