/* The one sigma of a kernel density estimate. */
#ifndef RHO_DENSITY_GAUSSIAN_BANDWIDTH_H
#define RHO_DENSITY_GAUSSIAN_BANDWIDTH_H

#include "points/input.h"

/* Collective: checks `given`, and takes Scott's rule if it is 0. That gives 0 for particles that
 * do not spread. It measures x, y and z in their `scales`. */
rho_status rho_find_bandwidth(rho_context *context, const rho_input *input, double given,
                              const double scales[3], double *sigma);

#endif
