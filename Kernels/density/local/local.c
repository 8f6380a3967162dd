#include "density/local/local.h"

#include "base/call.h"
#include "density/estimators/estimator.h"
#include "density/gaussian/bandwidth.h"
#include "points/flatness.h"
#include "points/species.h"

void rho_local_density_free(rho_local_density *result) {
  rho_free(result->density);
  rho_free(result->smoothing_length);
  *result = (rho_local_density){0};
}

static rho_status estimate_species(void *data, rho_species *species) {
  const rho_local_job *all = data;
  rho_context *context = all->context;
  rho_local_density part = *all->result;
  part.density += species->first;
  part.smoothing_length = part.smoothing_length ? part.smoothing_length + species->first : NULL;
  rho_local_job job = {context, all->options, all->dimensions, species->input, &part};
  RHO_NEW(context, job.queues, context->threads);
  for (int thread = 0; thread < context->threads; thread++)
    job.queues[thread].size = sizeof(rho_local_values);
  RHO_TRY(part.smoothing_length ? rho_local_sph(&job) : rho_local_kde(&job, part.bandwidth));
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, job.queues, context->threads, &received));
  for (int64_t i = 0; i < received.count; i++)
    RHO_TRY(
        rho_report_density(&job, 0, context->rank, ((const rho_local_values *)received.items)[i]));
  return RHO_OK;
}

static rho_status estimate(rho_context *context, rho_particle_set *set,
                           const rho_settings *settings, rho_local_density *result) {
  rho_particles particles;
  RHO_TRY(rho_particle_set_open_in_memory(context, set, settings, &particles));
  rho_density_options options = rho_options_of(settings);
  const rho_estimator_type *type;
  RHO_TRY(rho_check_estimator(context, &options, &type));
  const bool is_sph = options.estimator == RHO_SPH;
  if (!is_sph && !type->uses_bandwidth)
    return RHO_REFUSE(context, "Estimator is %s; at the particles it must be SPH or KDE.",
                      type->name);
  particles.smoothing_length = (rho_array){0};
  particles.averaged_count = 0;
  rho_local_job all = {context, &options, .result = result};
  RHO_TRY(rho_input_open_flat(context, &particles, &options.periodic, &all.input, &(int){0}));
  RHO_NEW_RESULT(context, result->density, particles.count);
  if (is_sph)
    RHO_NEW_RESULT(context, result->smoothing_length, particles.count);
  else
    RHO_TRY(rho_find_bandwidth(context, &all.input, options.bandwidth, (double[]){1, 1, 1},
                               &result->bandwidth));
  if (all.input.total == 0)
    return RHO_OK;
  if (!is_sph && result->bandwidth == 0)
    return RHO_REFUSE(context, "The particles are all at one place, so Scott's rule gives no "
                               "Bandwidth. Set one.");
  RHO_TRY(rho_count_dimensions(context, &all.input, &all.dimensions));
  set->dimensions = all.dimensions;
  if (all.dimensions < 3)
    rho_warn(context, "The particles span only %d dimensions, so Density is measured in those.",
             all.dimensions);
  return rho_for_each_species(context, set, settings, &all.input, estimate_species, &all);
}

rho_status rho_particle_set_local_density(rho_context *context, rho_particle_set *set,
                                          const rho_settings *settings, rho_local_density *result) {
  *result = (rho_local_density){0};
  rho_begin(context);
  estimate(context, set, settings, result);
  return rho_end_with(context, result, sizeof *result);
}

rho_status rho_density_at_particles(rho_context *context, const rho_particles *particles,
                                    const rho_density_options *options, rho_local_density *result) {
  const rho_settings settings = rho_settings_of(options);
  return rho_particle_set_local_density(context, &(rho_particle_set){*particles}, &settings,
                                        result);
}
