/* Sampling with patches that follow the domain and the radius. All three are collective. */
#ifndef RHO_SAMPLING_ADAPTIVE_ADAPTIVE_H
#define RHO_SAMPLING_ADAPTIVE_ADAPTIVE_H

#include "sampling/domains/sizing.h"
#include "sampling/domains/solid.h"
#include "sampling/process.h"

/* `sizing` may be NULL. */
rho_status rho_sample_solid_adaptively(const rho_sampling_request *request, const rho_solid *solid,
                                       const rho_sizing *sizing, rho_run_result *result);

rho_status rho_sample_mesh_adaptively(const rho_sampling_request *request, const rho_faces *faces,
                                      const rho_segments *lines, rho_run_result *result);

/* The sample's `triangles` get the points' rows. */
rho_status rho_thin_adaptively(const rho_sampling_request *request, const rho_point_cloud *cloud,
                               rho_run_result *result);

#endif
