/* The ghosts of a block that comes from a store. Each rank answers for the buckets that it has. */
#ifndef RHO_POINTS_STREAMING_STORED_GHOSTS_H
#define RHO_POINTS_STREAMING_STORED_GHOSTS_H

#include "points/answers.h"
#include "points/streaming/store.h"

/* This rank's block, while all ranks work on one each. */
typedef struct rho_stored_block {
  const rho_block_store *store;
  int number;
  int64_t count; /* of its own particles, which come first */
  /* Its own bounds, and those within which it has all particles. They differ with a shell. */
  rho_bounds core, held;
  bool has_shell;
  /* [buckets][ranks], as they are needed: a bit for each particle that the rank's block has. */
  uint64_t ***sent;
  const rho_doubles *hull_vertices; /* of all blocks, as from rho_hull_vertices() */
} rho_stored_block;

/* Whether the block has another's particle at this position in its shell. */
RHO_INLINE bool rho_is_in_shell(const rho_stored_block *block, const double position[3]) {
  bool is = block->has_shell;
  for (int axis = 0; axis < 3; axis++) {
    const double low = block->held.low[axis], high = block->held.high[axis], x = position[axis],
                 period = block->store->input.period[axis];
    is &=
        ((x >= low) & (x <= high)) | ((period > 0) & ((x - period >= low) | (x + period <= high)));
  }
  return is;
}

/* The scouts of the other blocks, with three numbers each. With those as its first ghosts, a block
 * asks for no ball that holds a whole bucket. */
rho_status rho_find_scouts(const rho_stored_block *block, rho_message_buffer *scouts);

/* Collective: gives the nearest particles in each ball from each bucket of the other blocks, unless
 * they have been given before. The balls are `stride` bytes apart. */
rho_status rho_ask_store(rho_stored_block *block, const rho_space *space, const rho_search *kind,
                         const rho_ball *balls, int64_t count, size_t stride,
                         rho_message_buffer *answers);

#endif
