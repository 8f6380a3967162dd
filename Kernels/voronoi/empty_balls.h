/* Four cells share each vertex, so the ball around it that one has searched in vain is remembered
 * for the others. */
#ifndef RHO_VORONOI_EMPTY_BALLS_H
#define RHO_VORONOI_EMPTY_BALLS_H

#include "base/numbers.h"

#include <float.h>
#include <string.h>

/* A table of 200 kB, with the vertices of the last few hundred cells. */
enum { RHO_EMPTY_BALL_BITS = 12 };

/* A particle's excess is half of what its squared distance falls short of the radius's square. */
typedef struct rho_empty_ball {
  double centre[3], radius;
  double excess;  /* that no particle passes */
  int64_t ghosts; /* that this rank had */
} rho_empty_ball;

/* The place for a ball in a table, by its centre rounded to floats. */
RHO_INLINE rho_empty_ball *rho_empty_ball_at(rho_empty_ball *table, const double centre[3]) {
  uint64_t hash = 0;
  for (int axis = 0; axis < 3; axis++) {
    const float rounded = (float)centre[axis];
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    hash = (hash + bits) * UINT64_C(0x9e3779b97f4a7c15);
  }
  return table + (hash >> (64 - RHO_EMPTY_BALL_BITS));
}

RHO_INLINE bool rho_empty_ball_proves(const rho_empty_ball *known, const rho_empty_ball *claim) {
  double protrusion = fabs(claim->radius - known->radius);
  for (int axis = 0; axis < 3; axis++)
    protrusion += fabs(claim->centre[axis] - known->centre[axis]) +
                  DBL_EPSILON * (fabs(claim->centre[axis]) + claim->radius);
  return known->ghosts == claim->ghosts &&
         known->excess + claim->radius * protrusion < claim->excess;
}

#endif
