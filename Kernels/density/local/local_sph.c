#include "density/deposit/kernels.h"
#include "density/estimators/neighbors.h"
#include "density/local/local.h"

/* A search for sites lists at most a leaf's particles at one position. */
enum { SITES = RHO_LEAF_SIZE + 1 };

typedef struct summing {
  const rho_local_job *job;
  rho_redistribution redistribution;
  rho_estimate estimate;
  rho_finder *finders;
  rho_search *site_searches;
  double norm, crowded;
} summing;

/* Over the unit ball, of 1 to 3 dimensions. */
static double integral_of(rho_kernel kernel, int dimensions) {
  const double variance = -0.5 / RHO_GAUSSIAN_EXPONENT, rim = exp(RHO_GAUSSIAN_EXPONENT),
               half_line = sqrt(RHO_PI / 2 * variance) * erf(sqrt(-RHO_GAUSSIAN_EXPONENT));
  const double spheres[] = {2, 2 * RHO_PI, 4 * RHO_PI},
               along_radius[][3] = {
                   [RHO_GAUSSIAN] = {half_line, variance * (1 - rim), variance * (half_line - rim)},
                   [RHO_CUBIC_SPLINE] = {3. / 16, 7. / 160, 1. / 64},
                   [RHO_WENDLAND_C2] = {1. / 3, 1. / 14, 1. / 42}};
  return spheres[dimensions - 1] * along_radius[kernel][dimensions - 1];
}

/* For a particle all of whose neighbours are at its own position, the ball reaches the nearest one
 * that is not. Gives its squared radius, and the mass in it. */
static double widen_ball(const summing *sum, const rho_visit *visit, double *mass) {
  const rho_cloud *cloud = visit->cloud;
  rho_search *search = &sum->site_searches[visit->thread];
  RHO_SELECT(cloud->context, rho_search_at_least)(&cloud->space, visit->position, 0, SITES, search);
  double limit = INFINITY;
  for (int64_t i = 0; i < search->count; i++)
    limit = search->distances[i] > 0 ? rho_min(search->distances[i], limit) : limit;
  const int64_t *starts = cloud->own.leaves.items + visit->leaf;
  for (int64_t i = starts[0]; i < starts[1]; i++) {
    double other[3];
    rho_point_at(&cloud->own.points, i, other);
    if (rho_squared_distance(other, visit->position) == 0)
      *mass += cloud->own.values ? cloud->own.values[i] : 1;
  }
  return limit;
}

static rho_status sum_neighbors(void *data, rho_visit *visit) {
  summing *sum = data;
  const rho_local_job *job = sum->job;
  const rho_kernel kernel = job->options->kernel;
  rho_finder *finder = &sum->finders[visit->thread];
  double limit = rho_find_last_neighbor(&sum->estimate, finder, visit,
                                        RHO_GUESS_MARGIN * finder->last_limit),
         weights = 0;
  const bool is_crowded = limit == 0;
  if (is_crowded) {
    limit = widen_ball(sum, visit, &weights);
    weights *= kernel == RHO_GAUSSIAN ? 1 : rho_polynomial_kernel(kernel, rho_splat(0))[0];
  } else if (isfinite(limit)) {
    weights = RHO_SELECT(job->context, rho_sum_kernel)(kernel, &finder->search, limit);
  }
  if (!visit->certain)
    RHO_TRY(rho_require_ball(visit, visit->position, limit));
  if (visit->deferred)
    return RHO_OK;
  if (is_crowded) {
#pragma omp atomic
    sum->crowded += (double)visit->coincident;
  }
  const double radius = isfinite(limit) ? sqrt(limit) : 0;
  double density = radius > 0 ? sum->norm * weights : 0;
  for (int i = 0; i < job->dimensions && radius > 0; i++)
    density /= radius;
  for (int64_t i = visit->particle; i < visit->particle + visit->coincident; i++) {
    const rho_origin origin = rho_origin_of(&sum->redistribution, visit->cloud->own.points.id[i]);
    RHO_TRY(rho_report_density(job, visit->thread, origin.rank,
                               (rho_local_values){origin.id, density, radius}));
  }
  return RHO_OK;
}

static rho_status set_masses(const rho_particles *particles, rho_cloud *cloud) {
  double *masses;
  RHO_NEW(cloud->context, masses, cloud->own.points.count);
#pragma omp parallel for num_threads(cloud->context->threads)
  for (int64_t i = 0; i < cloud->own.points.count; i++)
    masses[i] = rho_particle_mass(particles, cloud->own.points.id[i]);
  rho_tree_set_values(&cloud->own, masses);
  return RHO_OK;
}

rho_status rho_local_sph(rho_local_job *job) {
  rho_context *context = job->context;
  const rho_particles *particles = &job->input.particles;
  summing sum = {job, .estimate = {context, job->options, &job->input}};
  rho_cloud *cloud = &sum.estimate.cloud;
  RHO_TRY(rho_redistribute_particles(context, NULL, NULL, NULL, true, &job->input,
                                     &sum.redistribution));
  RHO_TRY(rho_cloud_open(context, &job->input, &sum.redistribution.blocks, cloud));
  if (particles->mass.data)
    RHO_TRY(set_masses(particles, cloud));
  sum.norm = (particles->mass.data ? 1 : particles->uniform_mass) /
             integral_of(job->options->kernel, job->dimensions);
  RHO_NEW(context, sum.finders, context->threads);
  RHO_TRY(rho_prepare_neighbors(&sum.estimate, sum.finders, (int64_t)job->options->neighbors + 1,
                                false));
  RHO_TRY(rho_searches_open(context, &(rho_search){SITES, .sites_only = true}, &sum.site_searches));
  RHO_TRY(rho_cloud_walk(cloud, &sum.estimate.needs, 1, sum_neighbors, &sum));
  rho_cloud_release(cloud);
  RHO_TRY(rho_reduce(context, RHO_SUM, &sum.crowded, 1));
  if (sum.crowded > 0)
    rho_warn(
        context,
        "%.0f particles have all their neighbours at their own position. Their balls reach the "
        "nearest particle elsewhere; if there is none, their Density is 0.",
        sum.crowded);
  return RHO_OK;
}
