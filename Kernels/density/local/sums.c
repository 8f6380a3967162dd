#include "density/deposit/kernels.h"
#include "density/local/local.h"

double RHO_VARIANT(rho_sum_kernel)(rho_kernel kernel, const rho_search *search, double limit) {
  rho_vector sum = rho_splat(0);
  for (int64_t i = 0; i < search->count; i += RHO_LANES) {
    const rho_vector squared = rho_if_less(rho_ramp(), rho_splat((double)(search->count - i)),
                                           rho_load(search->distances + i), rho_splat(limit)),
                     q_squared = squared * (1 / limit);
    rho_vector weight = kernel == RHO_GAUSSIAN ? rho_vexp(RHO_GAUSSIAN_EXPONENT * q_squared)
                                               : rho_polynomial_kernel(kernel, q_squared);
    if (search->with_values)
      weight *= rho_load(search->values + i);
    sum += rho_where_less(squared, rho_splat(limit), weight);
  }
  return rho_lane_sum(sum);
}

double RHO_VARIANT(rho_sum_gaussians)(double *const columns[4], int64_t count,
                                      const double place[3], double reach) {
  const rho_vector limit = rho_splat(reach * reach);
  rho_vector sum = rho_splat(0);
  for (int64_t i = 0; i < count; i += RHO_LANES) {
    rho_vector squared =
        rho_if_less(rho_ramp(), rho_splat((double)(count - i)), rho_splat(0), limit);
    for (int axis = 0; axis < 3; axis++) {
      const rho_vector offset = rho_load(columns[axis] + i) - place[axis];
      squared = rho_fma(offset, offset, squared);
    }
    if (rho_less(squared, limit))
      sum += rho_where_less(squared, limit, rho_vexp(-0.5 * squared) * rho_load(columns[3] + i));
  }
  return rho_lane_sum(sum);
}
