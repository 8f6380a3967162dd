/* All talk between ranks. Every function that takes no `rank` is collective, is called outside
 * parallel regions, and works on one rank without MPI. */
#ifndef RHO_CORE_RANKS_H
#define RHO_CORE_RANKS_H

#include "core/context.h"

/* Gives every rank the failure of the lowest failed rank, if there is one. */
rho_status rho_agree(rho_context *context);

void rho_release_communicator(rho_context *context);

typedef enum rho_reduction { RHO_SUM, RHO_MIN, RHO_MAX } rho_reduction;

/* In place. Counts up to 2^53 are exact in a double. */
rho_status rho_reduce(rho_context *context, rho_reduction reduction, double *values, int64_t count);

/* Sums an array [threads][count] over the threads and the ranks, into its first row. */
rho_status rho_sum_over_threads(rho_context *context, double *values, int64_t count);

/* Items in the order of their ranks: rank r's are first[r] up to first[r + 1]. */
typedef struct rho_parcel {
  void *items;
  int64_t count;
  int64_t *first;
} rho_parcel;

/* Makes room in a parcel whose first[r + 2] counts the items for rank r. Then first[r + 1] is where
 * they go; once it has been advanced for each, the parcel is whole. */
rho_status rho_parcel_lay_out(rho_context *context, size_t size, rho_parcel *parcel);

void rho_parcel_release(rho_context *context, rho_parcel *parcel);

/* Sends each rank its items of `sent`; `received` has them in the order of the senders. */
rho_status rho_exchange(rho_context *context, size_t size, const rho_parcel *sent,
                        rho_parcel *received);

/* Gives every rank the items of all. */
rho_status rho_gather(rho_context *context, size_t size, const void *items, int64_t count,
                      rho_parcel *all);

/* Items for other ranks, posted in any order. Set `size` in a zeroed one. */
typedef struct rho_outbox {
  size_t size;
  char *letters;
  int64_t count, capacity;
} rho_outbox;

/* Returns room for one item, or NULL with the failure recorded. */
void *rho_post(rho_context *context, rho_outbox *outbox, int rank);
rho_status rho_post_copy(rho_context *context, rho_outbox *outbox, int rank, const void *item);

/* Delivers and empties `count` outboxes, keeping the order of posting for each receiver. */
rho_status rho_deliver(rho_context *context, rho_outbox *outboxes, int count, rho_parcel *received);

#endif
