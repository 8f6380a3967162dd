#include "jobs.h"

#include "rho/analysis.h"
#include "rho/clusters.h"
#include "rho/halo.h"
#include "rho/poisson.h"
#include "rho/voronoi.h"

#include "core/grid.h"
#include "core/random.h"

const double *cloud(void) {
  static double positions[3 * CLOUD_SIZE];
  for (int i = 0; i < 3 * CLOUD_SIZE; i += 2)
    rho_random_pair(7, (uint64_t)i, 0, positions + i);
  for (int i = 3 * CLOUD_SIZE / 2; i < 3 * CLOUD_SIZE; i++)
    positions[i] = 0.3 + 0.1 * positions[i];
  return positions;
}

rho_particles particles_at(const double *positions, int64_t count) {
  return (rho_particles){
      count,
      {{positions, RHO_DOUBLE, 3}, {positions + 1, RHO_DOUBLE, 3}, {positions + 2, RHO_DOUBLE, 3}},
      .uniform_mass = 1};
}

rho_grid unit_grid(int64_t x, int64_t y, int64_t z) {
  return (rho_grid){{x, y, z}, .bounds = {0, 1, 0, 1, 0, 1}};
}

typedef struct share {
  rho_context *context;
  rho_particles particles;
  rho_grid grid;
  rho_mesh mesh;
  double *digest;
} share;

static void digest_field(const share *own, const rho_field *field) {
  const rho_box box = rho_field_box(field);
  const double *next = field->values;
  RHO_FOR_POINTS(point, box)
    *own->digest +=
        fmax(*next++, 0) * (2 + sin((double)(point[0] + 17 * point[1] + 289 * point[2])));
}

static rho_status density_job(const share *own, rho_estimator estimator, bool is_unusual) {
  rho_density_options options = {
      estimator,
      {{estimator != RHO_TESS, 0, is_unusual && estimator != RHO_TESS}, {0, 1, 0, 1, 0, 1}},
      8,
      .tessellator = is_unusual ? RHO_QHULL : RHO_CLIPPING};
  rho_particles particles = own->particles;
  particles.averaged_count = 1;
  particles.averaged_components = (int[]){2};
  particles.averaged = own->particles.position;
  rho_density density;
  RHO_TRY(rho_particle_density(own->context, &particles, &own->grid, &options, &density));
  digest_field(own, &density.field);
  rho_density_free(&density);
  return RHO_OK;
}

static rho_status surface_job(const share *own, rho_surface_options options) {
  rho_surface_result result;
  RHO_TRY(rho_surface_density(own->context, &(rho_ensemble){3, 1, &own->mesh}, &own->grid, &options,
                              &result));
  digest_field(own, &result.field);
  rho_surface_result_free(&result);
  return RHO_OK;
}

static rho_status cluster_job(const share *own) {
  const rho_surface_options options = {RHO_SDE, RHO_MANUAL, 0.15, .tolerance = 0.01};
  rho_clusters clusters;
  rho_radial_tree tree = {0};
  rho_field field = {0};
  RHO_TRY(rho_cluster_ensemble(own->context, &(rho_ensemble){3, 1, &own->mesh}, &own->grid,
                               &options, &clusters));
  rho_status status = rho_cluster_layout(own->context, &clusters, 2, 3, &tree);
  if (status == RHO_OK)
    status = rho_cluster_density(own->context, &clusters, 3, &own->grid, &field);
  if (status == RHO_OK)
    digest_field(own, &field);
  rho_field_free(&field);
  rho_radial_tree_free(&tree);
  rho_clusters_free(&clusters);
  return status;
}

