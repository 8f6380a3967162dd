/* What a simulation in C calls to run a Catalyst script. Every rank makes every call. */
#ifndef ADAPTOR_H
#define ADAPTOR_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* After MPI_Init(). Returns false if the script cannot be used. */
bool start_catalyst(const char *script);

/* The script sees this rank's positions, three numbers each, as the source "particles". They are
 * not copied. */
bool show_particles(int step, double time, int64_t count, double *positions);

void stop_catalyst(void);

#ifdef __cplusplus
}
#endif

#endif
