/* An index holds only for the file that it was made of. With another, it would give garbage. */
#ifndef RHO_COMMON_STAMPS_H
#define RHO_COMMON_STAMPS_H

#include "common/snapshot.h"

/* Notes how the snapshot's files are now. */
bool rho_stamp_files(rho_snapshot *snapshot);

/* Refuses a file that has been replaced or written to since. A trajectory may have grown. */
bool rho_check_stamps(rho_snapshot *snapshot);

#endif
