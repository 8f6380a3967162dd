/* What Gadget's binary and HDF5 files have in common. */
#ifndef RHO_FORMATS_GADGET_TYPES_H
#define RHO_FORMATS_GADGET_TYPES_H

#include "common/binary.h"

/* The snapshot's number for Gadget's type, or -1 after a failure. It starts as a species of its
 * own. */
int rho_gadget_type(rho_snapshot *snapshot, int type);

/* Warns where the header's totals are not what was `found`. Those may be 0, or lack their high
 * words. */
void rho_check_gadget_totals(rho_snapshot *snapshot, const uint64_t totals[RHO_MOST_TYPES],
                             const int64_t found[RHO_MOST_TYPES]);

/* Declares a periodic box from 0 to `sides`, if those are any. */
void rho_declare_gadget_box(rho_snapshot *snapshot, const double sides[3]);

/* Gives the files of the set, or the snapshot's alone if its name has no number. */
bool rho_gadget_files(rho_snapshot *snapshot, int64_t *count, const char ***paths);

#endif
