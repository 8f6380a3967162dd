/* Quantiles, and Tukey's fence for values that are far out. */
#ifndef RHO_ENSEMBLES_QUANTILES_H
#define RHO_ENSEMBLES_QUANTILES_H

#include <stdint.h>

/* Of at least one value, none of them negative. It is interpolated linearly, as NumPy's is. */
double rho_quantile(const float *values, int64_t count, double share);

/* Q3 + 3 IQR. */
double rho_outer_fence(const float *values, int64_t count);

#endif