/* A dimension of 0 fills a tetrahedron. */
static rho_status poisson_job(const share *own, int dimension, double radius) {
  static const double faces[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1,
                                 0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 0, 1, 0, 0, 0, 1};
  const rho_poisson_box box = {dimension, {0, 1, 0, 1, 0, 1, 0, 1}, dimension == 2};
  const rho_poisson_options options = {.radius = radius};
  rho_sample sample;
  RHO_TRY(dimension
              ? rho_poisson_sample_box(own->context, &box, &options, &sample)
              : rho_poisson_fill(own->context, &(rho_region){own->context->rank ? 0 : 4, 0, faces},
                                 &options, &sample));
  for (int64_t i = 0; i < 3 * sample.count; i++)
    *own->digest += sample.points[i];
  rho_sample_free(&sample);
  return RHO_OK;
}

static rho_status voronoi_job(const share *own) {
  rho_voronoi cells;
  RHO_TRY(rho_voronoi_cells(own->context, &own->particles,
                            &(rho_voronoi_options){.with_polyhedra = true}, &cells));
  for (int64_t i = 0; i < cells.rows; i++)
    *own->digest += cells.volume[i] * cells.faces[i];
  rho_voronoi_free(&cells);
  return RHO_OK;
}

static rho_status analysis_job(const share *own, int kind) {
  const rho_halo halo = rho_halo_nfw();
  const rho_spectrum_options options = {.use_input_bounds = true, .shells = 4};
  rho_field exact;
  rho_spectrum spectrum = {0};
  rho_comparison comparison = {0};
  RHO_TRY(rho_halo_density(own->context, &halo, &own->grid, &exact));
  const rho_status status =
      kind == 0   ? rho_field_spectrum(own->context, &exact, 1, &options, &spectrum)
      : kind == 1 ? rho_point_spectrum(own->context, &own->particles, 1, &options, &spectrum)
                  : rho_compare_fields(own->context, &exact, &exact, own->grid.extent, &comparison);
  if (status == RHO_OK && kind < 2)
    *own->digest = spectrum.power[1] / own->context->ranks;
  else if (status == RHO_OK)
    digest_field(own, &comparison.ratio);
  rho_spectrum_free(&spectrum);
  rho_comparison_free(&comparison);
  rho_field_free(&exact);
  return status;
}

rho_status run_job(rho_context *context, int job, double *digest) {
  static const int64_t corners[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 9}, members[] = {0, 1, 2, 0};
  int64_t first[3], count[3]; /* of the particles, the triangles and the planes */
  for (int i = 0; i < 3; i++) {
    const int64_t all = (int64_t[]){CLOUD_SIZE, 4, 8}[i];
    first[i] = rho_part_start(all, context->rank, context->ranks);
    count[i] = rho_part_start(all, context->rank + 1, context->ranks) - first[i];
  }
  const rho_particles all = particles_at(cloud(), CLOUD_SIZE);
  const share own = {context,
                     particles_at(cloud() + 3 * first[0], count[0]),
                     {{9, 7, 8},
                      .bounds = {0, 1, 0, 1, 0, 1},
                      .use_extent = true,
                      {0, 8, 0, 6, first[2], first[2] + count[2] - 1}},
                     {CLOUD_SIZE,
                      {all.position[0], all.position[1], all.position[2]},
                      count[1],
                      corners + 3 * first[1],
                      members + first[1]},
                     digest};
  *digest = 0;
  switch (job) {
  case 4:
    return surface_job(&own, rho_surface_defaults());
  case 5:
  case 10:
  case 11:
    return surface_job(
        &own,
        (rho_surface_options){job == 5 ? RHO_SDE : (rho_surface_method)(job - 9), RHO_MANUAL, 0.1});
  case 6:
    return cluster_job(&own);
  case 7:
    return poisson_job(&own, 2, 0.1);
  case 8:
    return poisson_job(&own, 3, 0.3);
  case 9:
    return density_job(&own, RHO_PCS, true);
  case 12:
    return poisson_job(&own, 4, 0.7);
  case 13:
    return poisson_job(&own, 0, 0.25);
  case 14:
    return voronoi_job(&own);
  case 15:
  case 16:
    return density_job(&own, (rho_estimator)(job - 15), true);
  default:
    return job < 4 ? density_job(&own, (rho_estimator)job, false) : analysis_job(&own, job - 17);
  }
}
