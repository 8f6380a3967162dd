/* The distance to a particle's last neighbour is the same from every side. So SPH notes it in the
 * memo, and a later view takes it as the particle's smoothing length. */
#ifndef RHO_DENSITY_KEPT_RADII_H
#define RHO_DENSITY_KEPT_RADII_H

#include "density/estimators/estimator.h"
#include "points/memo.h"
#include "points/redistribution.h"

/* Collective: gives the estimate's `input` and `options` the radii that its memo knows. */
rho_status rho_recall_radii(const rho_estimate *estimate, rho_input *input,
                            rho_density_options *options);

/* Collective: gives the input's memo, ready for radii, if any have to be found; otherwise NULL. */
rho_status rho_memo_for_radii(const rho_estimate *estimate, rho_memo **memo);

/* Collective: takes the estimate's `found_radii` back to the ranks that gave their particles. */
rho_status rho_keep_radii(const rho_estimate *estimate, const rho_redistribution *redistribution,
                          rho_memo *memo);

#endif
