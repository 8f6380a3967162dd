#include "jobs.h"

#include "rho/analysis.h"
#include "rho/center.h"
#include "rho/clusters.h"
#include "rho/deposit.h"
#include "rho/halo.h"
#include "rho/lensing.h"
#include "rho/probability.h"
#include "rho/sampling.h"
#include "rho/voronoi.h"

#include "base/random.h"
#include "grid/grid.h"
#include "settings/settings.h"

#include <string.h>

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

double relative_l1(const double *found, const double *expected, int64_t count) {
  double error = 0, size = 1e-300;
  for (int64_t i = 0; i < count; i++) {
    error += fabs(found[i] - expected[i]);
    size += fabs(expected[i]);
  }
  return error / size;
}

rho_grid unit_grid(int64_t x, int64_t y, int64_t z) {
  return (rho_grid){{x, y, z}, .bounds = {0, 1, 0, 1, 0, 1}};
}

/* This rank's part of the inputs, and where the job leaves its digest. */
typedef struct job_input {
  rho_context *context;
  rho_particles particles;
  rho_grid grid;
  rho_mesh mesh;
  double *digest;
} job_input;

/* `values` is like the field's own, with components innermost. */
static void digest_values(const job_input *own, const rho_field *field, const double *values,
                          int components) {
  const rho_box box = rho_field_box(field);
  RHO_FOR_POINTS(point, box)
    for (int i = 0; i < components; i++)
      *own->digest +=
          *values++ * (2 + sin((double)(i + point[0] + 17 * point[1] + 289 * point[2])));
}

static void digest_field(const job_input *own, const rho_field *field) {
  digest_values(own, field, field->values, 1);
}

/* Gives the bounds and the projection of a view, and this rank its share of the rows. */
static rho_grid grid_for(const job_input *own, job_view view) {
  rho_grid grid = own->grid;
  if (view == FINE_VOLUME) { /* on which TESS builds its cells */
    grid.dimensions[0] = 19;
    grid.extent[1] = 18;
  }
  if (view == VOLUME || view == FINE_VOLUME)
    return grid;
  grid.depth_sampling = RHO_DEPTH_AUTO;
  grid.projection = view == OBLIQUE ? RHO_PROJECT_CUSTOM : RHO_PROJECT_Z;
  memcpy(grid.normal, (double[]){1, 2, 3}, sizeof grid.normal);
  grid.bounds[4] = 0.2;
  grid.bounds[5] = 0.37;
  grid.dimensions[1] = own->grid.dimensions[2];
  memcpy(grid.extent + 2, (int64_t[]){grid.extent[4], grid.extent[5], 0, 0}, 4 * sizeof(int64_t));
  return grid;
}

static rho_status density_job(const job_input *own, const job *settings) {
  const rho_grid grid = grid_for(own, settings->view);
  rho_density_options options = settings->density;
  options.neighbors = 8;
  memcpy(options.periodic.box, own->grid.bounds, sizeof options.periodic.box);
  rho_particles particles = own->particles;
  particles.averaged_count = 1;
  particles.averaged_components = (int[]){2};
  particles.averaged = own->particles.position;
  rho_density density;
  RHO_TRY(rho_particle_density(own->context, &particles, &grid, &options, &density));
  digest_field(own, &density.field);
  digest_values(own, &density.field, density.averaged[0], 2);
  if (density.dispersions)
    digest_values(own, &density.field, density.dispersions[0], 2);
  rho_density_free(&density);
  return RHO_OK;
}

static rho_status local_job(const job_input *own, const job *settings) {
  rho_density_options options = settings->density;
  options.neighbors = 8;
  memcpy(options.periodic.box, own->grid.bounds, sizeof options.periodic.box);
  rho_particles particles = own->particles;
  particles.mass = particles.position[0];
  rho_local_density result;
  RHO_TRY(rho_density_at_particles(own->context, &particles, &options, &result));
  for (int64_t i = 0; i < particles.count; i++)
    *own->digest += result.density[i];
  rho_local_density_free(&result);
  return RHO_OK;
}

