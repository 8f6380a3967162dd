/* The line, plane or space that points span. */
#ifndef RHO_GEOMETRY_SPAN_H
#define RHO_GEOMETRY_SPAN_H

#include "geometry/bounds.h"

/* A frame in which some points are flat along all but the first `dimension` axes. */
typedef struct rho_span {
  int dimension;
  double origin[3], axes[3][3];
  rho_bounds bounds; /* of the points, in the frame */
} rho_span;

/* `points` is [count][3], and is turned into the frame. They are flat where they are no thicker
 * than `rounding`, or than the rounding of doubles. */
void rho_span_points(double *points, int64_t count, double rounding, rho_span *span);

#endif
