/* The particles of a block whose cells may reach beyond it. */
#ifndef RHO_DENSITY_ESTIMATORS_RIM_H
#define RHO_DENSITY_ESTIMATORS_RIM_H

#include "points/cloud.h"

/* Flags, by their ids, at least those particles of a sorted cloud without ghosts that are the
 * nearest to some place on a face of its block. `walls` end the faces that are endless. */
rho_status rho_flag_rim(const rho_cloud *cloud, const rho_bounds *walls, uint8_t *flags);

#endif
