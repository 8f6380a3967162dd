/* The mean power of each Fourier mode of some samples on a grid, across ranks. */
#ifndef RHO_ANALYSIS_MODES_H
#define RHO_ANALYSIS_MODES_H

#include "rho/analysis.h"

#include "geometry/box.h"

#include <kiss_fft.h>

typedef struct rho_modes {
  rho_context *context;
  rho_box whole,
      slab;          /* a sample is given on the slab; the first and last axis are the long ones */
  double lengths[3]; /* the periods */
  rho_box own;       /* this rank's modes */
  double *power;
} rho_modes;

/* Drops the axes of size 1. `axis_of` tells where the others have gone, and is -1 for none. */
rho_status rho_modes_open(rho_context *context, const int64_t sizes[3], const double lengths[3],
                          int axis_of[3], rho_modes *modes);

/* Collective: adds the power of `values`, times `scale`. Takes them over. */
rho_status rho_modes_add(rho_modes *modes, kiss_fft_cpx *values, double scale);

/* The window that put the samples on the grid. Zero is none. */
typedef struct rho_assignment {
  double sigma; /* of a Gaussian, in grid steps */
  int spline_order;
} rho_assignment;

/* Collective: divides the window out, and averages over shells up to `reach` of the least Nyquist
 * frequency. */
rho_status rho_modes_average(const rho_modes *modes, double reach, rho_assignment window,
                             rho_spectrum *spectrum);

#endif
