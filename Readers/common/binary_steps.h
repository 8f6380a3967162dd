/* A binary trajectory, whose steps have only positions and a cell. */
#ifndef RHO_COMMON_BINARY_STEPS_H
#define RHO_COMMON_BINARY_STEPS_H

#include "common/trajectory.h"

/* Ends the index, where `is_cut` tells that bytes are left after the last whole step. */
bool rho_end_binary_steps(rho_snapshot *snapshot, bool is_cut);

/* Gives all `count` positions of a step, from its bytes, after which come 16 zeros. */
typedef bool rho_unpacker(rho_snapshot *snapshot, const rho_step *step, const uint8_t *bytes,
                          float (*positions)[3]);

bool rho_read_binary_step(rho_snapshot *snapshot, const rho_read_options *options, int64_t count,
                          rho_unpacker *unpack, rho_frame *frame);

#endif
