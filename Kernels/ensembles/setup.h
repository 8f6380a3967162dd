/* What a density and a clustering both start with: the triangles, the bandwidth and the grid. */
#ifndef RHO_ENSEMBLES_SETUP_H
#define RHO_ENSEMBLES_SETUP_H

#include "ensembles/bandwidth/kernel.h"
#include "ensembles/integrals/integrator.h"
#include "ensembles/placement.h"

typedef struct rho_ensemble_setup {
  rho_grid grid; /* with one point across flat curves */
  rho_kernel_choice kernel;
  rho_placed_members placed;
  rho_integrator *integrator; /* NULL without triangles */
} rho_ensemble_setup;

/* Collective: checks the options, reads the triangles and chooses the kernel. Fills in all of
 * `result` but the field's place and values. `settings` may be NULL. */
rho_status rho_ensemble_setup_open(rho_context *context, const rho_ensemble *ensemble,
                                   const rho_grid *grid, const rho_surface_options *options,
                                   const rho_settings *settings, bool needs_spread,
                                   rho_surface_result *result, rho_ensemble_setup *setup);

/* Then places the field for the kernel of the result's summary, and adds the triangles' periodic
 * images. */
rho_status rho_ensemble_setup_place(rho_context *context, const rho_surface_options *options,
                                    rho_surface_result *result, rho_ensemble_setup *setup);

#endif
