/* Small jobs that between them run every device kernel. */
#include "rho/particles.h"
#include "rho/poisson.h"
#include "rho/surfaces.h"

#include "base/errors.h"
#include "base/random.h"
#include "parallel/device.h"

#include <stdio.h>

enum { POINTS = 36, JOBS = 7 };
static const double TOLERANCE = 1e-7;

/* A sum in which every value has a weight of its own. */
static double digest(const double *values, int64_t count) {
  double sum = 0;
  for (int64_t i = 0; i < count; i++)
    sum += values[i] * (1.5 + sin((double)i));
  return sum;
}

static rho_status run_job(rho_context *context, int job, const double *x, double *sum) {
  const rho_array position[3] = {
      {x, RHO_DOUBLE, 3}, {x + 1, RHO_DOUBLE, 3}, {x + 2, RHO_DOUBLE, 3}};
  const rho_grid grid = {{9, 10, 11}, .bounds = {0, 1, 0, 1, 0, 1}};
  if (job <= RHO_CIC) {
    const rho_particles particles = {
        POINTS, {position[0], position[1], position[2]}, .uniform_mass = 1};
    rho_density density;
    RHO_TRY(rho_particle_density(context, &particles, &grid,
                                 &(rho_density_options){(rho_estimator)job, .neighbors = 5},
                                 &density));
    *sum = digest(density.field.values, rho_field_count(&density.field));
    rho_density_free(&density);
  } else if (job < JOBS - 1) {
    const rho_mesh mesh = {POINTS,
                           {position[0], position[1], position[2]},
                           2,
                           (int64_t[]){0, 1, 2, 3, 4, 5},
                           (int64_t[]){0, 1}};
    const rho_surface_options options = {.selection = job % 2 ? RHO_LSCV : RHO_MANUAL,
                                         .bandwidth = 0.1,
                                         .tolerance = job % 2 * 0.001};
    rho_surface_result result;
    RHO_TRY(rho_surface_density(context, &(rho_ensemble){2, 1, &mesh}, &grid, &options, &result));
    *sum = digest(result.field.values, rho_field_count(&result.field));
    rho_surface_result_free(&result);
  } else {
    rho_sample sample;
    RHO_TRY(rho_poisson_sample_box(context, &(rho_poisson_box){2, {0, 1, 0, 1}},
                                   &(rho_poisson_options){.radius = 0.2}, &sample));
    for (int64_t i = 0; i < 3 * sample.count; i++)
      *sum += sample.points[i];
    rho_sample_free(&sample);
  }
  return RHO_OK;
}

bool rho_device_agrees(const rho_context *context, char reason[RHO_TEXT_SIZE]) {
  double x[3 * POINTS];
  for (int i = 0; i < 3 * POINTS; i += 2)
    rho_random_pair(0, (uint64_t)i, 0, x + i);
  rho_context *alone = rho_context_create();
  snprintf(reason, RHO_TEXT_SIZE, "%s", alone ? "" : "Out of memory.");
  for (int job = 0; job < JOBS && alone && !*reason; job++) {
    double sums[2] = {0};
    alone->threads = 1;
    alone->rank_on_node = context->rank_on_node;
    for (int side = 0; side < 2 && !*reason; side++) {
      alone->device_wanted = side ? RHO_DEVICE_CUDA : RHO_DEVICE_CPU;
      if (run_job(alone, job, x, &sums[side]) != RHO_OK)
        snprintf(reason, RHO_TEXT_SIZE, "%s", alone->error);
    }
    if (!*reason && !(fabs(sums[1] - sums[0]) <= TOLERANCE * sums[0]))
      snprintf(reason, RHO_TEXT_SIZE, "It gave %.9g for %.9g.", sums[1], sums[0]);
  }
  rho_context_free(alone);
  return !*reason;
}
