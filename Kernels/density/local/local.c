#include "density/local/local.h"

#include "base/call.h"
#include "density/estimators/estimator.h"
#include "density/gaussian/bandwidth.h"
#include "points/flatness.h"
#include "points/images.h"
#include "points/species.h"

/* In sigmas. Beyond, a particle counts for under 1e-12 of itself. */
static const double KDE_REACH = 7.5;

void rho_local_density_free(rho_local_density *result) {
  rho_free(result->density);
  rho_free(result->smoothing_length);
  *result = (rho_local_density){0};
}

/* The result has a row for each of the input's particles. */
static rho_status estimate_input(const rho_local_job *all, const rho_input *input,
                                 rho_local_density *part) {
  rho_context *context = all->context;
  rho_local_job job = {context, all->options, all->dimensions, *input, part};
  RHO_NEW(context, job.queues, context->threads);
  for (int thread = 0; thread < context->threads; thread++)
    job.queues[thread].size = sizeof(rho_local_values);
  RHO_TRY(part->smoothing_length ? rho_local_sph(&job) : rho_local_kde(&job, part->bandwidth));
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, job.queues, context->threads, &received));
  for (int64_t i = 0; i < received.count; i++)
    RHO_TRY(
        rho_report_density(&job, 0, context->rank, ((const rho_local_values *)received.items)[i]));
  return RHO_OK;
}

typedef struct estimating {
  rho_local_job all;
  rho_periodic_cell cell; /* if that is skewed */
  rho_local_density part; /* of the present species */
} estimating;

static rho_status estimate_among_images(void *data, rho_padded_cell *padded, double *needed) {
  const estimating *job = data;
  rho_context *context = job->all.context;
  const int64_t own = padded->own_counts[context->rank];
  rho_local_density found = job->part;
  if (found.smoothing_length && padded->input.total <= job->all.options->neighbors) {
    *needed = INFINITY;
    return RHO_OK;
  }
  RHO_NEW(context, found.density, padded->input.particles.count);
  if (found.smoothing_length)
    RHO_NEW(context, found.smoothing_length, padded->input.particles.count);
  RHO_TRY(estimate_input(&job->all, &padded->input, &found));
  for (int64_t i = 0; i < own; i++) {
    if (padded->input.particles.ignored && padded->input.particles.ignored[i])
      continue;
    job->part.density[i] = found.density[i];
    if (!found.smoothing_length)
      continue;
    const rho_array *x = padded->input.particles.position;
    job->part.smoothing_length[i] = found.smoothing_length[i];
    *needed = rho_max(rho_overhang(&padded->cell,
                                   (double[3]){rho_array_at(x, i), rho_array_at(x + 1, i),
                                               rho_array_at(x + 2, i)},
                                   found.smoothing_length[i]),
                      *needed);
  }
  rho_release(context, found.density);
  rho_release(context, found.smoothing_length);
  return RHO_OK;
}

static rho_status estimate_species(void *data, rho_species *species) {
  estimating *job = data;
  rho_local_density *part = &job->part;
  *part = *job->all.result;
  part->density += species->first;
  part->smoothing_length = part->smoothing_length ? part->smoothing_length + species->first : NULL;
  if (!rho_cell_repeats(&job->cell))
    return estimate_input(&job->all, &species->input, part);
  const double margin = part->smoothing_length ? cbrt(job->all.options->neighbors) *
                                                     rho_mean_spacing(&species->input, &job->cell)
                                               : KDE_REACH * part->bandwidth;
  return rho_with_images(job->all.context, &species->input, &job->cell, margin,
                         estimate_among_images, job);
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
  estimating job = {{context, &options, .result = result}};
  rho_local_job *all = &job.all;
  RHO_TRY(rho_input_open_in_cell(context, &particles, settings, &all->input, &job.cell, &(int){0}));
  const bool has_images = rho_cell_repeats(&job.cell);
  RHO_NEW_RESULT(context, result->density, particles.count);
  if (is_sph)
    RHO_NEW_RESULT(context, result->smoothing_length, particles.count);
  else
    RHO_TRY(rho_find_bandwidth_in_cell(context, &all->input, &job.cell, options.bandwidth,
                                       (double[]){1, 1, 1}, &result->bandwidth));
  if (all->input.total == 0)
    return RHO_OK;
  if (!is_sph && result->bandwidth == 0)
    return RHO_REFUSE(context, "The particles are all at one place, so Scott's rule gives no "
                               "Bandwidth. Set one.");
  for (int axis = 0; axis < 3 && has_images; axis++)
    all->dimensions += job.cell.repeats[axis] || !rho_input_is_flat(&all->input, axis);
  if (!has_images)
    RHO_TRY(rho_count_dimensions(context, &all->input, &all->dimensions));
  set->dimensions = all->dimensions;
  if (all->dimensions < 3)
    rho_warn(context, "The particles span only %d dimensions, so Density is measured in those.",
             all->dimensions);
  return rho_for_each_species(context, set, settings, &all->input, estimate_species, &job);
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
