/* The B-splines' weights, for the processor's loops and a device's kernels. */
#ifndef RHO_DENSITY_SPLINES_SPLINE_WINDOWS_H
#define RHO_DENSITY_SPLINES_SPLINE_WINDOWS_H

#include "density/splines/bins.h"

/* Gives the first point of each window, brought into the period that starts at the bins' start,
 * and returns how far past it the spline starts. */
RHO_INLINE rho_vector rho_locate_spline(const rho_binning *binning, int order, int axis,
                                        const double *x, rho_vector *first) {
  const rho_lattice *lattice = binning->lattice;
  const rho_vector offset = rho_load(x) + binning->shift[axis] - lattice->origin[axis];
  /* NGP rounds exact halves up, which only a division keeps exact. */
  rho_vector at =
      order == 1 ? offset / lattice->spacing[axis] : offset * (1 / lattice->spacing[axis]);
  /* A particle on an outer face goes to the last layer, or to the last cell. */
  if (lattice->is_layered[axis] || (order == 1 && lattice->has_cell_edges))
    at = rho_vclamp(at, rho_splat((double)lattice->filled.low[axis]),
                    rho_splat((double)lattice->filled.high[axis] - 1));
  const rho_vector start = at + (1 - 0.5 * order);
  const rho_vector whole = *first = rho_vfloor(start);
  const double repeat = (double)lattice->repeat[axis];
  if (repeat > 0)
    *first -= rho_vfloor((whole + (RHO_BIN_MARGIN + 0.5)) * (1 / repeat)) * repeat;
  return start - whole;
}

/* Where a window leaves the domain, the points that remain share its weight. */
RHO_INLINE void rho_keep_in_domain(const rho_box *domain, int order, int axis, rho_vector first,
                                   rho_vector weights[4]) {
  const rho_vector low = rho_splat((double)domain->low[axis]),
                   high = rho_splat((double)domain->high[axis]), zero = rho_splat(0);
  if (!(rho_less(first, low) | rho_less(high, first + (double)order)))
    return;
  rho_vector sum = rho_splat(1e-300);
  for (int k = 0; k < order; k++) {
    const rho_vector point = first + (double)k;
    weights[k] = rho_if_less(point, low, zero, rho_where_less(point, high, weights[k]));
    sum += weights[k];
  }
  for (int k = 0; k < order; k++)
    weights[k] /= sum;
}

RHO_INLINE void rho_spline_weights(int order, rho_vector past, rho_vector weights[4]) {
  const rho_vector before = 1 - past;
  if (order == 1) {
    weights[0] = rho_splat(1);
  } else if (order == 2) {
    weights[0] = before;
    weights[1] = past;
  } else if (order == 3) {
    weights[0] = 0.5 * before * before;
    weights[1] = 0.5 + before * past;
    weights[2] = 0.5 * past * past;
  } else {
    weights[0] = 1. / 6 * before * before * before;
    weights[1] = 2. / 3 - past * past * (1 - 0.5 * past);
    weights[2] = 2. / 3 - before * before * (1 - 0.5 * before);
    weights[3] = 1. / 6 * past * past * past;
  }
}

/* Gives the weights along one axis, and returns the first point. Along a projection there is one
 * point, that of the bin's `box`, with all the weight that shows. */
RHO_INLINE rho_vector rho_spline_window(const rho_binning *binning, int order, int axis,
                                        const double *x, const rho_box *box,
                                        rho_vector weights[4]) {
  const rho_lattice *lattice = binning->lattice;
  rho_vector first, shown = rho_splat(0);
  rho_spline_weights(order, rho_locate_spline(binning, order, axis, x, &first), weights);
  rho_keep_in_domain(&lattice->domain, order, axis, first, weights);
  if (axis < 2 || !lattice->collapsed[2])
    return first;
  for (int k = 0; k < order; k++)
    shown += weights[k] * rho_depths_shown(lattice, first + (double)k, first + (k + 1.0));
  weights[0] = shown;
  return rho_splat((double)box->low[2]);
}

#endif
