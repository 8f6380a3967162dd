/* The smoothing kernels, for the processor's loops and a device. */
#ifndef RHO_DENSITY_DEPOSIT_KERNELS_H
#define RHO_DENSITY_DEPOSIT_KERNELS_H

#include "rho/particles.h"

#include "base/simd.h"

/* A Gaussian window is exp(this times the squared offset over the window's radius). */
#define RHO_GAUSSIAN_EXPONENT (-4.5)

/* A box's factor along one axis, at a distance `offset` from the particle. */
RHO_INLINE rho_vector rho_box_weight(rho_weighting weighting, rho_vector offset, double half_width,
                                     double inverse_width) {
  const rho_vector u = offset * inverse_width;
  return rho_where_less(offset, rho_splat(half_width),
                        weighting == RHO_WEIGHT_GAUSSIAN ? rho_vexp(RHO_GAUSSIAN_EXPONENT * u * u)
                        : weighting == RHO_WEIGHT_LINEAR ? 1 - u
                                                         : rho_splat(1));
}

/* Scales do not matter, since a window's weights are divided by their sum. */
RHO_INLINE rho_vector rho_polynomial_kernel(rho_kernel kernel, rho_vector q_squared) {
  const rho_vector zero = rho_splat(0), q = rho_quick_sqrt(q_squared);
  const rho_vector rest = rho_vmax(1 - q, zero), inner = rho_vmax(0.5 - q, zero);
  return kernel == RHO_CUBIC_SPLINE ? rho_fma(rest * rest, rest, -4 * inner * (inner * inner))
                                    : rest * rest * (rest * rest) * (5 - 4 * rest);
}

#endif
