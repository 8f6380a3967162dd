#include "base/errors.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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

bool rho_add_warnings(char warnings[RHO_WARNINGS_SIZE], const char *lines) {
  const size_t before = strlen(warnings);
  while (*lines) {
    const size_t used = strlen(warnings), length = strcspn(lines, "\n");
    if (!memmem(warnings, used, lines, length))
      snprintf(warnings + used, RHO_WARNINGS_SIZE - used, "%s%.*s", used ? "\n" : "", (int)length,
               lines);
    lines += length + (lines[length] == '\n');
  }
  return strlen(warnings) > before;
}

void rho_warn(rho_context *context, const char *format, ...) {
  char text[RHO_TEXT_SIZE];
  const int start = *context->subject
                        ? snprintf(text, sizeof text, "For the species '%s': ", context->subject)
                        : 0;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text + start, sizeof text - (size_t)start, format, arguments);
  va_end(arguments);
  omp_set_lock(&context->lock);
  rho_add_warnings(context->warnings, text);
  omp_unset_lock(&context->lock);
}

void rho_warn_if_unused(rho_context *context, bool is_unused, const char *option,
                        const char *since) {
  if (is_unused && !context->ignores_unused_options)
    rho_warn(context, "%s has no effect, since %s.", option, since);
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
