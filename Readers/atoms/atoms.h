/* A step whose atoms are named, chosen, weighed or aligned. It is read whole first. */
#ifndef RHO_ATOMS_ATOMS_H
#define RHO_ATOMS_ATOMS_H

#include "common/unit_cell.h"

/* For a format that has such masses. It keeps the pointer. */
bool rho_weigh_by_type(rho_snapshot *snapshot, int64_t count, const double *masses);

/* Stands for the format's `read`. */
bool rho_read_chosen_atoms(rho_snapshot *snapshot, const rho_read_options *options,
                           rho_frame *frame);

/* That of the file, or the aligned one if the step is the last that was read. */
const rho_unit_cell *rho_cell_of_step(const rho_snapshot *snapshot, int64_t step);

#endif
