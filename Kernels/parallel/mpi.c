#include "base/call.h"
#include "base/errors.h"
#include "parallel/transport.h"

#ifdef RHO_USE_MPI
#include "rho/mpi.h"

#include "base/machine.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { COUNT_TAG, ITEMS_TAG };

/* What the ranks agree on before each collective. A short reduction rides along, and so takes one
 * round of messages and not two. */
enum { CARRIED = 6 };
typedef struct notice {
  double failed; /* the lowest rank that has, or their number */
  double reduction, values[CARRIED];
} notice;

typedef struct mpi_transport {
  rho_transport base;
  MPI_Comm handle;
  MPI_Datatype notice_type;
  MPI_Op join;
} mpi_transport;

static MPI_Comm handle_of(const rho_context *context) {
  return ((const mpi_transport *)context->communicator)->handle;
}

/* `bytes` are those of the larger side of it, on one rank. */
static void count_collective(rho_context *context, int64_t bytes) {
  context->statistics.collectives++;
  context->statistics.collective_bytes += bytes;
}

static void release(rho_context *context) {
  mpi_transport *own = (mpi_transport *)context->communicator;
  MPI_Comm_free(&own->handle);
  MPI_Type_free(&own->notice_type);
  MPI_Op_free(&own->join);
  free(context->communicator);
  context->communicator = NULL;
  context->rank = context->device_rank = 0;
  context->ranks = context->ranks_on_node = context->device_ranks = 1;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI declares it so. */
static void join_notices(void *others, void *joined, int *count, MPI_Datatype *type) {
  (void)type;
  const notice *other = others;
  for (notice *own = joined; own < (notice *)joined + *count; own++, other++) {
    own->failed = rho_min(other->failed, own->failed);
    for (int i = 0; i < CARRIED; i++)
      own->values[i] = own->reduction == RHO_SUM   ? own->values[i] + other->values[i]
                       : own->reduction == RHO_MIN ? fmin(own->values[i], other->values[i])
                                                   : fmax(own->values[i], other->values[i]);
  }
}

static void agree_with(rho_context *context, notice *all) {
  const mpi_transport *own = (const mpi_transport *)context->communicator;
  all->failed = context->status == RHO_OK ? context->ranks : context->rank;
  MPI_Allreduce(MPI_IN_PLACE, all, 1, own->notice_type, own->join, own->handle);
  count_collective(context, sizeof *all);
  const int failed = (int)all->failed;
  if (failed == context->ranks)
    return;
  MPI_Bcast(&context->status, sizeof context->status, MPI_BYTE, failed, own->handle);
  MPI_Bcast(context->error, sizeof context->error, MPI_CHAR, failed, own->handle);
  context->failure_agreed = true;
}

static void agree_on_failure(rho_context *context) {
  agree_with(context, &(notice){0});
}

/* The first rank with a warning that the others have not heard tells its own, until none is left.
 * Most calls have none, and so cost no more than the agreement. */
static void agree_on_outcome(rho_context *context) {
  char heard[RHO_WARNINGS_SIZE] = "", told[RHO_WARNINGS_SIZE];
  for (;;) {
    memcpy(told, heard, strlen(heard) + 1);
    notice all = {
        .reduction = RHO_MIN,
        .values = {rho_add_warnings(told, context->warnings) ? context->rank : context->ranks}};
    agree_with(context, &all);
    if (context->status != RHO_OK)
      return;
    if (all.values[0] == context->ranks)
      break;
    MPI_Bcast(told, sizeof told, MPI_CHAR, (int)all.values[0], handle_of(context));
    count_collective(context, sizeof told);
    memcpy(heard, told, sizeof heard);
  }
  memcpy(context->warnings, heard, strlen(heard) + 1);
}

static void reduce(rho_context *context, rho_reduction reduction, double *values, int64_t count) {
  notice all = {.reduction = reduction};
  const int64_t carried = count <= CARRIED ? count : 0;
  for (int64_t i = 0; i < carried; i++)
    all.values[i] = values[i];
  agree_with(context, &all);
  if (context->status != RHO_OK)
    return;
  for (int64_t i = 0; i < carried; i++)
    values[i] = all.values[i];
  if (count == carried)
    return;
  MPI_Op operations[] = {MPI_SUM, MPI_MIN, MPI_MAX};
  const int64_t part = context->message_limit / (int64_t)sizeof *values;
  for (int64_t done = 0; done < count; done += part)
    MPI_Allreduce(MPI_IN_PLACE, values + done, (int)rho_min_index(part, count - done), MPI_DOUBLE,
                  operations[reduction], handle_of(context));
  count_collective(context, count * (int64_t)sizeof *values);
}

static void gather_counts(rho_context *context, int64_t own, int64_t *all) {
  MPI_Allgather(&own, 1, MPI_INT64_T, all, 1, MPI_INT64_T, handle_of(context));
  count_collective(context, context->ranks * (int64_t)sizeof own);
}

/* MPI counts in ints, so the buffer is filled a part at a time. */
static rho_status gather(rho_context *context, size_t size, const rho_message_buffer *all) {
  int *counts = rho_allocate(context, 2 * (int64_t)context->ranks, sizeof(int));
  RHO_TRY(rho_agree(context));
  int *starts = counts + context->ranks;
  const int64_t total = all->count * (int64_t)size, limit = context->message_limit;
  for (int64_t done = 0; done < total; done += limit) {
    for (int rank = 0; rank < context->ranks; rank++) {
      starts[rank] = (int)rho_clamp_index(all->first[rank] * (int64_t)size - done, 0, limit);
      counts[rank] = (int)rho_clamp_index(all->first[rank + 1] * (int64_t)size - done, 0, limit) -
                     starts[rank];
    }
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, (char *)all->items + done, counts, starts, MPI_BYTE,
                   handle_of(context));
  }
  count_collective(context, total);
  rho_release(context, counts);
  return RHO_OK;
}

