/* Finding and spreading the window of each particle of a cloud, on the processor. */
#ifndef RHO_DENSITY_EACH_WINDOW_H
#define RHO_DENSITY_EACH_WINDOW_H

#include "density/zoom/culling.h"

/* Collective. The estimator has been prepared with these `finders`. Frees the cloud's trees. */
rho_status rho_deposit_each_window(rho_estimate *estimate, const rho_culling *culling,
                                   rho_finder *finders);

#endif
