/* A stored block together with the particles of the other blocks just around it. */
#ifndef RHO_POINTS_STREAMING_SHELL_H
#define RHO_POINTS_STREAMING_SHELL_H

#include "points/streaming/stored_ghosts.h"

/* As yet without a shell. */
rho_stored_block rho_describe_block(const rho_block_store *store, int number);

/* Reads the block's own particles, and after them those of a shell that is a few particles thick.
 * The shell is thinner, or there is none, if they would be more than `most` in all. On ranks, where
 * the others have those particles, there is none. */
rho_status rho_read_with_shell(rho_stored_block *block, double most, rho_input *input);

#endif
