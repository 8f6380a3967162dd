/* The maps of a lens on one rank's whole image. */
#ifndef RHO_ANALYSIS_LENSING_PLANE_H
#define RHO_ANALYSIS_LENSING_PLANE_H

#include "rho/lensing.h"

#include "base/memory.h"

typedef struct rho_lens_plane {
  int64_t size[2];
  double spacing[2];                 /* of either sign */
  double start[3], directions[2][3]; /* the first point, and the image's axes */
  double *convergence, *potential;   /* [y][x] */
  double *deflection, *shear;        /* [y][x][2] */
} rho_lens_plane;

/* Fills in the other three maps from the convergence. */
rho_status rho_solve_lens(rho_context *context, rho_boundary boundary, rho_lens_plane *plane);

/* Fills in the curves, their points and the Einstein radius. */
rho_status rho_trace_critical_curves(rho_context *context, const rho_lens_plane *plane,
                                     rho_lensing *lensing);

#endif
