/* The start and the end of every public call.
 *
 * A failure is recorded in the context and returned straight up to the public function with
 * RHO_TRY. Nothing is cleaned up on the way: rho_end() frees whatever the call still holds. Every
 * collective starts with rho_agree(), so a rank that has left early meets the others in their next
 * collective, from its rho_end(), and all stop with its message.
 */
#ifndef RHO_BASE_CALL_H
#define RHO_BASE_CALL_H

#include "base/context_state.h"

/* rho_end() is collective and returns the call's status. */
void rho_begin(rho_context *context);
rho_status rho_end(rho_context *context);

/* rho_end(), which also zeroes the call's `result` if it failed. */
rho_status rho_end_with(rho_context *context, void *result, size_t size);

/* Collective: gives every rank the failure of the lowest failed rank, if there is one. */
rho_status rho_agree(rho_context *context);

#endif
