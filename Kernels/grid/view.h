/* Strided views of the values on a box of lattice points. */
#ifndef RHO_GRID_VIEW_H
#define RHO_GRID_VIEW_H

#include "geometry/box.h"

/* Point (x, y, z) of a box, counted from its low corner, is at
 * values[x + y * row + z * plane]. A row may be overrun by a vector, if only zeros are added. */
typedef struct rho_view {
  double *values;
  int64_t row, plane, channel;
} rho_view;

RHO_INLINE double *rho_view_row(const rho_view *view, int64_t y, int64_t z) {
  return view->values + y * view->row + z * view->plane;
}

/* The view of a `part` of the box that `view` is for. */
RHO_INLINE rho_view rho_view_within(const rho_view *view, const rho_box *whole,
                                    const rho_box *part) {
  rho_view inner = *view;
  inner.values = rho_view_row(view, part->low[1] - whole->low[1], part->low[2] - whole->low[2]) +
                 (part->low[0] - whole->low[0]);
  return inner;
}

#ifndef RHO_DEVICE_CODE
static inline bool rho_row_is_blank(const double *row, int64_t count) {
  double size = 0;
#pragma omp simd reduction(+ : size) simdlen(8)
  for (int64_t i = 0; i < count; i++)
    size += fabs(row[i]);
  return size == 0;
}

static inline void rho_add_row(double *__restrict to, const double *__restrict from,
                               int64_t count) {
#pragma omp simd
  for (int64_t i = 0; i < count; i++)
    to[i] += from[i];
}
#endif

/* Zeroes a view for `box`, and whatever lies between its rows. */
void rho_view_wipe(const rho_view *view, const rho_box *box, int channels);

#endif