typedef rho_status set_call(const job_input *own, const job *chosen, rho_particle_set *set,
                            const rho_settings *settings);

/* Makes `call` on a set of two mixed species and a few point masses. Only one has the averaged
 * array.
 */
static rho_status with_species(const job_input *own, const job *chosen, set_call *call) {
  static uint8_t species[MOST_COPIES * CLOUD_SIZE];
  static double heat[MOST_COPIES * CLOUD_SIZE];
  rho_particles particles = own->particles;
  for (int64_t i = 0; i < particles.count; i++) {
    const double x = rho_array_at(particles.position, i);
    species[i] = x > 0.9 ? RHO_BLACK_HOLES : (uint8_t)((int)(1e4 * x) % 2);
    heat[i] = species[i] == RHO_GAS ? x : NAN;
  }
  particles.averaged_count = 1;
  particles.averaged_components = (int[]){1};
  particles.averaged = &(rho_array){heat, RHO_DOUBLE, 1};
  rho_density_options options = chosen->density;
  options.neighbors = 8;
  memcpy(options.periodic.box, own->grid.bounds, sizeof options.periodic.box);
  const rho_settings settings = rho_settings_of(&options);
  rho_particle_set *set = rho_particle_set_create();
  rho_particle_set_assign(set, &particles);
  rho_particle_set_declared_species(set, species);
  const rho_status status = call(own, chosen, set, &settings);
  rho_particle_set_free(set);
  return status;
}

/* The second view has what the set has kept from the first, which is coarser and on the CPU. */
static rho_status deposit_twice(const job_input *own, const job *chosen, rho_particle_set *set,
                                const rho_settings *settings) {
  const rho_grid grids[2] = {{{4, 3, 3}, true}, grid_for(own, chosen->view)};
  const rho_device device = own->context->device_wanted;
  for (int view = 0; view < 2; view++) {
    own->context->device_wanted = view == 0 ? RHO_DEVICE_CPU : device;
    rho_deposit *deposit = rho_deposit_create(&grids[view]);
    rho_density density;
    const rho_status status = rho_deposit_finish(own->context, deposit, set, settings, &density);
    own->context->device_wanted = device;
    rho_deposit_free(deposit);
    RHO_TRY(status);
    if (view == 1) {
      digest_field(own, &density.field);
      digest_values(own, &density.field, density.averaged[0], 1);
    }
    rho_density_free(&density);
  }
  return RHO_OK;
}

static rho_status measure_at_particles(const job_input *own, const job *chosen,
                                       rho_particle_set *set, const rho_settings *settings) {
  rho_voronoi cells = {0};
  rho_local_density local = {0};
  RHO_TRY(chosen->density.estimator == RHO_SPH
              ? rho_particle_set_local_density(own->context, set, settings, &local)
              : rho_particle_set_cells(own->context, set, settings, &cells));
  for (int64_t i = 0; i < own->particles.count; i++)
    *own->digest += (local.density ? local.density : cells.volume)[i] *
                    rho_array_at(own->particles.position, i);
  rho_voronoi_free(&cells);
  rho_local_density_free(&local);
  return RHO_OK;
}

static rho_status find_center(const job_input *own, const job *chosen, rho_particle_set *set,
                              const rho_settings *settings) {
  (void)chosen;
  rho_center center;
  RHO_TRY(rho_find_center(own->context, set, settings, &(rho_search_box){0}, &center));
  *own->digest = own->context->rank == 0 ? center.position[1] + center.radius : 0;
  return RHO_OK;
}

