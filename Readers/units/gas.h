/* The arrays Volume and Temperature of gas, which are computed from others as they are read. */
#ifndef RHO_UNITS_GAS_H
#define RHO_UNITS_GAS_H

#include "common/snapshot.h"

/* Adds each that the gas lacks, and has the arrays for. */
bool rho_derive_gas_arrays(rho_snapshot *snapshot);

#endif
