/* A projected ball that is many pixels wide is sampled on a coarser level of a pyramid, where level
 * L has every 2^L-th pixel, and the levels are then refined by cubic B-spline subdivision. That
 * keeps the mass and the sign. Its blur is taken out of the samples beforehand, which leaves each
 * ball within 0.001 (relative L1) of its own line integral. */
#ifndef RHO_DENSITY_PYRAMID_WIDE_BALLS_H
#define RHO_DENSITY_PYRAMID_WIDE_BALLS_H

#include "base/memory.h"
#include "density/deposit/window.h"
#include "grid/accumulator.h"
#include "grid/lattice.h"

enum { RHO_MOST_LEVELS = 18, RHO_LONGEST_ASPECT = 4 };

/* The least radius on a ball's level, in its points; the largest is twice that. The Gaussian's step
 * at its rim needs more, and most where a slab's face cuts it. The tests measure the errors. */
enum { RHO_LEAST_RADIUS = 16, RHO_LEAST_GAUSSIAN_RADIUS = 28, RHO_LEAST_CUT_GAUSSIAN_RADIUS = 64 };

RHO_INLINE double rho_least_radius(rho_kernel kernel) {
  return kernel == RHO_GAUSSIAN ? RHO_LEAST_GAUSSIAN_RADIUS : RHO_LEAST_RADIUS;
}

typedef struct rho_wide_ball {
  double at[3], radius[3]; /* in spacings */
  int level;
} rho_wide_ball;

/* Those that one thread has set aside. Start with a zeroed one. */
typedef struct rho_wide_balls {
  RHO_LIST(rho_wide_ball) balls;
  rho_doubles amounts; /* [balls][channels] */
} rho_wide_balls;

/* Whether the pyramid holds a whole period of a lateral axis, which the grid then takes copies of.
 */
RHO_INLINE bool rho_pyramid_wraps(const rho_lattice *lattice, int axis) {
  return lattice->repeat[axis] > 0 && lattice->repeat[axis] <= 2 * lattice->size[axis];
}

/* The lattice points that a ball reaches once it is refined. */
rho_box rho_wide_ball_box(const rho_lattice *lattice, const rho_wide_ball *ball);

RHO_INLINE bool rho_may_be_wide(const rho_window *window) {
  return window->kind == RHO_BALL_WINDOW &&
         window->reach.high[0] >= rho_least_radius(window->kernel);
}

/* Sets `is_taken` if a window that may be wide is, and the pyramid suits it. */
rho_status rho_take_wide_ball(const rho_lattice *lattice, const rho_accumulator *accumulator,
                              const rho_window *window, const double at[3], const double *amounts,
                              rho_wide_balls *taken, bool *is_taken);

#endif
