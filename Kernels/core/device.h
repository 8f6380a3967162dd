/* Calls that may run on a device.
 *
 * A device replaces single tasks of the processor's pipeline, each thread feeding it on a stream of
 * its own. So ranks, periodic images, projection and progress are written once, for both. */
#ifndef RHO_CORE_DEVICE_H
#define RHO_CORE_DEVICE_H

#include "core/context.h"

struct rho_window_batch;
struct rho_spline_batch;
struct rho_painter;
struct rho_strokes;
struct rho_easel;
struct rho_box;
struct rho_pair_batch;

typedef struct rho_device_kernels {
  rho_status (*paint_windows)(const struct rho_window_batch *batch);
  rho_status (*paint_splines)(rho_context *context, const struct rho_spline_batch *batch);
  rho_status (*paint_tile)(const struct rho_painter *painter, const struct rho_strokes *strokes,
                           int64_t task, const struct rho_box *box, struct rho_easel *easel);
  rho_status (*paint_bin)(const struct rho_painter *painter, const struct rho_strokes *strokes,
                          int64_t task, const struct rho_box *box, struct rho_easel *easel);
  rho_status (*count_pairs)(rho_context *context, const struct rho_pair_batch *batch);
  rho_task throw_darts, judge_darts;
} rho_device_kernels;

/* Sets the context's device, its number and its memory. Otherwise it returns why there is none. */
const char *rho_find_device(rho_context *context);

/* Compares small jobs on `context`'s device with the processor's. Gives the reason if they fail. */
bool rho_device_agrees(const rho_context *context, char reason[RHO_TEXT_SIZE]);

/* The condition of a loop whose body is a whole call, with `result` zeroed before it and after a
 * failure. If a device that Auto chose fails, it runs again without. `lacking` is NULL, or names an
 * option that has no device path. */
typedef struct rho_attempt {
  int number;
  rho_status status;
} rho_attempt;
bool rho_next_attempt(rho_context *context, rho_attempt *attempt, const char *lacking, void *result,
                      size_t size);

#endif
