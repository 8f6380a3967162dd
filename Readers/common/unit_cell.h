/* The box of a time step, of any shape. */
#ifndef RHO_COMMON_UNIT_CELL_H
#define RHO_COMMON_UNIT_CELL_H

#include "common/snapshot.h"

/* Zeroed, there is none. */
typedef struct rho_unit_cell {
  double origin[3], edges[3][3];
  bool is_periodic[3];
} rho_unit_cell;

/* From a, b, c, and alpha, beta, gamma as their cosines. The first edge is along x, and the second
 * in the plane of x and y. */
rho_unit_cell rho_cell_of_angles(const double lengths[3], const double cosines[3], bool repeats);

static inline bool rho_is_periodic(const rho_unit_cell *cell) {
  return cell->is_periodic[0] || cell->is_periodic[1] || cell->is_periodic[2];
}

/* Whether it repeats, and does not lie along the axes. */
bool rho_is_triclinic(const rho_unit_cell *cell);

void rho_declare_cell(rho_snapshot *snapshot, const rho_unit_cell *cell,
                      rho_declarations *declared);

#endif
