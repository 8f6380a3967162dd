/* The weights of the estimators' windows, for the processor's loops and a device's kernels. */
#ifndef RHO_PARTICLES_SHAPES_H
#define RHO_PARTICLES_SHAPES_H

#include "rho/particles.h"

#include "core/box.h"

/* A Gaussian window is exp(this times the squared offset over the window's radius). */
#define RHO_GAUSSIAN_EXPONENT (-4.5)

/* Macros, so that they serve numbers and vectors alike. `rest` is max(1 - q, 0) and `inner` is
 * max(0.5 - q, 0). Scales do not matter, since a window's weights are divided by their sum. */
#define RHO_CUBIC_SPLINE_AT(rest, inner) ((rest) * (rest) * (rest)-4 * (inner) * (inner) * (inner))
#define RHO_WENDLAND_C2_AT(rest) ((rest) * (rest) * ((rest) * (rest)) * (5 - 4 * (rest)))

/* The B-spline of `order` around a position covers the points from floor(position + this) on. */
#define RHO_SPLINE_START(order) (1 - 0.5 * (order))

/* Sets their weights, given how far past that first point position + RHO_SPLINE_START lies. */
#define RHO_SPLINE_WEIGHTS(order, past, weights)                                                   \
  do {                                                                                             \
    const __typeof__(past) before = 1 - (past);                                                    \
    if ((order) == 1) {                                                                            \
      (weights)[0] = 0 * before + 1;                                                               \
    } else if ((order) == 2) {                                                                     \
      (weights)[0] = before;                                                                       \
      (weights)[1] = (past);                                                                       \
    } else if ((order) == 3) {                                                                     \
      (weights)[0] = 0.5 * before * before;                                                        \
      (weights)[1] = 0.5 + before * (past);                                                        \
      (weights)[2] = 0.5 * (past) * (past);                                                        \
    } else {                                                                                       \
      (weights)[0] = 1. / 6 * before * before * before;                                            \
      (weights)[1] = 2. / 3 - (past) * (past) * (1 - 0.5 * (past));                                \
      (weights)[2] = 2. / 3 - before * before * (1 - 0.5 * before);                                \
      (weights)[3] = 1. / 6 * (past) * (past) * (past);                                            \
    }                                                                                              \
  } while (0)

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
