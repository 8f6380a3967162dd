/* The names and masses of a trajectory's atoms, from another file. */
#ifndef RHO_ATOMS_TOPOLOGY_H
#define RHO_ATOMS_TOPOLOGY_H

#include "common/snapshot.h"

/* Adds its arrays to the snapshot's. `atoms` gets room for the most arrays, and values that the
 * snapshot owns. It has no positions or velocities. */
bool rho_load_topology(rho_snapshot *snapshot, const char *path, rho_type_part *atoms);

#endif
