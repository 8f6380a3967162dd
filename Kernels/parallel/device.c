#include "parallel/device.h"

#include "base/call.h"
#include "base/errors.h"
#include "parallel/communication.h"

#include <string.h>

rho_status rho_context_set_device(rho_context *context, rho_device device) {
  rho_begin(context);
  RHO_TRY(rho_check_choice(context, "Device", (int)device, RHO_DEVICE_CUDA));
  context->device_wanted = device;
  return RHO_OK;
}

rho_device rho_context_device_used(const rho_context *context) {
  return context->has_used_device ? RHO_DEVICE_CUDA : RHO_DEVICE_CPU;
}

/* The library's only state beyond a context: the comparison is made once in a process. */
static bool is_trusted(rho_context *context) {
  static bool is_known, agrees;
  static char reason[RHO_TEXT_SIZE];
#pragma omp critical(rho_device_trust)
  if (!is_known) {
    agrees = rho_device_agrees(context, reason);
    is_known = true;
  }
  if (!agrees)
    rho_warn(context, "The CUDA device failed a comparison with the CPU, so the CPU is used: %s",
             reason);
  return agrees;
}

static rho_status choose_device(rho_context *context, const char *lacking) {
  const bool insists = context->device_wanted == RHO_DEVICE_CUDA;
  if (lacking && !insists)
    return RHO_OK;
  const char *reason = rho_find_device(context);
  if (reason && insists)
    return RHO_FAIL(context, RHO_ERROR_DEVICE, "Device is CUDA, but none can be used: %s.", reason);
  if (lacking)
    rho_warn(context, "%s has no CUDA path, so the CPU is used.", lacking);
  if (reason || lacking || !(insists || is_trusted(context)))
    context->on_device = false;
  return RHO_OK;
}

bool rho_next_attempt(rho_context *context, rho_attempt *attempt, const char *lacking, void *result,
                      size_t size) {
  char failure[RHO_TEXT_SIZE] = "";
  if (attempt->number++ > 0) {
    double used = context->on_device;
    if (rho_current_status(context) == RHO_OK)
      rho_reduce(context, RHO_MAX, &used, 1);
    attempt->status = rho_end_with(context, result, size);
    context->on_device = false;
    context->has_used_device = used > 0;
    if (attempt->status != RHO_ERROR_DEVICE || context->device_wanted != RHO_DEVICE_AUTO)
      return false;
    memcpy(failure, context->error, sizeof failure);
  }
  memset(result, 0, size);
  rho_begin(context);
  if (*failure)
    rho_warn(context, "%s The CPU is used instead.", failure);
  else if (context->device_wanted != RHO_DEVICE_CPU && choose_device(context, lacking) != RHO_OK)
    return rho_next_attempt(context, attempt, lacking, result, size);
  return true;
}
