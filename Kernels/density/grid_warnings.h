/* Warnings of grids that are valid, but hardly what was meant. */
#ifndef RHO_DENSITY_GRID_WARNINGS_H
#define RHO_DENSITY_GRID_WARNINGS_H

#include "rho/grid.h"

#include "grid/lattice.h"
#include "points/input.h"

void rho_warn_of_both_faces(rho_context *context, const rho_grid *grid, const rho_lattice *lattice);
void rho_warn_of_copies(rho_context *context, const rho_grid *grid, const rho_lattice *lattice,
                        const rho_density *density);

/* For the adaptive estimators, whose windows the coarsest axis decides. */
void rho_warn_of_uneven_spacing(rho_context *context, const rho_lattice *lattice);

/* For a grid that has got none of the mass. */
void rho_warn_of_empty_grid(rho_context *context, const rho_grid *grid, const rho_lattice *lattice);

/* Collective. In a periodic box TESS has no hull, so particles that keep to one corner of it, as
 * the gas of a zoom does, have outer cells that fill all the rest. */
rho_status rho_warn_of_empty_box(rho_context *context, const rho_input *input);

#endif