/* As good as MPI_Waitall, whose cost in a simulator grows with the square of the count. */
static void wait_for(MPI_Request *requests, int count) {
  for (int i = 0; i < count; i++)
    MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
}

static int64_t count_for(const rho_context *context, const int64_t *first, int rank) {
  return rank == context->rank ? 0 : first[rank + 1] - first[rank];
}

/* One sum tells each rank how many will write to it, so only those with items do. */
static rho_status tell_counts(rho_context *context, const int64_t *first, int64_t *counts) {
  int64_t receivers = 0;
  for (int rank = 0; rank < context->ranks; rank++)
    receivers += count_for(context, first, rank) > 0;
  int *has_items = rho_allocate(context, context->ranks, sizeof(int)), senders, pending = 0;
  int64_t *told = rho_allocate(context, receivers, sizeof(int64_t));
  MPI_Request *requests = rho_allocate(context, receivers, sizeof(MPI_Request));
  RHO_TRY(rho_agree(context));
  for (int rank = 0; rank < context->ranks; rank++) {
    has_items[rank] = count_for(context, first, rank) > 0;
    if (!has_items[rank])
      continue;
    told[pending] = count_for(context, first, rank);
    MPI_Isend(&told[pending], 1, MPI_INT64_T, rank, COUNT_TAG, handle_of(context),
              &requests[pending]);
    pending++;
  }
  MPI_Reduce_scatter_block(has_items, &senders, 1, MPI_INT, MPI_SUM, handle_of(context));
  count_collective(context, context->ranks * (int64_t)sizeof(int));
  for (; senders > 0; senders--) {
    int64_t count;
    MPI_Status status;
    MPI_Recv(&count, 1, MPI_INT64_T, MPI_ANY_SOURCE, COUNT_TAG, handle_of(context), &status);
    counts[status.MPI_SOURCE] = count;
  }
  wait_for(requests, pending);
  context->statistics.messages_sent += pending;
  rho_release(context, has_items);
  rho_release(context, told);
  rho_release(context, requests);
  return RHO_OK;
}

