/* A hash of all the bytes that describe a set's particles, taken as fast as memory gives them.
 * While it stays the same, what earlier passes over the particles have found still holds. */
#ifndef RHO_POINTS_STAMP_H
#define RHO_POINTS_STAMP_H

#include "points/particle_set.h"

/* Gives the set's surveys under the stamp of these, its `particles`. They are NULL if the set keeps
 * nothing, or on several ranks. */
rho_status rho_stamp_particles(rho_context *context, rho_particle_set *set,
                               const rho_particles *particles, rho_surveys **surveys);

typedef uint64_t rho_hash_function(const char *bytes, int64_t count);
RHO_DECLARE_VARIANTS(rho_hash_function, rho_hash_bytes);

#endif
