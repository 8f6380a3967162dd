/* The particles of a block whose cells may reach beyond it. */
#ifndef RHO_DENSITY_ESTIMATORS_RIM_H
#define RHO_DENSITY_ESTIMATORS_RIM_H

#include "points/cloud.h"

/* Flags, by their ids, at least those of a stored block's own particles that are the nearest to
 * some place on a face of the bounds that it holds. The cloud is sorted, and has no ghosts. `walls`
 * end the faces that are endless. */
rho_status rho_flag_rim(const rho_cloud *cloud, const rho_bounds *walls, uint8_t *flags);

#endif
