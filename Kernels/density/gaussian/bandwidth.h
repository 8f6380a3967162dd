/* The one sigma of a kernel density estimate. */
#ifndef RHO_DENSITY_GAUSSIAN_BANDWIDTH_H
#define RHO_DENSITY_GAUSSIAN_BANDWIDTH_H

#include "points/images.h"

/* Collective: checks `given`, and takes Scott's rule if it is 0. That gives 0 for particles that
 * do not spread. It measures x, y and z in their `scales`. */
rho_status rho_find_bandwidth(rho_context *context, const rho_input *input, double given,
                              const double scales[3], double *sigma);

/* The same for particles that are first wrapped into a skewed cell, if that repeats. */
rho_status rho_find_bandwidth_in_cell(rho_context *context, const rho_input *input,
                                      const rho_periodic_cell *cell, double given,
                                      const double scales[3], double *bandwidth);

#endif
