/* The accumulator sums what threads and ranks deposit on a grid, in one or more channels.
 *
 * A thread deposits on memory of its own, and adds that under a lock. A rank adds straight to its
 * own part of the result, and keeps what belongs to other ranks in sparse bricks until the end. */
#ifndef RHO_GRID_ACCUMULATOR_H
#define RHO_GRID_ACCUMULATOR_H

#include "base/locks.h"
#include "grid/remote_bricks.h"
#include "grid/view.h"
#include "parallel/communication.h"

typedef struct rho_accumulator {
  rho_context *context;
  int channels;
  rho_box whole;             /* all that can be deposited on */
  bool collapsed[3];         /* the axes that are summed away */
  rho_box own;               /* after collapsing */
  rho_box unshared;          /* a part of it that no other rank owns too */
  rho_message_buffer owners; /* every rank's `own` */
  double **sums;             /* [channels] arrays over `own` */
  rho_remote_bricks bricks;  /* for the other ranks */
  rho_spin_lock *locks;
  long double total;    /* of channel 0 */
  bool is_blank;        /* Nothing has been added yet. */
  bool has_small_tiles; /* where memory is short: those that the threads deposit on */
} rho_accumulator;

RHO_INLINE double rho_accumulator_values(const rho_accumulator *accumulator) {
  return accumulator->channels * rho_box_volume(&accumulator->own);
}

/* Collective. */
rho_status rho_accumulator_open(rho_context *context, const int64_t size[3],
                                const bool collapsed[3], const rho_box *own, int channels,
                                rho_accumulator *accumulator);

/* Adds a view over `box`, which lies in accumulator->whole, from any thread. */
rho_status rho_accumulator_add(rho_accumulator *accumulator, const rho_view *view,
                               const rho_box *box, bool wipe);

/* rho_accumulator_add() without wiping, as a callback. */
rho_status rho_accumulator_receive(void *accumulator, const rho_view *view, const rho_box *box);

/* Collective: sends the other ranks what has been kept for them. The accumulator then holds no
 * memory that is newer than its opening. */
rho_status rho_accumulator_flush(rho_accumulator *accumulator);

/* Collective: completes accumulator->sums. `total` is channel 0 summed over the whole grid. */
rho_status rho_accumulator_close(rho_accumulator *accumulator, double *total);

#endif
