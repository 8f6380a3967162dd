/* The process with one radius, in a box or a solid, on a background grid. Both are collective. */
#ifndef RHO_SAMPLING_UNIFORM_UNIFORM_H
#define RHO_SAMPLING_UNIFORM_UNIFORM_H

#include "sampling/domains/solid.h"

enum { RHO_MOST_AXES_ON_DEVICE = 3 };

rho_status rho_sample_box_uniformly(rho_context *context, const rho_poisson_box *box,
                                    const rho_poisson_options *options, rho_sample *sample);
rho_status rho_sample_solid_uniformly(rho_context *context, const rho_solid *solid,
                                      const rho_poisson_options *options, rho_sample *sample);

#endif
