/* The smoothing kernels, for the processor's loops and a device. That takes them in single
 * precision too, so every constant is a whole number or goes through rho_splat(). */
#ifndef RHO_DENSITY_DEPOSIT_KERNELS_H
#define RHO_DENSITY_DEPOSIT_KERNELS_H

#include "rho/particles.h"

#include "base/simd.h"

/* A Gaussian window is exp(this times the squared offset over the window's radius). */
#define RHO_GAUSSIAN_EXPONENT (-4.5)

/* From this many depth samples for each radius on, a polynomial kernel's line integral is within
 * 0.001 of their sum. */
#define RHO_SAMPLES_FOR_LINE_INTEGRAL 5

/* A box's factor along one axis, at a distance `offset` from the particle. */
RHO_INLINE rho_vector rho_box_weight(rho_weighting weighting, rho_vector offset,
                                     rho_vector half_width, rho_vector inverse_width) {
  const rho_vector u = offset * inverse_width;
  return rho_where_less(offset, half_width,
                        weighting == RHO_WEIGHT_GAUSSIAN
                            ? rho_vexp(rho_splat(RHO_GAUSSIAN_EXPONENT) * u * u)
                        : weighting == RHO_WEIGHT_LINEAR ? 1 - u
                                                         : rho_splat(1));
}

/* Scales do not matter, since a window's weights are divided by their sum. */
RHO_INLINE rho_vector rho_polynomial_kernel(rho_kernel kernel, rho_vector q_squared) {
  const rho_vector zero = rho_splat(0), q = rho_quick_sqrt(q_squared);
  const rho_vector rest = rho_vmax(1 - q, zero), inner = rho_vmax(rho_splat(0.5) - q, zero);
  return kernel == RHO_CUBIC_SPLINE ? rho_fma(rest * rest, rest, -4 * inner * (inner * inner))
                                    : rest * rest * (rest * rest) * (5 - 4 * rest);
}

/* Within the ball: the Gaussian's step at the rim is for the caller to make. */
RHO_INLINE rho_vector rho_ball_kernel(rho_kernel kernel, rho_vector q_squared) {
  return kernel == RHO_GAUSSIAN ? rho_vexp(rho_splat(RHO_GAUSSIAN_EXPONENT) * q_squared)
                                : rho_polynomial_kernel(kernel, q_squared);
}

/* The integral over `length` from the depth `first` on, at the squared distance `across` from the
 * centre, all in radii. Each of the `parts` takes Gauss and Legendre's rule of six points. */
RHO_INLINE rho_vector rho_line_integral(rho_kernel kernel, rho_vector across, rho_vector first,
                                        rho_vector length, int parts) {
  const double nodes[] = {0.2386191860831969, 0.6612093864662645, 0.9324695142031521},
               weights[] = {0.4679139345726910, 0.3607615730481386, 0.1713244923791704};
  const rho_vector half = length / rho_splat(2 * parts);
  rho_vector sum = rho_splat(0), middle = rho_splat(1);
  for (int part = 0; part < parts; part++, middle += 2)
    for (int node = 0; node < 6; node++) {
      const rho_vector depth =
          first + half * (middle + rho_splat((node % 2 ? 1 : -1) * nodes[node / 2]));
      sum += rho_splat(weights[node / 2]) * rho_ball_kernel(kernel, across + depth * depth);
    }
  return half * sum;
}

#endif
