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

/* Waking CUDA takes some tenths of a second, and a trial about six times its job. So a job that is
 * not small, by the context's measure, loses little to both, and only once. */
static const double TRIAL_SHARE = 0.05;
/* For the copy of a result over a slow bus. */
static const double SECONDS_PER_VALUE = 2e-9;

#define RETREAT "%s The CPU is used instead."

/* The library's only state beyond a context: each trial is made once in a process. */
static struct finding {
  rho_verdict verdict;
  char reason[RHO_TEXT_SIZE];
} findings[RHO_DEVICE_JOBS][RHO_SIZE_CLASSES];

static bool open_for_auto(rho_context *context) {
  rho_device_obstacle obstacle = {0};
  if (context->device_bytes > 0 || rho_open_device(context, &obstacle))
    return true;
  if (obstacle.can_be_mended)
    rho_warn(context, "CUDA cannot be used: %s. The CPU is used instead.", obstacle.text);
  context->avoids_device = true;
  return false;
}

static bool pays(rho_context *context, const rho_device_load *load) {
  const double trial = TRIAL_SHARE * context->small_job_seconds,
               seconds = load->items * rho_seconds_per_item(load) / context->threads -
                         load->values * SECONDS_PER_VALUE;
  struct finding *kept = &findings[load->job][rho_size_class_of(load)], found;
  if (seconds < trial)
    return false;
#pragma omp critical(rho_device_trials)
  {
    found = *kept;
    if (found.verdict == RHO_UNTRIED && seconds >= context->small_job_seconds &&
        open_for_auto(context))
      found.verdict = rho_try_device(context, load, trial, found.reason);
    if (found.verdict != RHO_HAS_FAILED)
      *kept = found;
  }
  if (found.verdict == RHO_IS_WRONG)
    rho_warn(context, "The CUDA device failed a comparison with the CPU, so the CPU is used: %s",
             found.reason);
  if (found.verdict == RHO_HAS_FAILED)
    rho_warn(context, RETREAT, found.reason);
  context->avoids_device |= found.verdict == RHO_IS_WRONG || found.verdict == RHO_HAS_FAILED;
  return found.verdict == RHO_IS_FASTER && open_for_auto(context);
}

bool rho_takes_device(rho_context *context, rho_device_load load) {
  const bool takes = !context->avoids_device && load.items > 0 &&
                     (context->device_wanted == RHO_DEVICE_CUDA || pays(context, &load));
  context->has_used_device |= takes;
  return takes;
}

void rho_stay_on_processor(rho_context *context, const char *option) {
  if (context->device_wanted == RHO_DEVICE_CUDA)
    rho_warn(context, "%s has no CUDA path, so the CPU is used.", option);
}

bool rho_next_attempt(rho_context *context, rho_attempt *attempt, void *result, size_t size) {
  char failure[RHO_TEXT_SIZE] = "";
  if (attempt->number++ > 0) {
    double used = context->has_used_device;
    rho_close_device(context);
    if (rho_current_status(context) == RHO_OK)
      rho_reduce(context, RHO_MAX, &used, 1);
    attempt->status = rho_end_with(context, result, size);
    context->has_used_device = used > 0;
    if (attempt->status != RHO_ERROR_DEVICE || context->device_wanted != RHO_DEVICE_AUTO ||
        attempt->number > 2)
      return false;
    memcpy(failure, context->error, sizeof failure);
  }
  memset(result, 0, size);
  rho_begin(context);
  context->has_used_device = false;
  context->avoids_device = *failure || context->device_wanted == RHO_DEVICE_CPU;
  if (*failure)
    rho_warn(context, RETREAT, failure);
  rho_device_obstacle obstacle;
  if (context->device_wanted != RHO_DEVICE_CUDA || rho_open_device(context, &obstacle))
    return true;
  rho_record_failure(context, RHO_ERROR_DEVICE, "Device is CUDA, but none can be used: %s.",
                     obstacle.text);
  return rho_next_attempt(context, attempt, result, size);
}
