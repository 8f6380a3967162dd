#include "parallel/communication.h"

#include "base/call.h"
#include "base/invariants.h"
#include "base/memory.h"

#include <string.h>

/* Where a rank's items lie in a buffer. */
typedef struct segment {
  int64_t first, count;
} segment;

#ifdef RHO_USE_MPI
#include "rho/mpi.h"

#include <sched.h>
#include <stdlib.h>

typedef struct mpi_communicator {
  rho_communicator base;
  MPI_Comm handle;
} mpi_communicator;

static MPI_Comm communicator_of(const rho_context *context) {
  return ((const mpi_communicator *)context->communicator)->handle;
}

static void release(rho_context *context) {
  MPI_Comm_free(&((mpi_communicator *)context->communicator)->handle);
  free(context->communicator);
  context->communicator = NULL;
  context->rank = context->rank_on_node = 0;
  context->ranks = context->ranks_on_node = 1;
}

static void agree_on_failure(rho_context *context) {
  int failed = context->status == RHO_OK ? context->ranks : context->rank;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MIN, communicator_of(context));
  if (failed == context->ranks)
    return;
  MPI_Bcast(&context->status, sizeof context->status, MPI_BYTE, failed, communicator_of(context));
  MPI_Bcast(context->error, sizeof context->error, MPI_CHAR, failed, communicator_of(context));
  context->failure_agreed = true;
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
  if (context->communicator)
    release(context);
  mpi_communicator *own = malloc(sizeof *own);
  MPI_Comm node;
  int failed = own == NULL;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, communicator);
  if (failed || !own) {
    free(own);
    return RHO_FAIL(context, RHO_ERROR_MEMORY, "Out of memory: could not copy the communicator.");
  }
  own->base = (rho_communicator){agree_on_failure, release};
  MPI_Comm_dup(communicator, &own->handle);
  context->communicator = &own->base;
  MPI_Comm_rank(own->handle, &context->rank);
  MPI_Comm_size(own->handle, &context->ranks);
  MPI_Comm_split_type(own->handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_rank(node, &context->rank_on_node);
  MPI_Comm_size(node, &context->ranks_on_node);
  const bool threads_were_chosen = context->threads != context->default_threads;
  context->default_threads = share_of_cores(node, context->ranks_on_node);
  if (!threads_were_chosen)
    context->threads = context->default_threads;
  MPI_Comm_free(&node);
  return RHO_OK;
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
                                 const segment *segments, const rho_message_buffer *received) {
  const int64_t limit = context->message_limit;
  int64_t most = 2 * (int64_t)context->ranks + received->count * size / limit;
  for (int rank = 0; rank < context->ranks; rank++)
    most += segments[rank].count * size / limit;
  MPI_Request *requests = rho_allocate(context, most, sizeof(MPI_Request));
  RHO_TRY(rho_agree(context));
  int pending = 0;
  for (int step = 1; step < context->ranks; step++) {
    const int rank = (context->rank + step) % context->ranks;
    const int64_t in_end = received->first[rank + 1] * size;
    for (int64_t at = received->first[rank] * size; at < in_end; at += limit)
      MPI_Irecv((char *)received->items + at, (int)rho_min_index(limit, in_end - at), MPI_BYTE,
                rank, 0, communicator_of(context), &requests[pending++]);
    const int64_t out_end = (segments[rank].first + segments[rank].count) * size;
    for (int64_t at = segments[rank].first * size; at < out_end; at += limit)
      MPI_Isend(items + at, (int)rho_min_index(limit, out_end - at), MPI_BYTE, rank, 0,
                communicator_of(context), &requests[pending++]);
    context->statistics.bytes_sent += segments[rank].count * size;
  }
  if (pending > 0)
    MPI_Waitall(pending, requests, MPI_STATUSES_IGNORE);
  rho_release(context, requests);
  return RHO_OK;
}

#else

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

rho_status rho_reduce_bounds(rho_context *context, rho_bounds *bounds) {
  RHO_TRY(rho_reduce(context, RHO_MIN, bounds->low, 3));
  return rho_reduce(context, RHO_MAX, bounds->high, 3);
}

static rho_status transfer(rho_context *context, size_t size, const char *items, segment *segments,
                           rho_message_buffer *received) {
  RHO_ASSERT_EACH(rank, 0, context->ranks, segments[rank].count >= 0);
  RHO_NEW(context, received->first, context->ranks + 1);
  for (int rank = 0; rank < context->ranks; rank++)
    received->first[rank + 1] = segments[rank].count;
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
  RHO_TRY(send_to_others(context, (int64_t)size, items, segments, received));
#endif
  const segment own = segments[context->rank];
  if (own.count > 0)
    memcpy((char *)received->items + (size_t)received->first[context->rank] * size,
           items + (size_t)own.first * size, (size_t)own.count * size);
  rho_release(context, segments);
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

rho_status rho_exchange(rho_context *context, size_t size, const rho_message_buffer *sent,
                        rho_message_buffer *received) {
  segment *segments;
  RHO_NEW(context, segments, context->ranks);
  for (int rank = 0; rank < context->ranks; rank++)
    segments[rank] = (segment){sent->first[rank], sent->first[rank + 1] - sent->first[rank]};
  return transfer(context, size, sent->items, segments, received);
}

rho_status rho_gather(rho_context *context, size_t size, const void *items, int64_t count,
                      rho_message_buffer *all) {
  segment *segments;
  RHO_NEW(context, segments, context->ranks);
  for (int rank = 0; rank < context->ranks; rank++)
    segments[rank].count = count;
  return transfer(context, size, items, segments, all);
}
