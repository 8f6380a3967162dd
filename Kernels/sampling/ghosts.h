/* The copies that a round's darts have on other ranks, or across a periodic face, and the settling
 * of all darts with them. */
#ifndef RHO_SAMPLING_GHOSTS_H
#define RHO_SAMPLING_GHOSTS_H

#include "base/memory.h"
#include "parallel/send_queue.h"

typedef struct rho_dart_copy {
  int64_t dart; /* its place among this rank's states, by the time that they are settled */
  int rank;
} rho_dart_copy;

/* Set the queue's size in a zeroed one. */
typedef struct rho_ghost_darts {
  rho_send_queue queue;
  RHO_LIST(rho_dart_copy) copies; /* in the order of sending */
  rho_message_buffer received;
  int64_t *places; /* of those among the states, for the receiver to fill in */
} rho_ghost_darts;

rho_status rho_send_ghost(rho_context *context, rho_ghost_darts *ghosts, rho_dart_copy copy,
                          const void *dart);

/* Collective. */
rho_status rho_receive_ghosts(rho_context *context, rho_ghost_darts *ghosts);

/* Decides what it can of this rank's darts, and counts the rest. */
typedef rho_status rho_deciding(void *data, double *undecided);

/* Collective. Decides, and passes the states on to the ghosts, until no rank has an undecided dart.
 */
rho_status rho_settle(rho_context *context, const rho_ghost_darts *ghosts, double *states,
                      rho_deciding *decide, void *data);

void rho_release_ghosts(rho_context *context, rho_ghost_darts *ghosts);

#endif
