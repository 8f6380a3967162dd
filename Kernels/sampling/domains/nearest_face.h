/* The nearest place on all faces. */
#ifndef RHO_SAMPLING_DOMAINS_NEAREST_FACE_H
#define RHO_SAMPLING_DOMAINS_NEAREST_FACE_H

#include "rho/poisson.h"

#include "base/memory.h"

/* Collective, with the same `points` on every rank. Gives each its nearest triangle as a source
 * (wedges.h), and the radius at the nearest place there, or 1. */
rho_status rho_find_nearest_faces(rho_context *context, const rho_faces *faces,
                                  const double *points, int64_t count, int64_t *sources,
                                  double *radii);

#endif
