/* The power of every mode, as a field. */
#ifndef RHO_ANALYSIS_PERIODOGRAM_H
#define RHO_ANALYSIS_PERIODOGRAM_H

#include "analysis/layout.h"

/* Makes open modes keep each one's power, up to the last shell along every axis. `directions` are
 * those of the cell's edges. */
rho_status rho_keep_all_modes(const double directions[3][3], const int axis_of[3],
                              rho_modes *modes);

/* Collective. Takes `noise` from each mode but that of 0. The rows of `frame` give a place's
 * coordinates along the cell's edges. */
rho_status rho_make_periodogram(const rho_modes *modes, const int axis_of[3],
                                const double frame[3][3], double noise, rho_field *field);

#endif
