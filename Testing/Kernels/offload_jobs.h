/* The jobs whose use of a device is counted, by the tests and by ./rho bench offload. */
#ifndef RHO_TESTING_OFFLOAD_JOBS_H
#define RHO_TESTING_OFFLOAD_JOBS_H

#include "rho/context.h"

#include "stand_in.h"

typedef struct offload_job {
  /* An estimator's, for particles in the unit box, which repeats unless it ends in " in a hull"; or
   * "surfaces", "closed form" or "LSCV"; or "2D" or "3D" for sampling. */
  const char *name;
  const float *positions; /* of particles, or of each triangle's corners */
  int64_t items, side;
} offload_job;

typedef struct offload_result {
  stand_in_counts counts;
  int64_t items, handed_back, grid_bytes;
  double seconds, digest;
} offload_result;

bool is_of_triangles(const char *name);

rho_status run_offload_job(rho_context *context, const offload_job *job, offload_result *result);

#endif