static rho_status send(rho_context *context, size_t size, const rho_message_buffer *sent,
                       const rho_message_buffer *received) {
  const int64_t limit = context->message_limit, each = (int64_t)size;
  int64_t messages = 0; /* at most */
  for (int rank = 0; rank < context->ranks; rank++)
    messages += (sent->first[rank + 1] > sent->first[rank]) +
                (received->first[rank + 1] > received->first[rank]);
  messages += (sent->first[context->ranks] + received->first[context->ranks]) * each / limit;
  MPI_Request *requests = rho_allocate(context, messages, sizeof(MPI_Request));
  RHO_TRY(rho_agree(context));
  int pending = 0;
  for (int step = 1; step < context->ranks; step++) {
    const int ahead = context->rank + step,
              rank = ahead < context->ranks ? ahead : ahead - context->ranks;
    const int64_t in_end = received->first[rank + 1] * each, out_end = sent->first[rank + 1] * each;
    for (int64_t at = received->first[rank] * each; at < in_end; at += limit)
      MPI_Irecv((char *)received->items + at, (int)rho_min_index(limit, in_end - at), MPI_BYTE,
                rank, ITEMS_TAG, handle_of(context), &requests[pending++]);
    for (int64_t at = sent->first[rank] * each; at < out_end; at += limit) {
      MPI_Isend((char *)sent->items + at, (int)rho_min_index(limit, out_end - at), MPI_BYTE, rank,
                ITEMS_TAG, handle_of(context), &requests[pending++]);
      context->statistics.messages_sent++;
    }
    context->statistics.bytes_sent += count_for(context, sent->first, rank) * each;
  }
  wait_for(requests, pending);
  rho_release(context, requests);
  return RHO_OK;
}

/* A launcher may bind each rank to its own cores or leave all on the whole node, so divide the
 * cores that the node's ranks can use between them. */
static int share_of_cores(MPI_Comm node, int ranks_on_node) {
  cpu_set_t cores = rho_usable_cores();
  MPI_Allreduce(MPI_IN_PLACE, &cores, sizeof cores, MPI_BYTE, MPI_BOR, node);
  if (getenv("OMP_NUM_THREADS"))
    return omp_get_max_threads();
  return (int)rho_clamp_index(CPU_COUNT(&cores) / ranks_on_node, 1, omp_get_max_threads());
}

/* A scheduler may give each task devices of its own, which it then shares with no other. */
static void find_device_peers(rho_context *context, MPI_Comm node) {
  MPI_Comm peers;
  MPI_Comm_split(node, rho_view_of_devices(context), 0, &peers);
  MPI_Comm_rank(peers, &context->device_rank);
  MPI_Comm_size(peers, &context->device_ranks);
  MPI_Comm_free(&peers);
}

rho_status rho_context_set_communicator(rho_context *context, MPI_Comm communicator) {
  rho_begin(context);
  if (context->communicator)
    release(context);
  mpi_transport *own = malloc(sizeof *own);
  MPI_Comm node;
  int failed = own == NULL;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, communicator);
  if (failed || !own) {
    free(own);
    return RHO_FAIL(context, RHO_ERROR_MEMORY, "Out of memory: could not copy the communicator.");
  }
  own->base = (rho_transport){{agree_on_failure, agree_on_outcome, release},
                              reduce,
                              gather_counts,
                              tell_counts,
                              gather,
                              send};
  MPI_Comm_dup(communicator, &own->handle);
  MPI_Type_contiguous(sizeof(notice) / sizeof(double), MPI_DOUBLE, &own->notice_type);
  MPI_Type_commit(&own->notice_type);
  MPI_Op_create(join_notices, true, &own->join);
  context->communicator = &own->base.base;
  MPI_Comm_rank(own->handle, &context->rank);
  MPI_Comm_size(own->handle, &context->ranks);
  MPI_Comm_split_type(own->handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  find_device_peers(context, node);
  MPI_Comm_size(node, &context->ranks_on_node);
  const bool threads_were_chosen = context->threads != context->default_threads;
  context->default_threads = share_of_cores(node, context->ranks_on_node);
  if (!threads_were_chosen)
    context->threads = context->default_threads;
  MPI_Comm_free(&node);
  return RHO_OK;
}

rho_status rho_context_set_fortran_communicator(rho_context *context, int handle) {
  int has_begun, has_ended;
  MPI_Initialized(&has_begun);
  MPI_Finalized(&has_ended);
  if (has_begun && !has_ended)
    return rho_context_set_communicator(context, MPI_Comm_f2c(handle));
  rho_begin(context);
  return RHO_REFUSE(context, "The MPI library that Rho was built with is not running. Build Rho "
                             "and the caller, such as mpi4py, with the same one.");
}

#else

rho_status rho_context_set_fortran_communicator(rho_context *context, int handle) {
  (void)handle;
  rho_begin(context);
  return RHO_REFUSE(context, "This Rho was built without MPI. Build it with RHO_USE_MPI=ON.");
}

#endif
