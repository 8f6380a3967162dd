/* Loops over threads, with progress and cancelling. */
#ifndef RHO_BASE_TASKS_H
#define RHO_BASE_TASKS_H

#include "base/context_state.h"

/* Starts the stage that takes the progress bar from where it is up to `end`. */
void rho_stage(rho_context *context, double end);

/* Starts a part of the call, whose stages go from 0 to 1 again and fill this `share` of the bar. */
void rho_start_part(rho_context *context, double start, double share);

/* Work that divides itself into parts. The first gives it a `share` of what is left of the present
 * part, the second starts a part at shares of that, and the third makes the rest a part again. */
typedef struct rho_progress_span {
  double start, share, rest;
} rho_progress_span;
rho_progress_span rho_open_span(const rho_context *context, double share);
void rho_start_within(rho_context *context, const rho_progress_span *span, double start,
                      double share);
void rho_close_span(rho_context *context, const rho_progress_span *span);

/* Gives the callback a chance to cancel. Long tasks call it, from any thread. */
rho_status rho_poll(rho_context *context);

/* Runs tasks 0 to count - 1 on the context's threads until one fails, as the present stage. */
typedef rho_status (*rho_task)(void *data, int64_t task, int thread);
rho_status rho_run_tasks(rho_context *context, int64_t count, rho_task task, void *data);

#endif
