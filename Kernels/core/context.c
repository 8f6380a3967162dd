#include "core/context.h"

#include "core/memory.h"
#include "core/ranks.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_THREADS = 4096 };
static const double SECONDS_BETWEEN_REPORTS = 0.02;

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
  context->ranks = context->ranks_on_node = 1;
  context->message_limit = INT64_C(1) << 30;
  omp_init_lock(&context->lock);
  return context;
}

void rho_context_free(rho_context *context) {
  if (!context)
    return;
  rho_release_communicator(context);
  omp_destroy_lock(&context->lock);
  free(context);
}

rho_status rho_context_set_threads(rho_context *context, int threads) {
  rho_begin(context);
  if (threads < 0 || threads > MOST_THREADS)
    return RHO_REFUSE(context, "NumberOfThreads is %d; it must be from 0 to %d.", threads,
                      MOST_THREADS);
  context->threads = threads ? threads : context->default_threads;
  return RHO_OK;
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

void rho_begin(rho_context *context) {
  context->status = RHO_OK;
  context->failure_agreed = false;
  context->error[0] = context->warnings[0] = '\0';
  context->statistics = (rho_statistics){0};
  context->stage_start = context->stage_end = 0;
  context->reported_at = -INFINITY;
}

rho_status rho_end(rho_context *context) {
  rho_status status = rho_agree(context);
  rho_release_all(context, status == RHO_OK);
  return status;
}

rho_status rho_end_with(rho_context *context, void *result, size_t size) {
  const rho_status status = rho_end(context);
  if (status != RHO_OK)
    memset(result, 0, size);
  return status;
}

void rho_record_failure(rho_context *context, rho_status status, const char *format, ...) {
  omp_set_lock(&context->lock);
  if (context->status == RHO_OK) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context->error, sizeof context->error, format, arguments);
    va_end(arguments);
    __atomic_store_n(&context->status, status, __ATOMIC_RELAXED);
  }
  omp_unset_lock(&context->lock);
}

void rho_warn(rho_context *context, const char *format, ...) {
  size_t used = strlen(context->warnings);
  if (used > 0 && used + 1 < sizeof context->warnings)
    context->warnings[used++] = '\n';
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(context->warnings + used, sizeof context->warnings - used, format, arguments);
  va_end(arguments);
}

rho_status rho_check_choice(rho_context *context, const char *name, int value, int last) {
  if (value < 0 || value > last)
    return RHO_REFUSE(context, "%s is %d, which is none of its choices.", name, value);
  return RHO_OK;
}

rho_status rho_check_bounds(rho_context *context, const char *name, const double *bounds,
                            int axis) {
  double low = bounds[2 * axis], high = bounds[2 * axis + 1];
  if (!(low < high) || !isfinite(high - low))
    return RHO_REFUSE(
        context,
        "%s run from %g to %g on axis %d; they must be finite, with the minimum below the maximum.",
        name, low, high, axis + 1);
  return RHO_OK;
}

void rho_stage(rho_context *context, double end) {
  context->stage_start = context->stage_end;
  context->stage_end = fmax(end, context->stage_end);
}

rho_status rho_poll(rho_context *context) {
  if (context->progress && omp_get_thread_num() == 0 &&
      omp_get_wtime() > context->reported_at + SECONDS_BETWEEN_REPORTS) {
    if (!context->progress(context->stage_start, context->progress_user))
      rho_record_failure(context, RHO_CANCELLED, "Cancelled.");
    context->reported_at = omp_get_wtime();
  }
  return rho_current_status(context);
}

static double thread_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

rho_status rho_run_tasks(rho_context *context, int64_t count, rho_task task, void *data) {
  const double start = context->stage_start, span = context->stage_end - start;
  RHO_TRY(rho_poll(context));
  int64_t next = 0;
  double seconds = 0;
#pragma omp parallel num_threads(context->threads) reduction(+ : seconds) if (count > 1)
  {
    const int thread = omp_get_thread_num();
    seconds -= thread_seconds();
    for (int64_t i; (i = __atomic_fetch_add(&next, 1, __ATOMIC_RELAXED)) < count;) {
      if (thread == 0)
        context->stage_start = start + span * (double)i / (double)count;
      if (rho_poll(context) != RHO_OK || task(data, i, thread) != RHO_OK)
        break;
    }
    seconds += thread_seconds();
  }
  context->statistics.work_seconds += seconds;
  return rho_current_status(context);
}
