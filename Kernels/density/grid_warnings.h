/* Warnings of grids that are valid, but hardly what was meant. */
#ifndef RHO_DENSITY_GRID_WARNINGS_H
#define RHO_DENSITY_GRID_WARNINGS_H

#include "rho/grid.h"

#include "grid/lattice.h"

void rho_warn_of_unused_center(rho_context *context, const rho_grid *grid);

/* For the adaptive estimators, whose windows the coarsest axis decides. */
void rho_warn_of_uneven_spacing(rho_context *context, const rho_lattice *lattice);

/* For a grid that has got none of the mass. */
void rho_warn_of_empty_grid(rho_context *context, const rho_grid *grid, const rho_lattice *lattice);

#endif
