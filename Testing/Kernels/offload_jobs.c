#include "offload_jobs.h"

#include "rho/particles.h"
#include "rho/poisson.h"
#include "rho/surfaces.h"

#include "base/errors.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { MEMBERS = 10 };

static void start(offload_result *result) {
  stand_in_device.counts = (stand_in_counts){0};
  result->seconds = -omp_get_wtime();
}

static rho_status stop(const rho_context *context, rho_status status, offload_result *result) {
  result->seconds += omp_get_wtime();
  result->counts = stand_in_device.counts;
  result->handed_back = rho_context_statistics(context).handed_back;
  return status;
}

static void digest_field(const rho_field *field, offload_result *result) {
  result->grid_bytes = rho_field_count(field) * (int64_t)sizeof(double);
  for (int64_t i = 0; i < rho_field_count(field); i++)
    result->digest += ((const double *)field->values)[i] * (double)(1 + i % 97);
}

static rho_array column(const offload_job *job, int axis) {
  return (rho_array){job->positions + axis, RHO_FLOAT, 3};
}

static rho_status run_particles(rho_context *context, const offload_job *job,
                                offload_result *result) {
  const rho_particles particles = {
      job->items, {column(job, 0), column(job, 1), column(job, 2)}, .uniform_mass = 1};
  rho_density_options options = rho_density_defaults();
  while (strncmp(job->name, rho_estimator_name(options.estimator), 3) != 0)
    options.estimator++;
  for (int axis = 0; axis < 3; axis++)
    options.periodic.axes[axis] = !strstr(job->name, " in a hull");
  const rho_grid grid = {{job->side, job->side, job->side}, true};
  rho_density density;
  start(result);
  RHO_TRY(
      stop(context, rho_particle_density(context, &particles, &grid, &options, &density), result));
  digest_field(&density.field, result);
  rho_density_free(&density);
  return RHO_OK;
}

static rho_status run_surfaces(rho_context *context, const offload_job *job,
                               offload_result *result) {
  int64_t *corners = malloc(4 * (size_t)job->items * sizeof *corners);
  if (!corners)
    return RHO_ERROR_MEMORY;
  int64_t *members = corners + 3 * job->items;
  for (int64_t i = 0; i < 3 * job->items; i++) {
    corners[i] = i;
    members[i / 3] = i / 3 * MEMBERS / job->items;
  }
  const rho_mesh mesh = {3 * job->items,
                         {column(job, 0), column(job, 1), column(job, 2)},
                         job->items,
                         corners,
                         members};
  const rho_grid grid = {{job->side, job->side, job->side}, true};
  rho_surface_options options = rho_surface_defaults();
  options.selection = strcmp(job->name, "LSCV") == 0 ? RHO_LSCV : RHO_MANUAL;
  options.tolerance *= strcmp(job->name, "closed form") != 0;
  options.bandwidth = 1 / (double)job->side;
  rho_surface_result found;
  start(result);
  const rho_status status = stop(
      context,
      rho_surface_density(context, &(rho_ensemble){MEMBERS, 1, &mesh}, &grid, &options, &found),
      result);
  digest_field(&found.field, result);
  rho_surface_result_free(&found);
  free(corners);
  return status;
}

static rho_status run_sampling(rho_context *context, const offload_job *job,
                               offload_result *result) {
  const rho_poisson_box box = {job->name[0] - '0', {0, 1, 0, 1, 0, 1}};
  const rho_poisson_options options = {RHO_BY_COUNT, .count = job->items};
  rho_sample sample;
  start(result);
  RHO_TRY(stop(context, rho_poisson_sample_box(context, &box, &options, &sample), result));
  result->items = sample.count;
  for (int64_t i = 0; i < 3 * sample.count; i++)
    result->digest += rho_square(sample.points[i]);
  rho_sample_free(&sample);
  return RHO_OK;
}

bool is_of_triangles(const char *name) {
  return strstr("surfaces, closed form, LSCV", name);
}

rho_status run_offload_job(rho_context *context, const offload_job *job, offload_result *result) {
  *result = (offload_result){.items = job->items};
  return (job->name[1] == 'D'          ? run_sampling
          : is_of_triangles(job->name) ? run_surfaces
                                       : run_particles)(context, job, result);
}