/* Of two time steps, or else the neighbours. */
static rho_status use_skewed_cell(const job_input *own, const job *chosen, rho_particle_set *set,
                                  const rho_settings *settings) {
  rho_settings skewed = *settings;
  rho_settings_set(&skewed, RHO_SETTING_PERIODIC_CELL, RHO_EXPLICIT,
                   (double[]){1, 0, 0, 0.3, 1, 0, 0, -0.2, 1}, 9);
  if (chosen->density.estimator == RHO_TESS) {
    rho_neighboring_cells found;
    RHO_TRY(rho_particle_set_neighbors(own->context, set, &skewed, &found));
    for (int64_t i = 0; i < found.pair_count; i++)
      *own->digest += found.face_areas[i];
    rho_neighboring_cells_free(&found);
    return RHO_OK;
  }
  rho_deposit *deposit = rho_deposit_create(&(rho_grid){{6, 5, 4}, true});
  const rho_device device = own->context->device_wanted;
  own->context->device_wanted = RHO_DEVICE_CPU;
  rho_density density = {0};
  rho_status status = RHO_OK;
  for (int step = 0; step < 2 && status == RHO_OK; step++)
    status = rho_deposit_add_step(own->context, deposit, set, &skewed);
  if (status == RHO_OK)
    status = rho_deposit_finish(own->context, deposit, NULL, &skewed, &density);
  own->context->device_wanted = device;
  if (status == RHO_OK && own->context->rank == 0)
    *own->digest = density.grid_mass;
  rho_density_free(&density);
  rho_deposit_free(deposit);
  return status;
}

static rho_status skewed_job(const job_input *own, const job *settings) {
  return with_species(own, settings, use_skewed_cell);
}

static rho_status center_job(const job_input *own, const job *settings) {
  return with_species(own, settings, find_center);
}

static rho_status validated_job(const job_input *own, const job *chosen) {
  rho_particles particles = own->particles;
  particles.averaged_count = 2;
  particles.averaged_components = (int[]){1, 1};
  particles.averaged = own->particles.position;
  rho_settings *settings = rho_settings_create();
  rho_set_number(settings, RHO_SETTING_ESTIMATOR, chosen->density.estimator);
  rho_set_number(settings, RHO_SETTING_NEIGHBOR_SELECTION, RHO_CROSS_VALIDATION);
  rho_settings_set_text(settings, RHO_SETTING_AVERAGE_WEIGHT_ARRAY, RHO_EXPLICIT, "y");
  rho_particle_set *set = rho_particle_set_create();
  rho_particle_set_assign(set, &particles);
  rho_deposit *deposit = rho_deposit_create(&own->grid);
  rho_density density;
  const rho_device device = own->context->device_wanted;
  own->context->device_wanted = RHO_DEVICE_CPU;
  const rho_status status = rho_deposit_finish(own->context, deposit, set, settings, &density);
  own->context->device_wanted = device;
  if (status == RHO_OK)
    digest_values(own, &density.field, density.averaged[0], 1);
  rho_density_free(&density);
  rho_deposit_free(deposit);
  rho_particle_set_free(set);
  rho_settings_free(settings);
  return status;
}

static rho_status species_job(const job_input *own, const job *settings) {
  return with_species(own, settings, deposit_twice);
}

static rho_status local_species_job(const job_input *own, const job *settings) {
  return with_species(own, settings, measure_at_particles);
}

/* Each rank has two pieces, which both hold all its points. */
static rho_status shared_points_job(const job_input *own, const job *settings) {
  (void)settings;
  const rho_array *x = own->particles.position;
  uint8_t ignored[2][CLOUD_SIZE] = {{0}};
  const rho_mesh_piece pieces[] = {{0, own->particles.count, {x[0], x[1], x[2]}, ignored[0]},
                                   {0, own->particles.count, {x[0], x[1], x[2]}, ignored[1]}};
  RHO_TRY(rho_ignore_shared_points(own->context, pieces, 2));
  for (int64_t i = 0; i < own->particles.count; i++)
    *own->digest += ignored[1][i] - ignored[0][i];
  return RHO_OK;
}

static rho_status voronoi_job(const job_input *own, const job *settings) {
  const rho_voronoi_options options = {.with_polyhedra = true,
                                       .radius = settings->has_radii ? own->particles.position[0]
                                                                     : (rho_array){0}};
  rho_voronoi cells;
  RHO_TRY(rho_voronoi_cells(own->context, &own->particles, &options, &cells));
  for (int64_t i = 0; i < cells.rows; i++)
    *own->digest += cells.volume[i] * cells.faces[i];
  rho_voronoi_free(&cells);
  return RHO_OK;
}

