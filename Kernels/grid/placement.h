/* Laying the lattice that a grid asks for over some data. */
#ifndef RHO_GRID_PLACEMENT_H
#define RHO_GRID_PLACEMENT_H

#include "rho/grid.h"

#include "grid/lattice.h"

/* Where the data lie, in the working frame, or in their own if that is oblique. */
typedef struct rho_data_extent {
  rho_bounds bounds;
  double box_low[3], period[3]; /* the period is 0 on an axis that is not periodic */
  double rounding;              /* a thickness up to this is none */
  bool is_2d[3];                /* They are a run in two dimensions, across this axis. */
  double units[3];    /* optional: lengths on the axes that count as equal, where a slice needs a
                         thickness */
  bool is_endless[3]; /* A skewed cell repeats them along this axis, with no period. */
  /* Optional: that of a first time step, whose bounds hold in the place of the data's. Along a
   * projection they do so only if `keeps_depth`. */
  const rho_lattice *first;
  bool keeps_depth;
  bool has_no_layers; /* as with RHO_DEPTH_GRID_POINTS */
} rho_data_extent;

/* Sets what does not depend on the data: the frame and the sizes. */
void rho_lattice_orient(const rho_grid *grid, const bool is_periodic[3], rho_lattice *lattice);

/* With the lattice's edges chosen, sets the rest, and gives `field` its geometry. */
rho_status rho_lattice_place(rho_context *context, const rho_grid *grid,
                             const rho_data_extent *data, rho_lattice *lattice, rho_field *field);

/* Whether further data, with `bounds` as in an extent, would have left the lattice as it is. */
bool rho_lattice_domain_holds(const rho_lattice *lattice, const rho_bounds *bounds);

/* Where the grid's Bounds are measured from, along a working axis. */
double rho_frame_origin(const rho_grid *grid, const rho_lattice *lattice, int axis);

/* This rank's part of `field`, along the working axes. Its points are in the same order. */
rho_box rho_lattice_own_box(const rho_lattice *lattice, const rho_field *field);

#endif
