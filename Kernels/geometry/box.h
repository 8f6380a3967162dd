/* Boxes of lattice points. */
#ifndef RHO_GEOMETRY_BOX_H
#define RHO_GEOMETRY_BOX_H

#include "base/numbers.h"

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

#endif
