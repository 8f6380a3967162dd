/* A halo that was cut out of a periodic run still carries the run's box, in which it would be one
 * pixel. Such an extract is not periodic, and is unwrapped into one piece. */
#ifndef RHO_COMMON_EXTRACT_H
#define RHO_COMMON_EXTRACT_H

#include "common/binary.h"

/* To call once the box is declared. The snapshot is an extract if its header says that it
 * `is_cutout`, or if all its particles fit in a quarter of the box on every axis. */
bool rho_check_extract(rho_snapshot *snapshot, bool is_cutout);

/* rho_read_sources(), with each particle of an extract at its image nearest to the file's first. */
bool rho_read_unwrapped(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame);

#endif
