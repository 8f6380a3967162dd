/* Boxes of space, along the axes. */
#ifndef RHO_GEOMETRY_BOUNDS_H
#define RHO_GEOMETRY_BOUNDS_H

#include "base/numbers.h"

typedef struct rho_bounds {
  double low[3], high[3];
} rho_bounds;

/* For messages. */
#define RHO_BOUNDS_FORMAT "%g to %g, %g to %g and %g to %g"
#define RHO_BOUNDS_VALUES(b)                                                                       \
  (b).low[0], (b).high[0], (b).low[1], (b).high[1], (b).low[2], (b).high[2]

RHO_INLINE rho_bounds rho_no_bounds(void) {
  const double far = INFINITY;
  const rho_bounds none = {{far, far, far}, {-far, -far, -far}};
  return none;
}

RHO_INLINE rho_bounds rho_bounds_around(const double centre[3], double radius) {
  const rho_bounds cube = {{centre[0] - radius, centre[1] - radius, centre[2] - radius},
                           {centre[0] + radius, centre[1] + radius, centre[2] + radius}};
  return cube;
}

/* With room for the rounding of the radius and of the coordinates. */
RHO_INLINE rho_bounds rho_bounds_safely_around(const double centre[3], double radius) {
  return rho_bounds_around(
      centre, 1.001 * radius + 1e-15 * (fabs(centre[0]) + fabs(centre[1]) + fabs(centre[2])));
}

RHO_INLINE bool rho_bounds_hold(const rho_bounds *outer, const rho_bounds *inner) {
  bool holds = true;
  for (int axis = 0; axis < 3; axis++)
    holds &= (outer->low[axis] <= inner->low[axis]) & (inner->high[axis] <= outer->high[axis]);
  return holds;
}

RHO_INLINE void rho_bounds_include(rho_bounds *bounds, const double point[3]) {
  for (int axis = 0; axis < 3; axis++) {
    bounds->low[axis] = rho_min(point[axis], bounds->low[axis]);
    bounds->high[axis] = rho_max(point[axis], bounds->high[axis]);
  }
}

RHO_INLINE void rho_bounds_join(rho_bounds *bounds, const rho_bounds *other) {
  for (int axis = 0; axis < 3; axis++) {
    bounds->low[axis] = rho_min(other->low[axis], bounds->low[axis]);
    bounds->high[axis] = rho_max(other->high[axis], bounds->high[axis]);
  }
}

/* 0 for a point inside, and infinite for no bounds. */
RHO_INLINE double rho_squared_distance_to_bounds(const rho_bounds *bounds, const double point[3]) {
  double sum = 0;
  for (int axis = 0; axis < 3; axis++)
    sum += rho_square(
        rho_max(rho_max(bounds->low[axis] - point[axis], point[axis] - bounds->high[axis]), 0));
  return sum;
}

RHO_INLINE double rho_bounds_side(const rho_bounds *bounds, int axis) {
  return bounds->high[axis] - bounds->low[axis];
}

/* The bounds of a box along the rows of `frame`; with `back`, along its columns. */
RHO_INLINE rho_bounds rho_bounds_turned(const rho_bounds *box, const double frame[3][3],
                                        bool back) {
  rho_bounds turned = {{0, 0, 0}, {0, 0, 0}};
  for (int to = 0; to < 3; to++)
    for (int from = 0; from < 3; from++) {
      const double cosine = back ? frame[from][to] : frame[to][from];
      turned.low[to] += cosine * (cosine > 0 ? box->low : box->high)[from];
      turned.high[to] += cosine * (cosine > 0 ? box->high : box->low)[from];
    }
  return turned;
}

RHO_INLINE int rho_bounds_longest_axis(const rho_bounds *bounds) {
  int longest = 0;
  for (int axis = 1; axis < 3; axis++)
    if (rho_bounds_side(bounds, axis) > rho_bounds_side(bounds, longest))
      longest = axis;
  return longest;
}

RHO_INLINE double rho_bounds_longest_side(const rho_bounds *bounds) {
  return rho_bounds_side(bounds, rho_bounds_longest_axis(bounds));
}

#endif
