/* Sampling with cells that follow the domain and the radius. Both are collective. */
#ifndef RHO_SAMPLING_ADAPTIVE_ADAPTIVE_H
#define RHO_SAMPLING_ADAPTIVE_ADAPTIVE_H

#include "sampling/domains/solid.h"

/* `sizing` may be NULL. */
rho_status rho_sample_solid_adaptively(rho_context *context, const rho_solid *solid,
                                       const rho_field *sizing, const rho_poisson_options *options,
                                       rho_sample *sample);

rho_status rho_sample_faces_adaptively(rho_context *context, const rho_faces *faces,
                                       const rho_poisson_options *options, rho_sample *sample);

#endif
