/* Failures and warnings. All may be recorded from any thread. */
#ifndef RHO_BASE_ERRORS_H
#define RHO_BASE_ERRORS_H

#include "base/context_state.h"

#define RHO_TRY(call)                                                                              \
  do {                                                                                             \
    rho_status tried = (call);                                                                     \
    if (tried != RHO_OK)                                                                           \
      return tried;                                                                                \
  } while (0)

/* Records the call's first failure. */
void rho_record_failure(rho_context *context, rho_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define RHO_FAIL(context, status, ...) (rho_record_failure(context, status, __VA_ARGS__), (status))
#define RHO_REFUSE(context, ...) RHO_FAIL(context, RHO_ERROR_INPUT, __VA_ARGS__)

/* Says nothing twice. */
void rho_warn(rho_context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* If `is_unused`: that `option` has no effect, `since` something. */
void rho_warn_if_unused(rho_context *context, bool is_unused, const char *option,
                        const char *since);

static inline rho_status rho_current_status(const rho_context *context) {
  return __atomic_load_n(&context->status, __ATOMIC_RELAXED);
}

/* Refuses an enumerator outside 0 to `last`, or bounds that are not finite and rising on `axis`. */
rho_status rho_check_choice(rho_context *context, const char *name, int value, int last);
rho_status rho_check_bounds(rho_context *context, const char *name, const double *bounds, int axis);

/* Adds those of `lines` that are not there yet, as far as there is room. Returns whether it did. */
bool rho_add_warnings(char warnings[RHO_WARNINGS_SIZE], const char *lines);

#endif
