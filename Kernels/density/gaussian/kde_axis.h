/* How a kernel density estimate treats one axis of the grid. The Gaussian is a product over them.
 */
#ifndef RHO_DENSITY_GAUSSIAN_KDE_AXIS_H
#define RHO_DENSITY_GAUSSIAN_KDE_AXIS_H

#include "density/gaussian/blur.h"
#include "grid/lattice.h"

/* Lengths are the particles', but for the narrow sigma and the blur. */
typedef struct rho_kde_axis {
  double reach;  /* of the whole kernel */
  double period; /* if it sums the images itself; else 0 */
  double centre; /* of the grid */

  /* The lattice of the narrow windows. A collapsed axis has one cell. */
  double low, step, narrow_sigma;
  int64_t cells;
  rho_axis_blur blur;

  /* The depth of a collapsed axis, less its whole periods: */
  bool is_collapsed;
  double near, far, whole_periods;
  double sigma;   /* 0 if the particles are flat across it */
  double spacing; /* if it takes a sum over lattice points; else 0 */
} rho_kde_axis;

/* `is_flat` tells that the particles lie in a plane across a collapsed axis. */
rho_kde_axis rho_plan_kde_axis(const rho_lattice *lattice, int axis, double sigma, bool is_flat);

/* The share of a particle's mass that is within a collapsed axis' depth. */
double rho_share_in_depth(const rho_kde_axis *axis, double x);

/* Whether the kernel has a lattice of its own along it, which starts at the particles' bounds. */
bool rho_is_wide_kde_axis(const rho_lattice *lattice, int k, double sigma);

#endif
