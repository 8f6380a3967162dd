/* The choice of an ensemble's Gaussian: as it is given, by LSCV, or from the spread. */
#ifndef RHO_ENSEMBLES_BANDWIDTH_KERNEL_H
#define RHO_ENSEMBLES_BANDWIDTH_KERNEL_H

#include "ensembles/triangles.h"

/* In sigmas: the grid's margin around the members. */
#define RHO_KERNEL_MARGIN 4.0

typedef struct rho_kernel_choice {
  bool scales_axes, needs_spread; /* These two are given. */
  rho_spread spread;
  bool has_no_minimum;     /* LSCV was not asked for one, or has found none of use. */
  double spread_matrix[9]; /* the covariance for a sigma of the spread, if that is measured */
} rho_kernel_choice;

/* Collective: sets the covariance and the bandwidth of the result's summary, and its scores. */
rho_status rho_choose_kernel(rho_context *context, const rho_triangles *triangles,
                             const rho_grid *grid, const rho_surface_options *options,
                             rho_kernel_choice *choice, rho_surface_result *result);

/* Finds the upper triangular U of matrix = U U^T, in a `factor` that is zeroed. */
rho_status rho_factorise_kernel(rho_context *context, const double matrix[9], double factor[3][3]);

#endif
