/* Messages whose sizes are not known beforehand. */
#ifndef RHO_PARALLEL_SEND_QUEUE_H
#define RHO_PARALLEL_SEND_QUEUE_H

#include "parallel/communication.h"

#include <stddef.h>

/* Items for other ranks, packed in any order. Set `size` in a zeroed one. */
typedef struct rho_send_queue {
  size_t size;
  char *records;
  int64_t count, capacity;
} rho_send_queue;

/* Returns room for one item, or NULL with the failure recorded. */
void *rho_pack(rho_context *context, rho_send_queue *queue, int rank);
rho_status rho_pack_copy(rho_context *context, rho_send_queue *queue, int rank, const void *item);

/* Delivers and empties `count` queues, keeping the order of packing for each receiver. */
rho_status rho_send_queued(rho_context *context, rho_send_queue *queues, int count,
                           rho_message_buffer *received);

#endif
