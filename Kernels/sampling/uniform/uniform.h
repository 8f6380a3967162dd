/* The process with one radius, in a box or a solid, on a background grid. Both are collective. */
#ifndef RHO_SAMPLING_UNIFORM_UNIFORM_H
#define RHO_SAMPLING_UNIFORM_UNIFORM_H

#include "sampling/domains/solid.h"
#include "sampling/process.h"

enum { RHO_MOST_AXES_ON_DEVICE = 3 };

/* `constraints` may be NULL. */
rho_status rho_sample_box_uniformly(const rho_sampling_request *request, const rho_poisson_box *box,
                                    const rho_constraints *constraints, rho_run_result *result);
rho_status rho_sample_solid_uniformly(const rho_sampling_request *request, const rho_solid *solid,
                                      rho_run_result *result);

#endif
