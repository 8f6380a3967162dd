/* One particle set's way to sums on a grid. */
#ifndef RHO_DENSITY_DENSITY_H
#define RHO_DENSITY_DENSITY_H

#include "density/averages.h"
#include "density/route.h"
#include "density/skewed_cell.h"
#include "points/particle_set.h"

/* The sums of one or more sets, and all that another must share with them. */
typedef struct rho_grid_sums {
  rho_density totals; /* with the field's geometry, but no arrays */
  rho_route route;
  rho_lattice lattice;
  rho_periodicity periodic; /* as it was given */
  int flat_axis;            /* that was taken out of that, or -1 */
  double sigmas[3];         /* KDE's, along the working axes */
  rho_skew skew;
  bool is_step;      /* of a mean over time, which has a box of its own */
  rho_lattice first; /* that of the first step */
  rho_averages averages;
  int channels;
  double **sums; /* [channels]; NULL if no particles or bounds have placed the grid */
} rho_grid_sums;

/* Collective. Takes the route and `is_step` from `result`. With `earlier` sums it deposits on their
 * lattice. */
rho_status rho_sum_on_grid(rho_context *context, rho_particle_set *set,
                           const rho_settings *settings, const rho_grid *grid,
                           const rho_grid_sums *earlier, rho_grid_sums *result);

#endif
