/* Laying some atoms on their places in another step. */
#ifndef RHO_ATOMS_ALIGNMENT_H
#define RHO_ATOMS_ALIGNMENT_H

#include "atoms/words.h"
#include "common/unit_cell.h"

/* The atoms as one piece, about their mean position. */
typedef struct rho_shape {
  int64_t count;
  double center[3], (*offsets)[3]; /* The snapshot owns them. */
} rho_shape;

/* Each atom is taken at its image nearest to the one before. */
bool rho_shape_of(rho_snapshot *snapshot, const rho_column *positions, const rho_chosen *chosen,
                  const rho_unit_cell *cell, rho_shape *shape);

/* Moves and turns the positions and the cell so that `shape` lies best on `reference`. The cell is
 * then centred on that, and the positions are wrapped into it. `velocities` may be NULL.
 * False if the shapes then still differ by a good share of the cell. */
bool rho_align(const rho_shape *reference, const rho_shape *shape, int64_t count,
               const rho_column *positions, const rho_column *velocities, rho_unit_cell *cell);

#endif
