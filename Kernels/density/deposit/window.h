/* The region over which one particle spreads its mass. */
#ifndef RHO_DENSITY_DEPOSIT_WINDOW_H
#define RHO_DENSITY_DEPOSIT_WINDOW_H

#include "rho/particles.h"

#include "density/deposit/depth_bound.h"
#include "geometry/bounds.h"
#include "geometry/box.h"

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
  rho_weighting weighting;             /* a box */
  rho_kernel kernel;                   /* a ball */
  const rho_depth_bound *depth_bounds; /* a cell: those above, then those below */
  int upper_bounds, all_bounds;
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
