#include "core/ranks.h"

#include "core/memory.h"
#include "core/numbers.h"

#include <string.h>

/* Where a rank's items lie in a buffer. */
typedef struct share {
  int64_t first, count;
} share;

#ifdef RHO_USE_MPI
#include "rho/mpi.h"

#include <sched.h>
#include <stdlib.h>

static MPI_Comm communicator_of(const rho_context *context) {
  return *(const MPI_Comm *)context->communicator;
}

/* A launcher may bind each rank to its own cores or leave all on the whole node, so divide the
 * cores that the node's ranks can use between them. */
static int share_of_cores(MPI_Comm node, int ranks_on_node) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  sched_getaffinity(0, sizeof cores, &cores);
  MPI_Allreduce(MPI_IN_PLACE, &cores, sizeof cores, MPI_BYTE, MPI_BOR, node);
  if (getenv("OMP_NUM_THREADS"))
    return omp_get_max_threads();
  return (int)rho_clamp_index(CPU_COUNT(&cores) / ranks_on_node, 1, omp_get_max_threads());
}

rho_status rho_context_set_communicator(rho_context *context, MPI_Comm communicator) {
  rho_begin(context);
  rho_release_communicator(context);
  MPI_Comm *own = malloc(sizeof(MPI_Comm)), node;
  int failed = own == NULL;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, communicator);
  if (failed || !own) {
    free(own);
    return RHO_FAIL(context, RHO_ERROR_MEMORY, "Out of memory: could not copy the communicator.");
  }
  MPI_Comm_dup(communicator, own);
  context->communicator = own;
  MPI_Comm_rank(*own, &context->rank);
  MPI_Comm_size(*own, &context->ranks);
  MPI_Comm_split_type(*own, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_rank(node, &context->rank_on_node);
  MPI_Comm_size(node, &context->ranks_on_node);
  const bool threads_were_chosen = context->threads != context->default_threads;
  context->default_threads = share_of_cores(node, context->ranks_on_node);
  if (!threads_were_chosen)
    context->threads = context->default_threads;
  MPI_Comm_free(&node);
  return RHO_OK;
}

void rho_release_communicator(rho_context *context) {
  if (!context->communicator)
    return;
  MPI_Comm_free(context->communicator);
  free(context->communicator);
  context->communicator = NULL;
  context->rank = context->rank_on_node = 0;
  context->ranks = context->ranks_on_node = 1;
}

rho_status rho_agree(rho_context *context) {
  if (context->ranks == 1 || context->failure_agreed)
    return context->status;
  int failed = context->status == RHO_OK ? context->ranks : context->rank;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MIN, communicator_of(context));
  if (failed < context->ranks) {
    MPI_Bcast(&context->status, sizeof context->status, MPI_BYTE, failed, communicator_of(context));
    MPI_Bcast(context->error, sizeof context->error, MPI_CHAR, failed, communicator_of(context));
    context->failure_agreed = true;
  }
  return context->status;
}

rho_status rho_reduce(rho_context *context, rho_reduction reduction, double *values,
                      int64_t count) {
  RHO_TRY(rho_agree(context));
  MPI_Op operations[] = {MPI_SUM, MPI_MIN, MPI_MAX};
  const int64_t part = context->message_limit / (int64_t)sizeof *values;
  for (int64_t done = 0; context->ranks > 1 && done < count; done += part)
    MPI_Allreduce(MPI_IN_PLACE, values + done, (int)rho_min_index(part, count - done), MPI_DOUBLE,
                  operations[reduction], communicator_of(context));
  return RHO_OK;
}

static void swap_counts(const rho_context *context, int64_t *counts) {
  if (context->ranks > 1)
    MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT64_T, counts, 1, MPI_INT64_T, communicator_of(context));
}

static rho_status send_to_others(rho_context *context, int64_t size, const char *items,
                                 const share *shares, const rho_parcel *received) {
  const int64_t limit = context->message_limit;
  int64_t most = 2 * (int64_t)context->ranks + received->count * size / limit;
  for (int rank = 0; rank < context->ranks; rank++)
    most += shares[rank].count * size / limit;
  MPI_Request *requests = rho_allocate(context, most, sizeof(MPI_Request));
  RHO_TRY(rho_agree(context));
  int pending = 0;
  for (int step = 1; step < context->ranks; step++) {
    const int rank = (context->rank + step) % context->ranks;
    const int64_t in_end = received->first[rank + 1] * size;
    for (int64_t at = received->first[rank] * size; at < in_end; at += limit)
      MPI_Irecv((char *)received->items + at, (int)rho_min_index(limit, in_end - at), MPI_BYTE,
                rank, 0, communicator_of(context), &requests[pending++]);
    const int64_t out_end = (shares[rank].first + shares[rank].count) * size;
    for (int64_t at = shares[rank].first * size; at < out_end; at += limit)
      MPI_Isend(items + at, (int)rho_min_index(limit, out_end - at), MPI_BYTE, rank, 0,
                communicator_of(context), &requests[pending++]);
    context->statistics.bytes_sent += shares[rank].count * size;
  }
  if (pending > 0)
    MPI_Waitall(pending, requests, MPI_STATUSES_IGNORE);
  rho_release(context, requests);
  return RHO_OK;
}

