/* Calls that may run on a device.
 *
 * A device replaces single tasks of the processor's pipeline, each thread feeding it on a stream of
 * its own. So ranks, periodic images, projection and progress are written once, for both.
 * Each such task is declared beside its twin as rho_device_...(), and cuda/ implements it. */
#ifndef RHO_PARALLEL_DEVICE_H
#define RHO_PARALLEL_DEVICE_H

#include "base/context_state.h"

/* Puts the context on a device, with its number and memory, or returns why there is none. */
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
