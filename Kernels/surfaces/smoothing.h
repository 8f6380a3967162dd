/* The fast path's second step: where the grid lies on its lattice, and with what weights. */
#ifndef RHO_SURFACES_SMOOTHING_H
#define RHO_SURFACES_SMOOTHING_H

#include "core/simd.h"
#include "surfaces/painter.h"

/* A grid point's place along one axis of the lattice. It depends on no earlier index. */
RHO_INLINE double rho_lattice_place_of(const rho_painter *painter, int axis, int64_t x, int64_t y,
                                       int64_t z) {
  const double index[3] = {(double)x, (double)y, (double)z};
  return painter->steps_per_sigma * rho_dot(painter->steps[axis], index);
}

/* Both Gaussians' norms are in the weight, with the mass that cutting the narrow one loses. */
RHO_INLINE double rho_smoothing_norm(const rho_painter *painter) {
  return painter->steps_per_sigma / (2 * RHO_PI * painter->narrow_sigma * painter->rest_sigma *
                                     erf(0.5 * painter->width / painter->narrow_sigma * M_SQRT1_2));
}

RHO_INLINE rho_vector rho_smoothing_weight(const rho_painter *painter, double norm,
                                           rho_vector offset) {
  return rho_where_less(rho_vabs(offset), rho_splat(painter->rest_reach),
                        norm *
                            rho_vexp(offset * offset * (-0.5 / rho_square(painter->rest_sigma))));
}

/* The lattice points of `painted` that reach places from `low` to `high`, counted from its start.
 */
typedef struct rho_taps {
  int64_t first, end;
} rho_taps;

RHO_INLINE rho_taps rho_taps_for(const rho_painter *painter, const rho_box *painted, int axis,
                                 double low, double high) {
  const rho_taps taps = {
      rho_max_index(rho_ceil_index(low - painter->rest_reach) - painted->low[axis], 0),
      rho_min_index(rho_floor_index(high + painter->rest_reach) + 1, painted->high[axis]) -
          painted->low[axis]};
  return taps;
}

/* Sets one axis of `box` to the grid points that `painted` reaches, given its later axes. */
RHO_INLINE void rho_find_reached(const rho_painter *painter, const rho_box *painted, int axis,
                                 rho_box *box) {
  double low = ((double)painted->low[axis] - painter->rest_reach) / painter->steps_per_sigma,
         high = ((double)painted->high[axis] - 1 + painter->rest_reach) / painter->steps_per_sigma;
  for (int later = axis + 1; later < 3; later++) {
    const double a = painter->steps[axis][later] * (double)box->low[later],
                 b = painter->steps[axis][later] * (double)(box->high[later] - 1);
    low -= rho_max(a, b);
    high -= rho_min(a, b);
  }
  box->low[axis] = rho_max_index(rho_ceil_index(low / painter->steps[axis][axis]), 0);
  box->high[axis] = rho_min_index(rho_floor_index(high / painter->steps[axis][axis]) + 1,
                                  painter->grid.high[axis]);
}

#endif