#else

void rho_release_communicator(rho_context *context) {
  (void)context;
}

rho_status rho_agree(rho_context *context) {
  return context->status;
}

rho_status rho_reduce(rho_context *context, rho_reduction reduction, double *values,
                      int64_t count) {
  (void)reduction, (void)values, (void)count;
  return context->status;
}

#endif

rho_status rho_sum_over_threads(rho_context *context, double *values, int64_t count) {
  for (int thread = 1; thread < context->threads; thread++)
    for (int64_t i = 0; i < count; i++)
      values[i] += values[thread * count + i];
  return rho_reduce(context, RHO_SUM, values, count);
}

static rho_status transfer(rho_context *context, size_t size, const char *items, share *shares,
                           rho_parcel *received) {
  RHO_NEW(context, received->first, context->ranks + 1);
  for (int rank = 0; rank < context->ranks; rank++)
    received->first[rank + 1] = shares[rank].count;
  RHO_TRY(rho_agree(context));
#ifdef RHO_USE_MPI
  swap_counts(context, received->first + 1);
#endif
  for (int rank = 0; rank < context->ranks; rank++)
    received->first[rank + 1] += received->first[rank];
  received->count = received->first[context->ranks];
  received->items = rho_allocate(context, received->count, size);
  if (!received->items)
    return RHO_ERROR_MEMORY;
#ifdef RHO_USE_MPI
  RHO_TRY(send_to_others(context, (int64_t)size, items, shares, received));
#endif
  const share own = shares[context->rank];
  if (own.count > 0)
    memcpy((char *)received->items + (size_t)received->first[context->rank] * size,
           items + (size_t)own.first * size, (size_t)own.count * size);
  rho_release(context, shares);
  return RHO_OK;
}

rho_status rho_parcel_lay_out(rho_context *context, size_t size, rho_parcel *parcel) {
  for (int rank = 0; rank < context->ranks; rank++)
    parcel->count = parcel->first[rank + 2] += parcel->first[rank + 1];
  parcel->items = rho_allocate(context, parcel->count, size);
  return parcel->items ? RHO_OK : RHO_ERROR_MEMORY;
}

void rho_parcel_release(rho_context *context, rho_parcel *parcel) {
  rho_release(context, parcel->items);
  rho_release(context, parcel->first);
  *parcel = (rho_parcel){0};
}

rho_status rho_exchange(rho_context *context, size_t size, const rho_parcel *sent,
                        rho_parcel *received) {
  share *shares;
  RHO_NEW(context, shares, context->ranks);
  for (int rank = 0; rank < context->ranks; rank++)
    shares[rank] = (share){sent->first[rank], sent->first[rank + 1] - sent->first[rank]};
  return transfer(context, size, sent->items, shares, received);
}

rho_status rho_gather(rho_context *context, size_t size, const void *items, int64_t count,
                      rho_parcel *all) {
  share *shares;
  RHO_NEW(context, shares, context->ranks);
  for (int rank = 0; rank < context->ranks; rank++)
    shares[rank].count = count;
  return transfer(context, size, items, shares, all);
}

/* A letter is its rank, then its item, padded to keep both aligned. */
static size_t letter_size(const rho_outbox *outbox) {
  return sizeof(int64_t) + (outbox->size + 7) / 8 * 8;
}

static int64_t *letter_at(const rho_outbox *outbox, int64_t i) {
  return (int64_t *)(outbox->letters + (size_t)i * letter_size(outbox));
}

void *rho_post(rho_context *context, rho_outbox *outbox, int rank) {
  if (outbox->count == outbox->capacity &&
      rho_grow(context, &outbox->letters, &outbox->capacity, outbox->count + 1,
               letter_size(outbox)) != RHO_OK)
    return NULL;
  int64_t *letter = letter_at(outbox, outbox->count++);
  *letter = rank;
  return letter + 1;
}

rho_status rho_post_copy(rho_context *context, rho_outbox *outbox, int rank, const void *item) {
  void *room = rho_post(context, outbox, rank);
  if (!room)
    return RHO_ERROR_MEMORY;
  memcpy(room, item, outbox->size);
  return RHO_OK;
}

rho_status rho_deliver(rho_context *context, rho_outbox *outboxes, int count,
                       rho_parcel *received) {
  const size_t size = outboxes[0].size;
  rho_parcel sent = {0};
  RHO_NEW(context, sent.first, context->ranks + 2);
  for (int box = 0; box < count; box++)
    for (int64_t i = 0; i < outboxes[box].count; i++)
      sent.first[*letter_at(&outboxes[box], i) + 2]++;
  RHO_TRY(rho_parcel_lay_out(context, size, &sent));
  for (int box = 0; box < count; box++) {
    for (int64_t i = 0; i < outboxes[box].count; i++) {
      const int64_t *letter = letter_at(&outboxes[box], i);
      memcpy((char *)sent.items + (size_t)sent.first[*letter + 1]++ * size, letter + 1, size);
    }
    rho_release(context, outboxes[box].letters);
    outboxes[box] = (rho_outbox){.size = size};
  }
  RHO_TRY(rho_exchange(context, size, &sent, received));
  rho_parcel_release(context, &sent);
  return RHO_OK;
}
