#include "parallel/send_queue.h"

#include "base/invariants.h"
#include "base/memory.h"

#include <string.h>

/* A record is its rank, then its item, padded to keep both aligned. */
static size_t record_size(const rho_send_queue *queue) {
  return sizeof(int64_t) + (queue->size + 7) / 8 * 8;
}

static int64_t *record_at(const rho_send_queue *queue, int64_t i) {
  return (int64_t *)(queue->records + (size_t)i * record_size(queue));
}

void *rho_pack(rho_context *context, rho_send_queue *queue, int rank) {
  RHO_ASSERT(rank >= 0 && rank < context->ranks);
  if (queue->count == queue->capacity && rho_grow(context, &queue->records, &queue->capacity,
                                                  queue->count + 1, record_size(queue)) != RHO_OK)
    return NULL;
  int64_t *record = record_at(queue, queue->count++);
  *record = rank;
  return record + 1;
}

rho_status rho_pack_copy(rho_context *context, rho_send_queue *queue, int rank, const void *item) {
  void *room = rho_pack(context, queue, rank);
  if (!room)
    return RHO_ERROR_MEMORY;
  memcpy(room, item, queue->size);
  return RHO_OK;
}

rho_status rho_send_queued(rho_context *context, rho_send_queue *queues, int count,
                           rho_message_buffer *received) {
  const size_t size = queues[0].size;
  rho_message_buffer sent = {0};
  RHO_NEW(context, sent.first, context->ranks + 2);
  for (int box = 0; box < count; box++)
    for (int64_t i = 0; i < queues[box].count; i++)
      sent.first[*record_at(&queues[box], i) + 2]++;
  RHO_TRY(rho_buffer_lay_out(context, size, &sent));
  for (int box = 0; box < count; box++) {
    for (int64_t i = 0; i < queues[box].count; i++) {
      const int64_t *record = record_at(&queues[box], i);
      memcpy((char *)sent.items + (size_t)sent.first[*record + 1]++ * size, record + 1, size);
    }
    rho_release(context, queues[box].records);
    queues[box] = (rho_send_queue){.size = size};
  }
  RHO_TRY(rho_exchange(context, size, &sent, received));
  rho_buffer_release(context, &sent);
  return RHO_OK;
}
