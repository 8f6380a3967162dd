#include "base/call.h"

#include "base/invariants.h"
#include "base/memory.h"
#include "base/scratch.h"
#include "base/tasks.h"

#include <math.h>
#include <string.h>

void rho_begin(rho_context *context) {
  RHO_ASSERT(!context->blocks); /* One context serves one call at a time. */
  context->status = RHO_OK;
  context->failure_agreed = false;
  context->error[0] = context->warnings[0] = context->subject[0] = '\0';
  context->statistics = (rho_statistics){0};
  rho_start_part(context, 0, 1);
  context->reported_at = -INFINITY;
}

rho_status rho_agree(rho_context *context) {
  RHO_ASSERT(!omp_in_parallel());
  if (context->ranks > 1 && !context->failure_agreed)
    context->communicator->agree_on_failure(context);
  return context->status;
}

rho_status rho_end(rho_context *context) {
  RHO_ASSERT(!omp_in_parallel());
  if (context->ranks > 1 && !context->failure_agreed)
    context->communicator->agree_on_outcome(context);
  const rho_status status = context->status;
  rho_scratch_close(context);
  rho_release_all(context, status == RHO_OK);
  return status;
}

rho_status rho_end_with(rho_context *context, void *result, size_t size) {
  const rho_status status = rho_end(context);
  if (status != RHO_OK)
    memset(result, 0, size);
  return status;
}
