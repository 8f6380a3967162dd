/* A long, thin cell that lies askew fills little of its box, as those of a sheet's particles do. It
 * is cut into slices across its length, each with a tight box of its own. */
#ifndef RHO_DENSITY_DEPOSIT_SLICES_H
#define RHO_DENSITY_DEPOSIT_SLICES_H

#include "grid/lattice.h"
#include "voronoi/cell.h"

enum { RHO_MOST_SLICES = 64 };

/* For a cell whose particle is `at` a place on the lattice. Returns the count of the
 * `slices` that hold all its points in `box`, or 0 if they would not pay or it has no vertices. */
int rho_slice_cell(const rho_lattice *lattice, const rho_cell *cell, const double at[3],
                   const rho_box *box, rho_box slices[RHO_MOST_SLICES]);

/* A smaller box is never worth it. */
RHO_INLINE bool rho_may_slice(const rho_lattice *lattice, const rho_box *box) {
  const double columns = (double)rho_box_size(box, 0) * (double)rho_box_size(box, 1);
  return lattice->collapsed[2] ? columns > 1000 : columns * (double)rho_box_size(box, 2) > 20000;
}

#endif
