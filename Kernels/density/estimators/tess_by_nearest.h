/* TESS on a lattice with few points for each particle. Each point asks for its nearest particle,
 * and no cell is built. */
#ifndef RHO_DENSITY_ESTIMATORS_TESS_BY_NEAREST_H
#define RHO_DENSITY_ESTIMATORS_TESS_BY_NEAREST_H

#include "density/estimators/estimator.h"

/* Comes after the estimator's `prepare`. Of a stored block it leaves those particles whose cells
 * may reach beyond it, as the cloud's chosen ones. */
rho_status rho_deposit_by_nearest(rho_estimate *estimate);

#endif
