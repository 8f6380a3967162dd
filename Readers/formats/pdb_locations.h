/* The alternate locations of a PDB's atoms. */
#ifndef RHO_FORMATS_PDB_LOCATIONS_H
#define RHO_FORMATS_PDB_LOCATIONS_H

#include "common/rows.h"

/* Keeps each atom's location with the highest occupancy, or the first of those. The lines of the
 * others are overwritten in the frame's text, so that they are no rows. */
bool rho_keep_one_location(rho_snapshot *snapshot, const rho_rows *rows);

#endif
