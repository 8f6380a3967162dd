/* The way of the adaptive estimators from particles in memory to the accumulator. */
#ifndef RHO_DENSITY_ADAPTIVE_H
#define RHO_DENSITY_ADAPTIVE_H

#include "density/zoom/culling.h"

/* Collective: redistributes the particles of one species, finds each one's window and spreads it.
 * `common` is the estimate without an input or a cloud. */
rho_status rho_deposit_adaptive(const rho_estimate *common, rho_input *input);

/* The steps of that follow, for a stream to take one by one. */
typedef struct rho_adaptive {
  rho_estimate estimate;
  rho_density_options *options; /* the estimate's */
  rho_culling culling;
  bool has_spread_given; /* Particles with a smoothing length are now only neighbours. */
} rho_adaptive;

void rho_describe_adaptive(const rho_estimate *common, const rho_input *input,
                           rho_density_options *options, rho_adaptive *job);

/* These are collective, and `input` is the estimate's. */
rho_status rho_zoom_in(rho_adaptive *job, rho_input *input);
rho_status rho_deposit_kept(rho_adaptive *job, rho_input *input);

/* Collective: instead of that, for the `input` that each rank has read from a store. */
rho_status rho_deposit_stored(rho_adaptive job, const rho_input *input,
                              struct rho_stored_block *block);

#endif
