/* The fast path's second step: where the grid lies on its lattice, and with what weights. */
#ifndef RHO_ENSEMBLES_INTEGRALS_SMOOTHING_H
#define RHO_ENSEMBLES_INTEGRALS_SMOOTHING_H

#include "base/simd.h"
#include "ensembles/integrals/integrator.h"

/* A grid point's place along one axis of whitened space, and of the lattice. It depends on no
 * earlier index. */
RHO_INLINE double rho_whitened_place_of(const rho_integrator *integrator, int axis, int64_t x,
                                        int64_t y, int64_t z) {
  const double index[3] = {(double)x, (double)y, (double)z};
  return rho_dot(integrator->steps[axis], index);
}

RHO_INLINE double rho_lattice_place_of(const rho_integrator *integrator, int axis, int64_t x,
                                       int64_t y, int64_t z) {
  return integrator->steps_per_sigma * rho_whitened_place_of(integrator, axis, x, y, z);
}

/* Both Gaussians' norms are in the weight, with the mass that cutting the narrow one loses. */
RHO_INLINE double rho_smoothing_norm(const rho_integrator *integrator) {
  return integrator->steps_per_sigma /
         (2 * RHO_PI * integrator->narrow_sigma * integrator->rest_sigma *
          erf(0.5 * integrator->width / integrator->narrow_sigma * M_SQRT1_2));
}

RHO_INLINE rho_vector rho_smoothing_weight(const rho_integrator *integrator, double norm,
                                           rho_vector offset) {
  return rho_where_less(
      rho_vabs(offset), rho_splat(integrator->rest_reach),
      norm * rho_vexp(offset * offset * (-0.5 / rho_square(integrator->rest_sigma))));
}

/* The lattice points of `touched` that reach places from `low` to `high`, counted from its start.
 */
typedef struct rho_taps {
  int64_t first, end;
} rho_taps;

RHO_INLINE rho_taps rho_taps_for(const rho_integrator *integrator, const rho_box *touched, int axis,
                                 double low, double high) {
  const rho_taps taps = {
      rho_max_index(rho_ceil_index(low - integrator->rest_reach) - touched->low[axis], 0),
      rho_min_index(rho_floor_index(high + integrator->rest_reach) + 1, touched->high[axis]) -
          touched->low[axis]};
  return taps;
}

/* Sets one axis of `box` to the grid points that `touched` reaches, given its later axes. */
RHO_INLINE void rho_find_reached(const rho_integrator *integrator, const rho_box *touched, int axis,
                                 rho_box *box) {
  double low = ((double)touched->low[axis] - integrator->rest_reach) / integrator->steps_per_sigma,
         high = ((double)touched->high[axis] - 1 + integrator->rest_reach) /
                integrator->steps_per_sigma;
  for (int later = axis + 1; later < 3; later++) {
    const double a = integrator->steps[axis][later] * (double)box->low[later],
                 b = integrator->steps[axis][later] * (double)(box->high[later] - 1);
    low -= rho_max(a, b);
    high -= rho_min(a, b);
  }
  box->low[axis] = rho_max_index(rho_ceil_index(low / integrator->steps[axis][axis]), 0);
  box->high[axis] = rho_min_index(rho_floor_index(high / integrator->steps[axis][axis]) + 1,
                                  integrator->grid.high[axis]);
}

#endif
