#include "base/call.h"
#include "base/machine.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_THREADS = 4096 };

static rho_isa widest_isa(void) {
#ifdef RHO_X86_VARIANTS
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
    return RHO_ISA_AVX512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return RHO_ISA_AVX2;
#endif
  return RHO_ISA_PORTABLE;
}

static rho_isa default_isa(void) {
  const char *wanted = getenv("RHO_ISA");
  if (wanted && strcmp(wanted, "portable") == 0)
    return RHO_ISA_PORTABLE;
  if (wanted && strcmp(wanted, "avx2") == 0 && widest_isa() > RHO_ISA_AVX2)
    return RHO_ISA_AVX2;
  return widest_isa();
}

rho_context *rho_context_create(void) {
  rho_context *context = calloc(1, sizeof *context);
  if (!context)
    return NULL;
  context->threads = context->default_threads = omp_get_max_threads();
  context->isa = default_isa();
  context->ranks = context->ranks_on_node = context->device_ranks = 1;
  context->message_limit = INT64_C(1) << 30;
  context->relay_radix = 32;
  context->system_root = "";
  context->small_job_seconds = 1;
  context->clock = omp_get_wtime;
  omp_init_lock(&context->lock);
  return context;
}

void rho_context_free(rho_context *context) {
  if (!context)
    return;
  if (context->communicator)
    context->communicator->release(context);
  omp_destroy_lock(&context->lock);
  free(context);
}

rho_status rho_context_set_threads(rho_context *context, int threads) {
  rho_begin(context);
  if (threads < 0 || threads > MOST_THREADS)
    return RHO_REFUSE(context, "NumberOfThreads is %d; it must be from 0 to %d.", threads,
                      MOST_THREADS);
  const int wanted = threads ? threads : context->default_threads,
            possible = rho_threads_that_start(wanted);
  if (possible < wanted)
    return RHO_FAIL(context, RHO_ERROR_MEMORY,
                    "Only %d of %d threads can start, for a limit on memory or processes. Lower "
                    "NumberOfThreads.",
                    possible, wanted);
  context->threads = wanted;
  return RHO_OK;
}

rho_status rho_context_set_memory_limit(rho_context *context, double bytes) {
  rho_begin(context);
  if (!(bytes >= 0))
    return RHO_REFUSE(context, "MemoryLimit is %g; it must be positive, or 0 for none.", bytes);
  context->memory_limit = isinf(bytes) ? 0 : bytes;
  return RHO_OK;
}

void rho_context_warn_of_unused(rho_context *context, bool warns) {
  context->ignores_unused_options = !warns;
}

int rho_context_threads(const rho_context *context) {
  return context->threads;
}

rho_status rho_context_set_isa(rho_context *context, rho_isa isa) {
  rho_begin(context);
  if (isa > widest_isa())
    return RHO_REFUSE(context, "This processor lacks the instruction set that was asked for.");
  context->isa = isa;
  return RHO_OK;
}

rho_isa rho_context_isa(const rho_context *context) {
  return context->isa;
}

void rho_context_set_progress(rho_context *context, rho_progress_callback callback, void *user) {
  context->progress = callback;
  context->progress_user = user;
}

rho_range rho_context_part(const rho_context *context, int64_t count) {
  return (rho_range){rho_part_start(count, context->rank, context->ranks),
                     rho_part_start(count, context->rank + 1, context->ranks)};
}

rho_status rho_context_check(rho_context *context, const char *problem) {
  rho_begin(context);
  if (problem)
    rho_record_failure(context, RHO_ERROR_INPUT, "%s", problem);
  return rho_end(context);
}

rho_status rho_context_check_memory(rho_context *context, double bytes, const char *job) {
  rho_begin(context);
  rho_require_memory(context, bytes, "%s", job);
  return rho_end(context);
}

const char *rho_context_error(const rho_context *context) {
  return context->error;
}
const char *rho_context_warnings(const rho_context *context) {
  return context->warnings;
}
rho_statistics rho_context_statistics(const rho_context *context) {
  return context->statistics;
}
