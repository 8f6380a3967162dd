/* The weights of the estimators' windows, for the processor's loops and a device's kernels. */
#ifndef RHO_PARTICLES_SHAPES_H
#define RHO_PARTICLES_SHAPES_H

#include "rho/particles.h"

#include "core/box.h"
#include "core/simd.h"

/* A Gaussian window is exp(this times the squared offset over the window's radius). */
#define RHO_GAUSSIAN_EXPONENT (-4.5)

/* Scales do not matter, since a window's weights are divided by their sum. */
RHO_INLINE rho_vector rho_polynomial_kernel(rho_kernel kernel, rho_vector q_squared) {
  const rho_vector zero = rho_splat(0), q = rho_quick_sqrt(q_squared);
  const rho_vector rest = rho_vmax(1 - q, zero), inner = rho_vmax(0.5 - q, zero);
  return kernel == RHO_CUBIC_SPLINE ? rho_fma(rest * rest, rest, -4 * inner * (inner * inner))
                                    : rest * rest * (rest * rest) * (5 - 4 * rest);
}

/* 0 for an estimator that is no B-spline. */
RHO_INLINE int rho_spline_order(rho_estimator estimator) {
  return estimator == RHO_NGP   ? 1
         : estimator == RHO_CIC ? 2
         : estimator == RHO_TSC ? 3
         : estimator == RHO_PCS ? 4
                                : 0;
}

/* The half-space normal . x <= offset. */
typedef struct rho_plane {
  double normal[3], offset;
} rho_plane;

/* A face of a cell as a limit on a column: depth = at + slope . (x, y), in lattice units. */
typedef struct rho_roof {
  double at, slope[2];
} rho_roof;

/* Returns whether the face limits columns from above. One along the columns is tilted by far less
 * than a rounding error, which makes it no special case. */
RHO_INLINE bool rho_roof_of(const rho_plane *plane, const double spacing[3], rho_roof *roof) {
  const double x = plane->normal[0] * spacing[0], y = plane->normal[1] * spacing[1],
               z = plane->normal[2] * spacing[2];
  const double least = 1e-100 * (fabs(x) + fabs(y)), inverse = 1 / (fabs(z) > least ? z : least);
  roof->at = plane->offset * inverse;
  roof->slope[0] = -x * inverse;
  roof->slope[1] = -y * inverse;
  return inverse > 0;
}

typedef enum rho_window_kind {
  RHO_NO_WINDOW,
  RHO_BOX_WINDOW,
  RHO_BALL_WINDOW,
  RHO_CELL_WINDOW
} rho_window_kind;

/* Where one particle spreads its mass. Lengths are in spacings from the particle. */
typedef struct rho_window {
  rho_window_kind kind;
  rho_bounds reach;
  rho_weighting weighting; /* a box */
  rho_kernel kernel;       /* a ball */
  const rho_roof *roofs;   /* a cell: those above, then those below */
  int upper_roofs, all_roofs;
} rho_window;

RHO_INLINE rho_window rho_box_window(double half_width, rho_weighting weighting) {
  const double centre[3] = {0, 0, 0};
  const rho_window window = {
      RHO_BOX_WINDOW, rho_bounds_around(centre, half_width), weighting, RHO_GAUSSIAN, 0, 0, 0};
  return window;
}

RHO_INLINE rho_window rho_cic_window(void) {
  return rho_box_window(1, RHO_WEIGHT_LINEAR);
}

/* The bounds of a window at `at`, and of CIC's, which may take its place. */
RHO_INLINE rho_bounds rho_window_span(const rho_bounds *reach, const double at[3]) {
  rho_bounds span;
  for (int axis = 0; axis < 3; axis++) {
    span.low[axis] = at[axis] + rho_min(reach->low[axis], -1);
    span.high[axis] = at[axis] + rho_max(reach->high[axis], 1);
  }
  return span;
}

/* The lattice points that a window at `at` may hold. */
RHO_INLINE rho_box rho_window_box(const rho_bounds *reach, const double at[3],
                                  const rho_box *domain) {
  rho_box box;
  for (int axis = 0; axis < 3; axis++) {
    box.low[axis] = rho_ceil_index(at[axis] + reach->low[axis]);
    box.high[axis] = rho_floor_index(at[axis] + reach->high[axis]) + 1;
  }
  return rho_box_overlap(&box, domain);
}

#endif
