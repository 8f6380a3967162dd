/* Particles that lie in a plane, or on a line. */
#ifndef RHO_POINTS_FLATNESS_H
#define RHO_POINTS_FLATNESS_H

#include "points/input.h"

/* The periodic axis across which the particles lie in a plane, as a 2D run writes them, or -1. They
 * would be their own neighbours along it. */
int rho_flat_periodic_axis(const rho_input *input);

/* Collective: rho_input_open() along the axes, which takes that axis out of `periodic` and gives
 * it.
 */
rho_status rho_input_open_flat(rho_context *context, const rho_particles *particles,
                               rho_periodicity *periodic, rho_input *input, int *flat_axis);

/* Collective: how many dimensions the particles span. A few are in a plane by chance, and count as
 * flat only across one axis. */
rho_status rho_count_dimensions(rho_context *context, const rho_input *input, int *dimensions);

#endif
