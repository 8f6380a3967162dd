/* Boxes of lattice points and of space. */
#ifndef RHO_CORE_BOX_H
#define RHO_CORE_BOX_H

#include "core/numbers.h"

/* The lattice points from `low` up to, but without, `high`. */
typedef struct rho_box {
  int64_t low[3], high[3];
} rho_box;

RHO_INLINE int64_t rho_box_size(const rho_box *box, int axis) {
  return rho_max_index(box->high[axis] - box->low[axis], 0);
}

RHO_INLINE bool rho_box_is_empty(const rho_box *box) {
  return box->high[0] <= box->low[0] || box->high[1] <= box->low[1] || box->high[2] <= box->low[2];
}

/* A double, because boxes on an endless lattice overflow integers. */
RHO_INLINE double rho_box_volume(const rho_box *box) {
  return (double)rho_box_size(box, 0) * (double)rho_box_size(box, 1) * (double)rho_box_size(box, 2);
}

/* The place of a point in an array [z][y][x] over `box`. */
RHO_INLINE int64_t rho_box_offset(const rho_box *box, int64_t x, int64_t y, int64_t z) {
  return ((z - box->low[2]) * rho_box_size(box, 1) + y - box->low[1]) * rho_box_size(box, 0) + x -
         box->low[0];
}

RHO_INLINE rho_box rho_box_overlap(const rho_box *a, const rho_box *b) {
  rho_box both;
  for (int axis = 0; axis < 3; axis++) {
    both.low[axis] = rho_max_index(a->low[axis], b->low[axis]);
    both.high[axis] = rho_min_index(a->high[axis], b->high[axis]);
  }
  return both;
}

RHO_INLINE bool rho_box_holds(const rho_box *outer, const rho_box *inner) {
  bool holds = true;
  for (int axis = 0; axis < 3; axis++)
    holds &= (outer->low[axis] <= inner->low[axis]) & (inner->high[axis] <= outer->high[axis]);
  return holds;
}

RHO_INLINE void rho_box_include(rho_box *box, const rho_box *other) {
  for (int axis = 0; axis < 3; axis++) {
    box->low[axis] = rho_min_index(box->low[axis], other->low[axis]);
    box->high[axis] = rho_max_index(box->high[axis], other->high[axis]);
  }
}

/* Runs the next statement with `point` at each point of `box`. */
#define RHO_FOR_POINTS(point, box)                                                                 \
  for (int64_t point[3] = {(box).low[0], (box).low[1],                                             \
                           rho_box_is_empty(&(box)) ? (box).high[2] : (box).low[2]};               \
       (point)[2] < (box).high[2]; rho_box_step(&(box), point))

RHO_INLINE void rho_box_step(const rho_box *box, int64_t point[3]) {
  if (++point[0] < box->high[0])
    return;
  point[0] = box->low[0];
  if (++point[1] < box->high[1])
    return;
  point[1] = box->low[1];
  point[2]++;
}

/* Steps through `box` in pieces of at most `most` points a side. Start with a zeroed `piece`. */
RHO_INLINE bool rho_box_next_piece(const rho_box *box, const int64_t most[3], rho_box *piece) {
  int axis = 3;
  if (rho_box_is_empty(piece)) {
    if (rho_box_is_empty(box))
      return false;
  } else {
    for (axis = 0; piece->high[axis] == box->high[axis];)
      if (++axis == 3)
        return false;
    piece->low[axis] = piece->high[axis];
  }
  for (int a = 0; a < 3; a++) {
    if (a < axis)
      piece->low[a] = box->low[a];
    piece->high[a] = rho_min_index(piece->low[a] + most[a], box->high[a]);
  }
  return true;
}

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
