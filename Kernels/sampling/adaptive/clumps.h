/* Sorts points into clumps that lie together, by counting. It is several times as quick as a tree,
 * which given darts do not need. */
#ifndef RHO_SAMPLING_ADAPTIVE_CLUMPS_H
#define RHO_SAMPLING_ADAPTIVE_CLUMPS_H

#include "spatial/tree.h"

enum { RHO_MOST_IN_A_CLUMP = 64 };

/* Takes over `ids`, which are rows of `position` that are finite. Gives those points with their
 * ids, where each clump starts and then their count, and their bounds. Points at one position share
 * a clump, or fill some that follow each other. */
rho_status rho_sort_into_clumps(rho_context *context, const rho_array position[3], rho_indices ids,
                                rho_points *points, rho_indices *starts, rho_bounds *bounds);

#endif
