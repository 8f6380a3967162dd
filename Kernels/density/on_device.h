/* The adaptive estimators on a device. Both come after the estimator's `prepare`. */
#ifndef RHO_DENSITY_ON_DEVICE_H
#define RHO_DENSITY_ON_DEVICE_H

#include "density/zoom/culling.h"

/* Deposits all particles but those that it flags, by id, in `handed_back`: whose windows outgrow
 * its storage, or need particles that it has not seen. */
rho_status rho_device_deposit_windows(rho_estimate *estimate, const rho_culling *culling,
                                      rho_accumulator *accumulator, uint8_t *handed_back);

/* Gives the lattice's `points` to their nearest particles, or does nothing and leaves `is_done`
 * false. */
rho_status rho_device_deposit_by_nearest(const rho_estimate *estimate, const rho_box *points,
                                         rho_accumulator *accumulator, bool *is_done);

#endif
