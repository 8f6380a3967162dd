#include "density/pyramid/wide_balls.h"

rho_box rho_wide_ball_box(const rho_lattice *lattice, const rho_wide_ball *ball) {
  rho_bounds reach;
  for (int axis = 0; axis < 3; axis++) { /* Subdivision spreads a point by two of its spacings. */
    reach.high[axis] = ball->radius[axis] + (axis < 2 ? ldexp(3, ball->level) : 0);
    reach.low[axis] = -reach.high[axis];
  }
  return rho_window_box(&reach, ball->at, &lattice->domain);
}

static bool suits_pyramid(const rho_lattice *lattice, const rho_window *window,
                          rho_wide_ball *ball) {
  const double least = rho_least_radius(window->kernel), *radius = window->reach.high,
               narrowest = rho_min(radius[0], radius[1]);
  const bool is_cut =
      !rho_lattice_sees_every_depth(lattice) &&
      (ball->at[2] - radius[2] < -0.5 || ball->at[2] + radius[2] > (double)lattice->size[2] - 0.5);
  ball->level = ilogb(narrowest / least);
  if (window->kernel == RHO_GAUSSIAN && is_cut && ball->level > 0)
    ball->level = (int)rho_max_index(ilogb(narrowest / RHO_LEAST_CUT_GAUSSIAN_RADIUS), 0);
  /* The other kernels have their line integral on the finest level anyway. */
  bool suits = ball->level >= (window->kernel == RHO_GAUSSIAN ? 0 : 1) &&
               ball->level < RHO_MOST_LEVELS && radius[2] >= least &&
               rho_max(radius[0], radius[1]) <= RHO_LONGEST_ASPECT * narrowest;
  for (int axis = 0; axis < 2; axis++)
    suits &= !lattice->collapsed[axis] &&
             (lattice->repeat[axis] == 0 || 2 * radius[axis] <= (double)lattice->repeat[axis]);
  return suits && (lattice->repeat[2] == 0 || radius[2] <= 4 * (double)lattice->repeat[2]);
}

rho_status rho_take_wide_ball(const rho_lattice *lattice, const rho_accumulator *accumulator,
                              const rho_window *window, const double at[3], const double *amounts,
                              rho_wide_balls *taken, bool *is_taken) {
  const double *radius = window->reach.high;
  rho_wide_ball ball = {{at[0], at[1], at[2]}, {radius[0], radius[1], radius[2]}};
  *is_taken = suits_pyramid(lattice, window, &ball);
  for (int channel = 0; channel < accumulator->channels; channel++)
    *is_taken &= isfinite(amounts[channel]);
  if (!*is_taken)
    return RHO_OK;
  const rho_box box = rho_wide_ball_box(lattice, &ball);
  rho_box copies = rho_lattice_copies(lattice, &box);
  if (rho_box_is_empty(&box) || rho_box_is_empty(&copies))
    return RHO_OK;
  for (int axis = 0; axis < 3; axis++)
    if (axis == 2 || rho_pyramid_wraps(lattice, axis))
      copies.high[axis] = (copies.low[axis] = 0) + 1;
  RHO_FOR_POINTS(copy, copies) {
    for (int axis = 0; axis < 2; axis++)
      ball.at[axis] = at[axis] + (double)(copy[axis] * lattice->repeat[axis]);
    RHO_PUSH(accumulator->context, taken->balls, ball);
    for (int channel = 0; channel < accumulator->channels; channel++)
      RHO_PUSH(accumulator->context, taken->amounts, amounts[channel]);
  }
  return RHO_OK;
}
