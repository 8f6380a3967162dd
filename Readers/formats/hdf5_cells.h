/* SWIFT sorts its particles by cells, and says in the group Cells where each one's are. */
#ifndef RHO_FORMATS_HDF5_CELLS_H
#define RHO_FORMATS_HDF5_CELLS_H

#include "common/snapshot.h"

bool rho_list_swift_cells(rho_snapshot *snapshot, int type, rho_patches *patches);

#endif
