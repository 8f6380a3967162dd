/* Cutting space by a sample of a stream. */
#ifndef RHO_POINTS_STREAMING_PARTITION_H
#define RHO_POINTS_STREAMING_PARTITION_H

#include "parallel/blocks.h"
#include "points/input.h"

/* Collective: cuts as many `blocks` for each rank as leave none with more than `capacity`
 * particles, and each of them into as many buckets by its `cuts`. Corrects the input's total. */
rho_status rho_partition_stream(rho_context *context, rho_input *input, double capacity,
                                rho_blocks *blocks, rho_blocks **cuts);

#endif
