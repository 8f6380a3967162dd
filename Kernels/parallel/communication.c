#include "parallel/communication.h"

#include "base/call.h"
#include "base/invariants.h"
#include "base/memory.h"
#include "parallel/transport.h"

#include <string.h>

rho_status rho_reduce(rho_context *context, rho_reduction reduction, double *values,
                      int64_t count) {
  RHO_ASSERT(!omp_in_parallel());
  if (context->ranks > 1 && !context->failure_agreed)
    rho_transport_of(context)->reduce(context, reduction, values, count);
  return context->status;
}

rho_status rho_sum_over_threads(rho_context *context, double *values, int64_t count) {
  for (int thread = 1; thread < context->threads; thread++)
    for (int64_t i = 0; i < count; i++)
      values[i] += values[thread * count + i];
  return rho_reduce(context, RHO_SUM, values, count);
}

rho_status rho_reduce_bounds(rho_context *context, rho_bounds *bounds) {
  double ends[2][3];
  for (int axis = 0; axis < 3; axis++) {
    ends[0][axis] = -bounds->low[axis];
    ends[1][axis] = bounds->high[axis];
  }
  RHO_TRY(rho_reduce(context, RHO_MAX, (double *)ends, 6));
  for (int axis = 0; axis < 3; axis++) {
    bounds->low[axis] = -ends[0][axis];
    bounds->high[axis] = ends[1][axis];
  }
  return RHO_OK;
}

rho_status rho_buffer_lay_out(rho_context *context, size_t size, rho_message_buffer *buffer) {
  for (int rank = 0; rank < context->ranks; rank++)
    buffer->first[rank + 2] += buffer->first[rank + 1];
  buffer->count = buffer->first[context->ranks + 1];
  buffer->items = rho_allocate(context, buffer->count, size);
  return buffer->items ? RHO_OK : RHO_ERROR_MEMORY;
}

void rho_buffer_release(rho_context *context, rho_message_buffer *buffer) {
  rho_release(context, buffer->items);
  rho_release(context, buffer->first);
  *buffer = (rho_message_buffer){0};
}

/* For a buffer whose first[r + 1] counts rank r's items. Puts this rank's `own` in place. */
static rho_status make_room(rho_context *context, size_t size, const void *own,
                            rho_message_buffer *buffer) {
  int64_t *first = buffer->first;
  RHO_ASSERT_EACH(rank, 0, context->ranks, first[rank + 1] >= 0);
  const int64_t count = first[context->rank + 1];
  for (int rank = 0; rank < context->ranks; rank++)
    first[rank + 1] += first[rank];
  buffer->count = first[context->ranks];
  buffer->items = rho_allocate(context, buffer->count, size);
  if (!buffer->items)
    return RHO_ERROR_MEMORY;
  if (count > 0)
    memcpy((char *)buffer->items + (size_t)first[context->rank] * size, own, (size_t)count * size);
  return RHO_OK;
}

static rho_status deliver(rho_context *context, size_t size, const rho_message_buffer *sent,
                          rho_message_buffer *received) {
  const int64_t *own = sent->first + context->rank;
  received->first[context->rank + 1] = own[1] - own[0];
  RHO_TRY(make_room(context, size,
                    own[1] > own[0] ? (const char *)sent->items + (size_t)own[0] * size : NULL,
                    received));
  return context->ranks > 1 ? rho_transport_of(context)->send(context, size, sent, received)
                            : context->status;
}

rho_status rho_exchange_again(rho_context *context, size_t size, const rho_message_buffer *sent,
                              const int64_t *first, rho_message_buffer *received) {
  RHO_NEW(context, received->first, context->ranks + 1);
  for (int rank = 0; rank < context->ranks; rank++)
    received->first[rank + 1] = first[rank + 1] - first[rank];
  return deliver(context, size, sent, received);
}

static rho_status exchange_directly(rho_context *context, size_t size,
                                    const rho_message_buffer *sent, rho_message_buffer *received) {
  RHO_NEW(context, received->first, context->ranks + 1);
  if (context->ranks > 1)
    RHO_TRY(rho_transport_of(context)->tell_counts(context, sent->first, received->first + 1));
  return deliver(context, size, sent, received);
}

/* Many short messages are relayed, as in Bruck and others, "Efficient Algorithms for All-to-All
 * Communications in Multiport Message-Passing Systems": a step moves each by one digit of its
 * distance. Each has this header, and takes whole ones of its size. */
typedef struct packet {
  int32_t source, destination;
  int64_t count;
} packet;

/* Longer ones cost more by their bytes than by their number. */
static const double LONGEST_RELAYED = 1 << 15;

