/* A call's scratch file, in TMPDIR or else /var/tmp. It has no name, so the system removes it
 * however the process ends. */
#ifndef RHO_BASE_SCRATCH_H
#define RHO_BASE_SCRATCH_H

#include "base/context_state.h"

/* Refuses a disk that has not `bytes` free. A call has one file at a time. */
rho_status rho_scratch_open(rho_context *context, double bytes);

/* The call's end does this too. */
void rho_scratch_close(rho_context *context);

/* Safe on any thread. */
rho_status rho_scratch_write(rho_context *context, int64_t offset, int64_t count,
                             const void *bytes);
rho_status rho_scratch_read(rho_context *context, int64_t offset, int64_t count, void *bytes);

#endif
