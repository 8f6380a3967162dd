/* The inside of a context, and the way that every kernel fails.
 *
 * A failure is recorded in the context and returned straight up to the public function with
 * RHO_TRY. Nothing is cleaned up on the way: rho_end() frees whatever the call still holds. Every
 * collective starts with rho_agree(), so a rank that has left early meets the others in their next
 * collective, from its rho_end(), and all stop with its message. */
#ifndef RHO_CORE_CONTEXT_H
#define RHO_CORE_CONTEXT_H

#include "rho/context.h"

#include <omp.h>
#include <stddef.h>

#define RHO_TRY(call)                                                                              \
  do {                                                                                             \
    rho_status tried = (call);                                                                     \
    if (tried != RHO_OK)                                                                           \
      return tried;                                                                                \
  } while (0)

enum { RHO_TEXT_SIZE = 1024 };

struct rho_context {
  int threads, default_threads;
  rho_isa isa;

  rho_device device_wanted;
  const struct rho_device_kernels *device; /* of the present call, or NULL */
  int device_number;
  int64_t device_bytes; /* that each thread may use there */
  bool has_used_device;

  int rank, ranks, rank_on_node, ranks_on_node;
  void *communicator;    /* an MPI_Comm *, or NULL */
  int64_t message_limit; /* in bytes; longer messages go in parts */

  rho_progress_callback progress;
  void *progress_user;
  double stage_start, stage_end, reported_at;

  omp_lock_t lock; /* guards all that follows */
  rho_status status;
  bool failure_agreed;
  char error[RHO_TEXT_SIZE], warnings[4 * RHO_TEXT_SIZE];
  struct rho_block *blocks;
  int64_t bytes_held;
  int64_t allocations_until_failure; /* for tests; 0 is never */
  rho_statistics statistics;
};

/* These two bracket every public call. rho_end() is collective and returns the call's status. */
void rho_begin(rho_context *context);
rho_status rho_end(rho_context *context);

/* rho_end(), which also zeroes the call's `result` if it failed. */
rho_status rho_end_with(rho_context *context, void *result, size_t size);

/* Records the call's first failure, from any thread. */
void rho_record_failure(rho_context *context, rho_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define RHO_FAIL(context, status, ...) (rho_record_failure(context, status, __VA_ARGS__), (status))
#define RHO_REFUSE(context, ...) RHO_FAIL(context, RHO_ERROR_INPUT, __VA_ARGS__)

void rho_warn(rho_context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));

static inline rho_status rho_current_status(const rho_context *context) {
  return __atomic_load_n(&context->status, __ATOMIC_RELAXED);
}

/* Refuses an enumerator outside 0 to `last`, or bounds that are not finite and rising on `axis`. */
rho_status rho_check_choice(rho_context *context, const char *name, int value, int last);
rho_status rho_check_bounds(rho_context *context, const char *name, const double *bounds, int axis);

/* Starts the stage that takes the progress bar from where it is up to `end`. */
void rho_stage(rho_context *context, double end);

/* Gives the callback a chance to cancel. Long tasks call it, from any thread. */
rho_status rho_poll(rho_context *context);

/* Runs tasks 0 to count - 1 on the context's threads until one fails, as the present stage. */
typedef rho_status (*rho_task)(void *data, int64_t task, int thread);
rho_status rho_run_tasks(rho_context *context, int64_t count, rho_task task, void *data);

#endif