static int64_t length_of(const packet *header, size_t size) {
  return 1 + rho_divide_up(header->count * (int64_t)size, sizeof(packet));
}

static rho_status wrap_packets(rho_context *context, size_t size, const rho_message_buffer *sent,
                               rho_message_buffer *packets) {
  *packets = (rho_message_buffer){0};
  for (int pass = 0; pass < 2; pass++) {
    packet *room = NULL;
    if (pass == 1)
      RHO_NEW(context, room, packets->count);
    *packets = (rho_message_buffer){room};
    for (int rank = 0; rank < context->ranks; rank++) {
      const packet header = {context->rank, rank, sent->first[rank + 1] - sent->first[rank]};
      if (room && header.count > 0) {
        room[packets->count] = header;
        memcpy(room + packets->count + 1,
               (const char *)sent->items + (size_t)sent->first[rank] * size,
               (size_t)header.count * size);
      }
      packets->count += header.count > 0 ? length_of(&header, size) : 0;
    }
  }
  return RHO_OK;
}

static int next_stop(const rho_context *context, const packet *header, int64_t stride) {
  const int64_t ranks = context->ranks,
                distance = (header->destination - context->rank + ranks) % ranks;
  return (int)((context->rank + distance / stride % context->relay_radix * stride) % ranks);
}

static rho_status relay_once(rho_context *context, size_t size, int64_t stride,
                             rho_message_buffer *packets) {
  const packet *first = packets->items, *end = first + packets->count;
  rho_message_buffer sent = {0};
  RHO_NEW(context, sent.first, context->ranks + 2);
  for (const packet *own = first; own < end; own += length_of(own, size))
    sent.first[next_stop(context, own, stride) + 2] += length_of(own, size);
  RHO_TRY(rho_buffer_lay_out(context, sizeof(packet), &sent));
  for (const packet *own = first; own < end; own += length_of(own, size)) {
    int64_t *place = &sent.first[next_stop(context, own, stride) + 1];
    memcpy((packet *)sent.items + *place, own, (size_t)length_of(own, size) * sizeof(packet));
    *place += length_of(own, size);
  }
  rho_buffer_release(context, packets);
  RHO_TRY(exchange_directly(context, sizeof(packet), &sent, packets));
  rho_buffer_release(context, &sent);
  return RHO_OK;
}

static rho_status relay(rho_context *context, size_t size, const rho_message_buffer *sent,
                        rho_message_buffer *received) {
  rho_message_buffer packets;
  RHO_TRY(wrap_packets(context, size, sent, &packets));
  for (int64_t stride = 1; stride < context->ranks; stride *= context->relay_radix)
    RHO_TRY(relay_once(context, size, stride, &packets));
  const packet *first = packets.items, *end = first + packets.count;
  RHO_NEW(context, received->first, context->ranks + 2);
  for (const packet *own = first; own < end; own += length_of(own, size))
    received->first[own->source + 2] = own->count;
  RHO_TRY(rho_buffer_lay_out(context, size, received));
  for (const packet *own = first; own < end; own += length_of(own, size)) {
    memcpy((char *)received->items + (size_t)received->first[own->source + 1] * size, own + 1,
           (size_t)own->count * size);
    received->first[own->source + 1] += own->count;
  }
  rho_buffer_release(context, &packets);
  return RHO_OK;
}

rho_status rho_exchange(rho_context *context, size_t size, const rho_message_buffer *sent,
                        rho_message_buffer *received) {
  const int most_direct = 2 * context->relay_radix;
  double most[2] = {0, (double)sent->first[context->ranks] * (double)size}; /* receivers, bytes */
  if (context->ranks > most_direct) {
    for (int rank = 0; rank < context->ranks; rank++)
      most[0] += sent->first[rank + 1] > sent->first[rank];
    RHO_TRY(rho_reduce(context, RHO_MAX, most, 2));
  }
  return most[0] > most_direct && most[1] < LONGEST_RELAYED * most[0]
             ? relay(context, size, sent, received)
             : exchange_directly(context, size, sent, received);
}

rho_status rho_gather(rho_context *context, size_t size, const void *items, int64_t count,
                      rho_message_buffer *all) {
  RHO_NEW(context, all->first, context->ranks + 1);
  all->first[1] = count;
  RHO_TRY(rho_agree(context));
  if (context->ranks > 1)
    rho_transport_of(context)->gather_counts(context, count, all->first + 1);
  RHO_TRY(make_room(context, size, items, all));
  return context->ranks > 1 ? rho_transport_of(context)->gather(context, size, all) : RHO_OK;
}
