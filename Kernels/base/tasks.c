#include "base/tasks.h"

#include "base/errors.h"
#include "base/invariants.h"

#include <math.h>
#include <time.h>

/* Often enough for a cancel to feel immediate. */
static const double SECONDS_BETWEEN_REPORTS = 0.02;

void rho_stage(rho_context *context, double end) {
  context->stage_start = context->stage_end;
  context->stage_end = fmax(end, context->stage_end);
}

void rho_start_part(rho_context *context, double start, double share) {
  context->part_start = start;
  context->part_share = share;
  context->stage_start = context->stage_end = 0;
}

rho_progress_span rho_open_span(const rho_context *context, double share) {
  const double left = context->part_share * (1 - context->stage_end);
  return (rho_progress_span){context->part_start + context->part_share - left, share * left,
                             (1 - share) * left};
}

void rho_start_within(rho_context *context, const rho_progress_span *span, double start,
                      double share) {
  rho_start_part(context, span->start + span->share * start, span->share * share);
}

void rho_close_span(rho_context *context, const rho_progress_span *span) {
  rho_start_part(context, span->start + span->share, span->rest);
}

rho_status rho_poll(rho_context *context) {
  if (context->progress && omp_get_thread_num() == 0 &&
      omp_get_wtime() > context->reported_at + SECONDS_BETWEEN_REPORTS) {
    const double reached = context->part_start + context->part_share * context->stage_start;
    if (!context->progress(fmin(reached, 1), context->progress_user))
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
  RHO_ASSERT(!omp_in_parallel()); /* The threads have numbers in one team only. */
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
      const rho_status status = rho_poll(context) == RHO_OK ? task(data, i, thread) : RHO_CANCELLED;
      if (status !=
          RHO_OK) { /* The first failure stands, so this one counts only if none is recorded. */
        rho_record_failure(context, status, "A task failed without naming the cause.");
        break;
      }
    }
    seconds += thread_seconds();
  }
  context->statistics.work_seconds += seconds;
  return rho_current_status(context);
}
