/* All talk between ranks. Every function that takes no `rank` is collective, is called outside
 * parallel regions, and works on one rank without MPI. A rank's messages go to those that it has
 * items for, and all else that grows with their number is a table of a few words for each. */
#ifndef RHO_PARALLEL_COMMUNICATION_H
#define RHO_PARALLEL_COMMUNICATION_H

#include "rho/context.h"

#include "geometry/bounds.h"
#include "parallel/messages.h"

#include <stddef.h>

/* In place. Counts up to 2^53 are exact in a double. */
rho_status rho_reduce(rho_context *context, rho_reduction reduction, double *values, int64_t count);

/* Sums an array [threads][count] over the threads and the ranks, into its first row. */
rho_status rho_sum_over_threads(rho_context *context, double *values, int64_t count);

/* Joins the bounds of all ranks. */
rho_status rho_reduce_bounds(rho_context *context, rho_bounds *bounds);

/* Makes room in a buffer whose first[r + 2] counts the items for rank r. Then first[r + 1] is where
 * they go; once it has been advanced for each, the buffer is whole. */
rho_status rho_buffer_lay_out(rho_context *context, size_t size, rho_message_buffer *buffer);

void rho_buffer_release(rho_context *context, rho_message_buffer *buffer);

/* Sends each rank its items of `sent`; `received` has them in the order of the senders. */
rho_status rho_exchange(rho_context *context, size_t size, const rho_message_buffer *sent,
                        rho_message_buffer *received);

/* The same with no questions asked, where each rank has as many items for each other as it had in
 * an exchange that gave this rank `first`. */
rho_status rho_exchange_again(rho_context *context, size_t size, const rho_message_buffer *sent,
                              const int64_t *first, rho_message_buffer *received);

/* Gives every rank the items of all. */
rho_status rho_gather(rho_context *context, size_t size, const void *items, int64_t count,
                      rho_message_buffer *all);

#endif
