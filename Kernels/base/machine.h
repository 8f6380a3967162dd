/* What the system lets this process use. */
#ifndef RHO_BASE_MACHINE_H
#define RHO_BASE_MACHINE_H

#include "base/context_state.h"

#include <sched.h>

/* By all its threads. */
cpu_set_t rho_usable_cores(void);

/* The bytes that this rank may still take. */
double rho_spare_memory(const rho_context *context);

/* A hash, not negative, of the CUDA devices that this process may use. It wakes none of them. */
int rho_view_of_devices(const rho_context *context);

/* Up to `wanted`, with the calling one. OpenMP would end the process if it got fewer. */
int rho_threads_that_start(int wanted);

#endif
