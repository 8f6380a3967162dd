/* The power of the Fourier modes of some real samples on a grid, across ranks. */
#ifndef RHO_ANALYSIS_MODES_H
#define RHO_ANALYSIS_MODES_H

#include "analysis/layout.h"

/* Collective: adds the power of a sample, times `scale`. The last one completes the shells. */
rho_status rho_modes_add(rho_modes *modes, rho_row_function *read_row, const void *data,
                         double scale);

#endif
