/* What a particle set keeps of one species between calls. A fingerprint of the particles tells
 * whether it still holds, so nothing rests on a caller's word that they have not changed. */
#ifndef RHO_POINTS_MEMO_H
#define RHO_POINTS_MEMO_H

#include "points/input.h"

/* For all the memos of a set. */
typedef struct rho_allowance {
  double limit;
  int64_t kept;
} rho_allowance;

typedef RHO_LIST(void *) rho_shelves;

typedef struct rho_memo {
  rho_allowance *allowance;
  uint64_t fingerprint; /* of their places alone; 0 before the first check */
  uint64_t identity;    /* that had it last, which spares the next check */
  int64_t bytes;

  /* On one rank only, since ranks divide the particles anew for each view: */
  rho_tree tree;
  double frame[3][3]; /* of its points */
  rho_doubles hull;   /* the vertices, in that frame */

  /* On one rank too, for every frame: */
  const struct rho_kept_cell **cells; /* by id, or NULL */
  int64_t cell_count;                 /* of those that are whole */
  rho_shelves shelves;                /* which hold them */
  void *census;                       /* a zoom's, which has a key of its own */

  double *radii; /* by id: the distance to the last of the neighbours, or 0 if it is not known */
  int neighbors;
  bool are_radii_turned; /* Some were measured in a frame that lies along no axes. */

  /* In the present call: */
  rho_periodicity periodic;
  bool is_checked;
} rho_memo;

/* Collective: forgets all unless the input's memo is of just these particles. */
rho_status rho_memo_check(rho_context *context, const rho_input *input);

/* Whether the allowance and the machine have room for `bytes` more. */
bool rho_has_room(const rho_context *context, const rho_allowance *allowance, int64_t bytes);

/* These take the memory over from the call, and return true, if there is room for it. */
bool rho_memo_keep(rho_context *context, rho_memo *memo, void *block);
bool rho_memo_keep_tree(rho_context *context, const rho_input *input, const rho_tree *tree);

/* The same for more `shelves` of cells. The memo then has a table for those. */
rho_status rho_memo_keep_shelves(rho_context *context, const rho_input *input,
                                 const rho_shelves *shelves, bool *is_kept);

/* Whether its frame is the input's, and whether it has a tree in that. The second forgets another.
 */
bool rho_memo_has_frame(const rho_input *input);
bool rho_memo_has_tree(const rho_input *input);

void rho_memo_forget_census(rho_memo *memo);
void rho_memo_forget_radii(rho_memo *memo);
void rho_memo_forget(rho_memo *memo);

#endif
