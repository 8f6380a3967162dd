/* The levels of the pyramid of wide_balls.h, and their subdivision. */
#ifndef RHO_DENSITY_PYRAMID_LEVELS_H
#define RHO_DENSITY_PYRAMID_LEVELS_H

#include "base/locks.h"
#include "density/pyramid/wide_balls.h"

enum { RHO_ROWS_PER_LOCK = 32 };

typedef struct rho_level {
  rho_box box;   /* point i lies at pixel i 2^L; only those that the grid needs */
  rho_view view; /* without values on the finest level, if no ball is sampled there */
  rho_spin_lock *locks;
  /* Point 0 adds running[j] in all to the pixels before j - 2^(L + 1), for j up to 2^(L + 2). */
  double *running;
} rho_level;

typedef struct rho_pyramid {
  const rho_lattice *lattice;
  int channels, coarsest;
  rho_level levels[RHO_MOST_LEVELS];
} rho_pyramid;

/* For balls that lie within `reached`. */
rho_status rho_pyramid_open(const rho_lattice *lattice, const rho_accumulator *accumulator,
                            const rho_box *reached, bool samples_finest, int coarsest,
                            rho_pyramid *pyramid);

/* What a value of 1 at point `i` of a level adds in all, along one axis, to the pixels of the
 * domain. */
RHO_INLINE double rho_domain_share(const rho_pyramid *pyramid, int level, int axis, int64_t i) {
  const rho_box *domain = &pyramid->lattice->domain;
  const int64_t step = INT64_C(1) << level, first = (i - 2) * step;
  const double *running = pyramid->levels[level].running;
  return running[rho_clamp_index(domain->high[axis] - first, 0, 4 * step)] -
         running[rho_clamp_index(domain->low[axis] - first, 0, 4 * step)];
}

/* Refines the levels into the accumulator, and frees them. */
rho_status rho_pyramid_close(const rho_pyramid *pyramid, rho_accumulator *accumulator);

#endif