static rho_status surface_job(const job_input *own, const job *settings) {
  rho_mesh mesh = own->mesh;
  int64_t ends[4 * MOST_COPIES][2];
  for (int64_t i = 0; i < mesh.triangle_count; i++)
    memcpy(ends[i], mesh.corners + 3 * i, sizeof ends[i]);
  mesh.corners = settings->has_curves ? (int64_t *)ends : mesh.corners;
  rho_surface_result result;
  RHO_TRY(rho_surface_density(own->context, &(rho_ensemble){3, 1, &mesh, settings->has_curves},
                              &own->grid, &settings->surfaces, &result));
  digest_field(own, &result.field);
  rho_surface_result_free(&result);
  return RHO_OK;
}

static rho_status cluster_job(const job_input *own, const job *settings) {
  rho_clusters clusters;
  rho_radial_tree tree = {0};
  rho_field field = {0};
  RHO_TRY(rho_cluster_ensemble(own->context, &(rho_ensemble){3, 1, &own->mesh}, &own->grid,
                               &settings->surfaces, &clusters));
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

static rho_status proximity_job(const job_input *own, const job *settings) {
  rho_field field;
  RHO_TRY(rho_ensemble_proximity(own->context, &(rho_ensemble){3, 1, &own->mesh}, &own->grid,
                                 &settings->surfaces.periodic, 0.2, &field));
  digest_field(own, &field);
  rho_field_free(&field);
  return RHO_OK;
}

/* Five members of 4 x 2 x 8 of the cloud's numbers, of which this rank has its planes. */
static rho_field_ensemble noise_fields(const job_input *own, const job *settings,
                                       rho_field members[5]) {
  const int64_t first = own->grid.extent[4], last = own->grid.extent[5];
  for (int member = 0; member < 5; member++)
    members[member] = (rho_field){.extent = {0, 3, 0, 1, first, last},
                                  .spacing = {1, 1, 1},
                                  .values = (double *)cloud() + 64 * member + 8 * first};
  return (rho_field_ensemble){5, members, 0.35, settings->surfaces.periodic};
}

static rho_status crossing_job(const job_input *own, const job *settings) {
  rho_field members[5], field;
  const rho_field_ensemble ensemble = noise_fields(own, settings, members);
  const int64_t cells[6] = {0, 3, 0, 1, own->grid.extent[4], rho_min_index(own->grid.extent[5], 6)};
  RHO_TRY(rho_field_probability(own->context, &ensemble, RHO_LEVEL_CROSSING, cells, RHO_DOUBLE,
                                &field));
  digest_field(own, &field);
  rho_field_free(&field);
  return RHO_OK;
}

static rho_status boxplot_job(const job_input *own, const job *settings) {
  rho_field members[5], range[2];
  const rho_field_ensemble ensemble = noise_fields(own, settings, members);
  rho_boxplot boxplot;
  RHO_TRY(rho_contour_boxplot(own->context, &ensemble, members->extent, &boxplot));
  for (int64_t i = 0; i < rho_field_count(members); i++)
    *own->digest += boxplot.band[i] * boxplot.depths[i % 4];
  const rho_status status =
      rho_member_range(own->context, &ensemble, boxplot.standings, members->extent, range);
  for (int end = 0; end < 2 && status == RHO_OK; end++) {
    digest_field(own, &range[end]);
    rho_field_free(&range[end]);
  }
  rho_boxplot_free(&boxplot);
  return status;
}

static void digest_sample(const job_input *own, rho_sample *sample) {
  for (int64_t i = 0; i < 3 * sample->count; i++)
    *own->digest += sample->points[i];
  rho_sample_free(sample);
}

static rho_status box_job(const job_input *own, const job *settings) {
  const rho_poisson_box box = {
      settings->dimension, {0, 1, 0, 1, 0, 1, 0, 1}, settings->dimension == 2};
  rho_sample sample;
  RHO_TRY(rho_poisson_sample_box(own->context, &box,
                                 &(rho_poisson_options){.radius = settings->radius}, &sample));
  digest_sample(own, &sample);
  return RHO_OK;
}

static const double TETRAHEDRON[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1,
                                     0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 0, 1, 0, 0, 0, 1};

/* Every rank gives the whole tetrahedron, which counts once. */
static rho_status fill_job(const job_input *own, const job *settings) {
  rho_sample sample;
  RHO_TRY(rho_poisson_fill(own->context, &(rho_region){4, 0, TETRAHEDRON},
                           &(rho_poisson_options){.radius = settings->radius}, &sample));
  digest_sample(own, &sample);
  return RHO_OK;
}

static rho_poisson_options with_presets(const job_input *own, rho_poisson_options options) {
  const rho_range presets = rho_context_part(own->context, 3);
  options.preset_count = presets.end - presets.first;
  options.presets = cloud() + 3 * presets.first;
  return options;
}

static rho_status sized_fill_job(const job_input *own, const job *settings) {
  double radii[] = {settings->radius, 2 * settings->radius};
  const rho_field sizing = {.extent = {0, 1},
                            .spacing = {1, 1, 1},
                            .direction = {1, 0, 0, 0, 1, 0, 0, 0, 1},
                            .type = RHO_DOUBLE,
                            .values = radii};
  const rho_poisson_options options = with_presets(own, rho_poisson_defaults());
  rho_sample sample;
  RHO_TRY(rho_poisson_fill(own->context, &(rho_region){4, 0, TETRAHEDRON, NULL, &sizing}, &options,
                           &sample));
  digest_sample(own, &sample);
  return RHO_OK;
}

static rho_status faces_job(const job_input *own, const job *settings) {
  (void)settings;
  const rho_range part = rho_context_part(own->context, 4);
  const rho_poisson_options options =
      with_presets(own, (rho_poisson_options){RHO_BY_COUNT, .count = 12, .exact_count = true});
  rho_sample sample;
  RHO_TRY(rho_poisson_sample_faces(
      own->context, &(rho_faces){part.end - part.first, TETRAHEDRON + 9 * part.first}, &options,
      &sample));
  digest_sample(own, &sample);
  return RHO_OK;
}

static rho_status digest_sampling(const job_input *own, rho_status status, rho_sampling *result) {
  digest_sample(own, &result->sample);
  rho_sampling_free(result);
  return status;
}

static rho_status design_job(const job_input *own, const job *settings) {
  const rho_poisson_options options =
      with_presets(own, (rho_poisson_options){.radius = settings->radius});
  rho_sampling result;
  return digest_sampling(own,
                         rho_sample_box(own->context, &(rho_poisson_box){3, {0, 1, 0, 1, 0, 1}},
                                        &(rho_constraints){1, (double[]){1, 1, 1, 1}}, &options,
                                        NULL, &result),
                         &result);
}

static rho_status part_job(const job_input *own, const job *settings) {
  const double corners[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}, radius = settings->radius;
  const rho_sizing_mesh sizing = {4, 1, corners, (double[]){radius, radius, radius, 2 * radius},
                                  (int64_t[]){0, 1, 2, 3}};
  const rho_poisson_options options = rho_poisson_defaults();
  rho_settings chosen = {0};
  rho_set_number(&chosen, RHO_SETTING_SAMPLE_BOUNDARY, 1);
  rho_set_number(&chosen, RHO_SETTING_FEATURE_ANGLE, 30);
  rho_set_number(&chosen, RHO_SETTING_CONFLICT_RULE, RHO_SMALLER_RADIUS);
  rho_sampling result;
  return digest_sampling(own,
                         rho_sample_region(own->context, &(rho_region){4, 0, TETRAHEDRON}, &sizing,
                                           &options, &chosen, &result),
                         &result);
}

static rho_status lines_job(const job_input *own, const job *settings) {
  const rho_range part = rho_context_part(own->context, 6);
  const rho_segments lines = {part.end - part.first, TETRAHEDRON + 6 * part.first};
  rho_sampling result;
  return digest_sampling(own,
                         rho_sample_mesh(own->context, &(rho_faces){0}, &lines,
                                         &(rho_poisson_options){.radius = settings->radius}, NULL,
                                         &result),
                         &result);
}

static rho_status thin_job(const job_input *own, const job *settings) {
  const rho_array *position = own->particles.position;
  const rho_point_cloud points = {own->particles.count, {position[0], position[1], position[2]}};
  rho_sampling result;
  return digest_sampling(own,
                         rho_thin_points(own->context, &points,
                                         &(rho_poisson_options){.radius = settings->radius}, NULL,
                                         &result),
                         &result);
}

static void digest_spectrum(const job_input *own, rho_spectrum *spectrum) {
  *own->digest = spectrum->power[1] / own->context->ranks;
  rho_spectrum_free(spectrum);
}

static rho_status point_spectrum_job(const job_input *own, const job *settings) {
  (void)settings;
  const rho_spectrum_options options = {.use_input_bounds = true, .shells = 4};
  rho_spectrum spectrum;
  RHO_TRY(rho_point_spectrum(own->context, &own->particles, 1, &options, &spectrum));
  digest_spectrum(own, &spectrum);
  return RHO_OK;
}

static rho_status field_spectrum_job(const job_input *own, const job *settings) {
  (void)settings;
  const rho_halo halo = rho_halo_nfw();
  rho_field exact;
  rho_spectrum spectrum;
  RHO_TRY(rho_halo_density(own->context, &halo, &own->grid, &exact));
  const rho_status status =
      rho_field_spectrum(own->context, &exact, 1, &(rho_spectrum_options){0}, &spectrum);
  if (status == RHO_OK)
    digest_spectrum(own, &spectrum);
  rho_field_free(&exact);
  return status;
}

static rho_status comparison_job(const job_input *own, const job *settings) {
  (void)settings;
  const rho_halo halo = rho_halo_nfw();
  rho_grid grid = own->grid;
  for (int i = 0; i < 6; i++) /* inside the halo, where no ratio is NaN */
    grid.bounds[i] /= 2;
  rho_field exact;
  rho_comparison comparison;
  RHO_TRY(rho_halo_density(own->context, &halo, &grid, &exact));
  const rho_status status =
      rho_compare_fields(own->context, &exact, &exact, grid.extent, &comparison);
  if (status == RHO_OK)
    digest_field(own, &comparison.ratio);
  rho_comparison_free(&comparison);
  rho_field_free(&exact);
  return status;
}

static rho_status lensing_job(const job_input *own, const job *settings) {
  const rho_halo halo = rho_halo_nfw();
  rho_grid grid = grid_for(own, settings->view);
  for (int i = 0; i < 6; i++)
    grid.bounds[i] = i % 2 ? 0.9 : -1;
  rho_field image;
  rho_lensing lensing;
  RHO_TRY(rho_halo_density(own->context, &halo, &grid, &image));
  const rho_status status =
      rho_lensing_maps(own->context, &image, 0.3, RHO_ISOLATED, grid.extent, &lensing);
  if (status == RHO_OK) {
    digest_values(own, &lensing.convergence, lensing.deflection, 2);
    *own->digest += (double)lensing.point_count;
  }
  rho_lensing_free(&lensing);
  rho_field_free(&image);
  return status;
}

const job JOBS[JOB_COUNT] = {
    {"TESS", density_job, ON_DEVICE, FINE_VOLUME, {RHO_TESS}},
    {"TESS by nearest particles", density_job, ON_DEVICE, .density = {RHO_TESS}},
    {"TESS by Qhull", density_job, SAYS_NO_DEVICE, .density = {RHO_TESS, .tessellator = RHO_QHULL}},
    {"oblique TESS", density_job, ON_DEVICE, OBLIQUE, {RHO_TESS, {{1, 1, 0}}}},
    {"SPH", density_job, ON_DEVICE, .density = {RHO_SPH, {{1, 0, 0}}}},
    {"SPH with two periods", density_job, ON_DEVICE, .density = {RHO_SPH, {{1, 0, 1}}}},
    {"a slab of SPH", density_job, ON_DEVICE, SLAB, {RHO_SPH}},
    {"ACIC", density_job, ON_DEVICE, .density = {RHO_ACIC, {{1, 0, 0}}}},
    {"oblique ACIC", density_job, SAYS_NO_DEVICE, OBLIQUE, {RHO_ACIC, {{1, 1, 1}}}},
    {"CIC", density_job, ON_DEVICE, .density = {RHO_CIC, {{1, 0, 0}}}, .copies_for_batches = 500},
    {"oblique TSC",
     density_job,
     ON_DEVICE,
     OBLIQUE,
     {RHO_TSC, {{1, 1, 1}}},
     .copies_for_batches = 500},
    {"PCS", density_job, ON_DEVICE, .density = {RHO_PCS, {{1, 0, 1}}}, .copies_for_batches = 500},
    {"KDE", density_job, SAYS_NO_DEVICE,
     .density = {RHO_KDE, {{1, 0, 0}}, .bandwidth = 0.2, .with_dispersions = true}},
    {"a slab of KDE", density_job, SAYS_NO_DEVICE, SLAB, {RHO_KDE}},
    {"TESS of species", species_job, ON_DEVICE, FINE_VOLUME, {RHO_TESS}},
    {"SPH of species", species_job, ON_DEVICE, .density = {RHO_SPH, {{1, 0, 0}}}},
    {"neighbours in a skewed cell", skewed_job, ON_HOST, .density = {RHO_TESS, {{1, 1, 1}}}},
    {"SPH in a skewed cell", skewed_job, ON_HOST, .density = {RHO_SPH, {{1, 1, 1}}}},
    {"KDE in a skewed cell", skewed_job, ON_HOST,
     .density = {RHO_KDE, {{1, 1, 1}}, .bandwidth = 0.2}},
    {"cells of species", local_species_job, ON_HOST},
    {"local SPH of species", local_species_job, ON_HOST, .density = {RHO_SPH}},
    {"local SPH", local_job, ON_HOST, .density = {RHO_SPH, {{1, 0, 0}}}},
    {"local KDE", local_job, ON_HOST, .density = {RHO_KDE, .bandwidth = 0.3}},
    {"local KDE in bins", local_job, ON_HOST, .density = {RHO_KDE, {{0, 1, 0}}, .bandwidth = 0.01}},
    {"radical cells", voronoi_job, ON_HOST, .has_radii = true},
    {"periodic curves", surface_job, ON_DEVICE,
     .surfaces = {RHO_SDE, RHO_MANUAL, 0.1, .tolerance = 0.001, {{1}, {0, 1}}}, .has_curves = true},
    {"curves in closed form", surface_job, ON_DEVICE, .surfaces = {RHO_SDE, RHO_MANUAL, 0.1},
     .has_curves = true, .copies_for_batches = 30},
    {"shared points", shared_points_job, ON_HOST},
    {"Voronoi cells", voronoi_job, ON_HOST},
    {"SDE with LSCV", surface_job, ON_DEVICE, .surfaces = {RHO_SDE, RHO_LSCV, .tolerance = 0.001}},
    {"SDE in closed form", surface_job, ON_DEVICE, .surfaces = {RHO_SDE, RHO_MANUAL, 0.1},
     .copies_for_batches = 30},
    {"intersection count", surface_job, SAYS_NO_DEVICE,
     .surfaces = {RHO_INTERSECTION_COUNT, RHO_MANUAL, 0.1}},
    {"intersection KDE", surface_job, ON_DEVICE,
     .surfaces = {RHO_INTERSECTION_KDE, RHO_MANUAL, 0.1}},
    {"clusters", cluster_job, ON_DEVICE, .surfaces = {RHO_SDE, RHO_MANUAL, 0.15, .tolerance = 0.01},
     .copies_for_batches = 100},
    {"clusters by the spread", cluster_job, ON_DEVICE,
     .surfaces = {RHO_SDE, RHO_SPREAD, .tolerance = 0.01}, .copies_for_batches = 100},
    {"proximity", proximity_job, ON_HOST, .surfaces.periodic = {{1}, {0, 1}}},
    {"level crossing", crossing_job, ON_HOST, .surfaces.periodic = {{1, 1}}},
    {"a contour boxplot", boxplot_job, ON_HOST},
    {"sampling in 2D", box_job, ON_DEVICE, .dimension = 2, .radius = 0.1},
    {"sampling in 3D", box_job, ON_DEVICE, .dimension = 3, .radius = 0.3},
    {"sampling in 4D", box_job, SAYS_NO_DEVICE, .dimension = 4, .radius = 0.7},
    {"a design", design_job, SAYS_NO_DEVICE, .radius = 0.3},
    {"a part with its edges", part_job, SAYS_NO_DEVICE, .radius = 0.6},
    {"sampling lines", lines_job, SAYS_NO_DEVICE, .radius = 0.3},
    {"thinning", thin_job, SAYS_NO_DEVICE, .radius = 0.2},
    {"filling", fill_job, SAYS_NO_DEVICE, .radius = 0.25},
    {"filling by a sizing", sized_fill_job, SAYS_NO_DEVICE, .radius = 0.3},
    {"sampling faces", faces_job, SAYS_NO_DEVICE},
    {"a field's spectrum", field_spectrum_job, ON_HOST},
    {"the points' spectrum", point_spectrum_job, ON_HOST},
    {"a centre", center_job, ON_HOST, .density.periodic = {{1, 0, 0}}},
    {"validated SPH with weights", validated_job, ON_HOST, .density = {RHO_SPH}},
    {"a lens", lensing_job, ON_HOST, SLAB},
    {"a comparison", comparison_job, ON_HOST}};

const job *job_named(const char *name) {
  FOR_JOBS(each)
    if (strcmp(each->name, name) == 0)
      return each;
  fail_msg("No job is named '%s'.", name);
  return JOBS;
}

/* Gives this rank's first of `total` items, and how many it has. */
static int64_t share_of(const rho_context *context, int64_t total, int64_t *count) {
  const int64_t first = rho_part_start(total, context->rank, context->ranks);
  *count = rho_part_start(total, context->rank + 1, context->ranks) - first;
  return first;
}

rho_status run_repeated_job(rho_context *context, const job *chosen, int copies, double *digest) {
  static double positions[MOST_COPIES][3 * CLOUD_SIZE];
  static int64_t corners[MOST_COPIES][12], members[MOST_COPIES][4];
  for (int i = 0; i < copies; i++) {
    memcpy(positions[i], cloud(), sizeof positions[i]);
    memcpy(corners[i], (int64_t[]){0, 1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 9}, sizeof corners[i]);
    memcpy(members[i], (int64_t[]){0, 1, 2, 0}, sizeof members[i]);
  }
  int64_t particles, triangles, planes;
  const int64_t first_particle = share_of(context, CLOUD_SIZE * copies, &particles),
                first_triangle = share_of(context, 4 * copies, &triangles),
                first_plane = share_of(context, 8, &planes);
  const rho_particles all = particles_at(cloud(), CLOUD_SIZE);
  const job_input own = {context,
                         particles_at((double *)positions + 3 * first_particle, particles),
                         {{9, 7, 8},
                          .bounds = {0, 1, 0, 1, 0, 1},
                          .use_extent = true,
                          {0, 8, 0, 6, first_plane, first_plane + planes - 1}},
                         {CLOUD_SIZE,
                          {all.position[0], all.position[1], all.position[2]},
                          triangles,
                          (int64_t *)corners + 3 * first_triangle,
                          (int64_t *)members + first_triangle},
                         digest};
  *digest = 0;
  return chosen->run(&own, chosen);
}

rho_status run_job(rho_context *context, const job *chosen, double *digest) {
  return run_repeated_job(context, chosen, 1, digest);
}
