/* How many particles an adaptive estimate can hold in the memory that it may take. */
#ifndef RHO_DENSITY_FOOTPRINT_H
#define RHO_DENSITY_FOOTPRINT_H

#include "density/estimators/estimator.h"

/* For each of its own particles on one rank, beside what it is given. */
double rho_working_bytes(const rho_estimate *estimate);

/* Collective: makes the threads' tiles small, if large ones would take much of the memory. */
rho_status rho_fit_tiles(const rho_estimate *estimate);

/* Collective: reads a streamed input, which is the estimate's, into memory if there is room to
 * work on it there. */
rho_status rho_load_if_it_fits(const rho_estimate *estimate, rho_input *input);

/* Collective: the particles that a block of a streamed input may have, beside its ghosts. */
rho_status rho_find_block_capacity(const rho_estimate *estimate, double *capacity);

#endif
