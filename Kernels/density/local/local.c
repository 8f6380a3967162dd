#include "density/local/local.h"

#include "base/call.h"
#include "density/estimators/estimator.h"
#include "density/gaussian/bandwidth.h"

void rho_local_density_free(rho_local_density *result) {
  rho_free(result->density);
  rho_free(result->smoothing_length);
  *result = (rho_local_density){0};
}

static rho_status estimate(rho_local_job *job, const rho_particles *given) {
  rho_context *context = job->context;
  rho_local_density *result = job->result;
  const rho_estimator_type *type;
  RHO_TRY(rho_check_estimator(context, job->options, &type));
  const bool is_sph = job->options->estimator == RHO_SPH;
  if (!is_sph && !type->uses_bandwidth)
    return RHO_REFUSE(context, "Estimator is %s; at the particles it must be SPH or KDE.",
                      type->name);
  rho_particles particles = *given;
  particles.smoothing_length = (rho_array){0};
  particles.averaged_count = 0;
  RHO_TRY(rho_input_open(context, &particles, &job->options->periodic, RHO_IDENTITY, &job->input));
  RHO_NEW_RESULT(context, result->density, particles.count);
  if (is_sph)
    RHO_NEW_RESULT(context, result->smoothing_length, particles.count);
  else
    RHO_TRY(rho_find_bandwidth(context, &job->input, job->options->bandwidth, &result->bandwidth));
  if (job->input.total == 0)
    return RHO_OK;
  if (!is_sph && result->bandwidth == 0)
    return RHO_REFUSE(context, "The particles are all at one place, so Scott's rule gives no "
                               "Bandwidth. Set one.");
  RHO_NEW(context, job->queues, context->threads);
  for (int thread = 0; thread < context->threads; thread++)
    job->queues[thread].size = sizeof(rho_local_values);
  RHO_TRY(is_sph ? rho_local_sph(job) : rho_local_kde(job, result->bandwidth));
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, job->queues, context->threads, &received));
  for (int64_t i = 0; i < received.count; i++)
    RHO_TRY(
        rho_report_density(job, 0, context->rank, ((const rho_local_values *)received.items)[i]));
  return RHO_OK;
}

rho_status rho_density_at_particles(rho_context *context, const rho_particles *particles,
                                    const rho_density_options *options, rho_local_density *result) {
  *result = (rho_local_density){0};
  rho_begin(context);
  estimate(&(rho_local_job){context, options, .result = result}, particles);
  return rho_end_with(context, result, sizeof *result);
}
