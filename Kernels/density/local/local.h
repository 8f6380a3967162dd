/* The density at the particles themselves. */
#ifndef RHO_DENSITY_LOCAL_LOCAL_H
#define RHO_DENSITY_LOCAL_LOCAL_H

#include "parallel/send_queue.h"
#include "points/redistribution.h"
#include "spatial/search.h"

typedef struct rho_local_job {
  rho_context *context;
  const rho_density_options *options;
  int dimensions;            /* that all particles span, and that the kernel is normalised in */
  rho_input input;           /* of one species */
  rho_local_density *result; /* from that species' first particle on */
  rho_send_queue *queues;    /* for each thread, with the values for other ranks */
} rho_local_job;

typedef struct rho_local_values {
  int64_t id;
  double density, smoothing_length;
} rho_local_values;

/* Gives a particle its values, on the `rank` that it came from. */
static inline rho_status rho_report_density(const rho_local_job *job, int thread, int rank,
                                            rho_local_values values) {
  if (rank != job->context->rank)
    return rho_pack_copy(job->context, &job->queues[thread], rank, &values);
  job->result->density[values.id] = values.density;
  if (job->result->smoothing_length)
    job->result->smoothing_length[values.id] = values.smoothing_length;
  return RHO_OK;
}

/* Collective, for an input with particles. */
rho_status rho_local_sph(rho_local_job *job);
rho_status rho_local_kde(rho_local_job *job, double sigma);

/* Of the points of a search that are within the root of `limit`, times their values if it has
 * those.
 */
typedef double rho_kernel_sum_function(rho_kernel kernel, const rho_search *search, double limit);
RHO_DECLARE_VARIANTS(rho_kernel_sum_function, rho_sum_kernel);

/* Of the standard Gaussian, without its norm, times the masses. `columns` are x, y, z and those. */
typedef double rho_gaussian_sum_function(double *const columns[4], int64_t count,
                                         const double place[3], double reach);
RHO_DECLARE_VARIANTS(rho_gaussian_sum_function, rho_sum_gaussians);

#endif
