#include "jobs.h"

#include "rho/deposit.h"
#include "rho/picture.h"

#include "base/random.h"

#include <string.h>

static rho_density estimate(rho_context *context, const rho_particles *particles,
                            const rho_grid *grid, const rho_density_options *options) {
  rho_density density;
  assert_ok(context, rho_particle_density(context, particles, grid, options, &density));
  return density;
}

static void one_particle_has_the_weights_of_cic(void **state) {
  const rho_particles particle = particles_at((double[]){0.125, 0.5, 0.875}, 1);
  const rho_grid grid = unit_grid(3, 3, 3);
  rho_density density = estimate(*state, &particle, &grid, &(rho_density_options){RHO_CIC});
  const double weights[3][3] = {{0.75, 0.25, 0}, {0, 1, 0}, {0, 0.25, 0.75}};
  for (int i = 0; i < 27; i++)
    assert_near(((double *)density.field.values)[i],
                8 * weights[0][i % 3] * weights[1][i / 3 % 3] * weights[2][i / 9], 1e-14);
  rho_density_free(&density);
}

static void tess_gives_each_point_to_its_nearest_particle(void **state) {
  enum { COUNT = 20, SIDE = 16, POINTS = SIDE * SIDE * SIDE };
  const double *x = cloud();
  int owners[POINTS], owned[COUNT] = {0};
  for (int i = 0; i < POINTS; i++) {
    const int index[3] = {i % SIDE, i / SIDE % SIDE, i / SIDE / SIDE};
    const double at[3] = {(index[0] + 0.0043) / (SIDE - 1), (index[1] + 0.0023) / (SIDE - 1),
                          (index[2] + 0.001) / (SIDE - 1)};
    owners[i] = 0;
    for (int j = 1; j < COUNT; j++)
      owners[i] = rho_squared_distance(at, x + 3 * j) < rho_squared_distance(at, x + 3 * owners[i])
                      ? j
                      : owners[i];
    owned[owners[i]]++;
  }
  const rho_particles particles = particles_at(x, COUNT);
  const rho_grid grid = unit_grid(SIDE, SIDE, SIDE);
  rho_density density =
      estimate(*state, &particles, &grid, &(rho_density_options){.outer_cells = RHO_CLIP_TO_BOX});
  for (int i = 0; i < POINTS; i++)
    assert_near(((double *)density.field.values)[i] * owned[owners[i]], pow(SIDE - 1, 3), 1e-9);
  rho_density_free(&density);
}

/* Seeded mixtures of all options. The plugin's tests hold the plain processor to brute force. */
static void any_options_give_what_one_plain_thread_gives(void **state) {
  rho_context *plain = rho_context_create();
  rho_context_set_threads(plain, 1);
  rho_context_set_isa(plain, RHO_ISA_PORTABLE);
  rho_context_set_device(plain, RHO_DEVICE_CPU);
  for (uint64_t seed = 0; seed < 84; seed++) {
    const rho_four_words random = rho_random_words(seed, 0, 0);
    const uint32_t a = random.v[0], b = random.v[1], c = random.v[2];
    const rho_density_options options = {(rho_estimator)(seed % 7),
                                         {{a & 1, a >> 1 & 1, a >> 2 & 1}, {0, 1, 0, 1, 0, 1}},
                                         1 + (int)(b % 12),
                                         (rho_kernel)(c % 3),
                                         (rho_weighting)(c % 3),
                                         (rho_outer_cells)(c % 2),
                                         (rho_tessellator)(a >> 3 & 1)};
    const bool is_zoomed = (a >> 4) % 3 == 0;
    const rho_grid grid = {
        {5 + b % 13, 4 + (b >> 8) % 9, 5 + (b >> 16) % 7},
        (a >> 4) % 3 == 1,
        {is_zoomed ? 0.25 : 0, 1, 0, is_zoomed ? 0.5 : 1, 0, is_zoomed ? 2.5 : 1},
        (rho_projection)((c >> 8) % 2 * (1 + (c >> 16) % 3))};
    rho_particles particles = particles_at(cloud() + 120, seed < 7 ? 1 : 2 + random.v[3] % 40);
    particles.mass = particles.position[1];
    particles.averaged_count = 1;
    particles.averaged_components = (int[]){1};
    particles.averaged = particles.position;
    rho_density found = estimate(*state, &particles, &grid, &options),
                expected = estimate(plain, &particles, &grid, &options);
    /* A device has floats for the weights of SPH and ACIC, and a line integral for every kernel. */
    const bool is_device = rho_context_device_used(*state) == RHO_DEVICE_CUDA,
               is_ball = options.estimator == RHO_SPH, is_polynomial = is_ball && options.kernel;
    const double allowed = grid.projection && is_ball && (is_polynomial || is_device) ? 1e-3
                           : is_device && (is_ball || options.estimator == RHO_ACIC)  ? 1e-6
                           : is_polynomial                                            ? 1e-7
                                                                                      : 1e-10;
    assert_near(
        relative_l1(found.field.values, expected.field.values, rho_field_count(&found.field)), 0,
        allowed);
    if (!is_polynomial)
      assert_near(
          relative_l1(found.averaged[0], expected.averaged[0], rho_field_count(&found.field)), 0,
          allowed);
    if (grid.use_input_bounds)
      assert_near(found.grid_mass, found.input_mass, 1e-12 * found.input_mass);
    rho_density_free(&found);
    rho_density_free(&expected);
  }
  rho_context_free(plain);
}

static void hard_particles_keep_their_mass(void **state) {
  enum { COUNT = 100 };
  for (int kind = 0; kind < 6 * 7; kind++) {
    double x[3 * COUNT];
    memcpy(x, cloud(), sizeof x);
    for (int i = 0; i < 3 * COUNT; i++) {
      const int steps[3] = {i / 3 % 5, i / 15 % 5, i / 75};
      x[i] = (double[]){0.4,
                        i % 3 ? x[i] : 0.5,
                        x[i - i % 3],
                        0.2 * steps[i % 3],
                        i < 30 ? x[i] : 0.5 + 1e-7 * x[i],
                        i ? x[i] : NAN}[kind / 7];
    }
    const rho_particles particles = particles_at(x, COUNT);
    const rho_grid grid = unit_grid(6, 7, 5);
    rho_density density =
        estimate(*state, &particles, &grid,
                 &(rho_density_options){(rho_estimator)(kind % 7), .neighbors = 32});
    assert_near(density.grid_mass, COUNT - density.skipped_particles, 1e-10);
    assert_int_equal(density.skipped_particles, kind / 7 == 5);
    rho_density_free(&density);
  }
}

static void no_particles_give_zeros(void **state) {
  const rho_particles none = rho_particles_defaults();
  const rho_grid grid = unit_grid(2, 2, 2);
  rho_density density = estimate(*state, &none, &grid, &(rho_density_options){RHO_TESS});
  assert_memory_equal(density.field.values, (double[8]){0}, 8 * sizeof(double));
  rho_density_free(&density);
}

static void a_zoom_of_many_particles_is_a_crop(void **state) {
  enum { COUNT = 20000, SIDE = 21, PART = 2 };
  static double x[3 * COUNT];
  for (int i = 0; i < 3 * COUNT; i++) /* Each axis advances by an irrational share of the box. */
    x[i] = fmod(i * sqrt((const double[]){2, 3, 5}[i % 3]), 1);
  const rho_particles particles = particles_at(x, COUNT);
  const rho_grid grid = unit_grid(SIDE, SIDE, SIDE);
  rho_grid zoom = unit_grid(PART, PART, PART);
  for (int axis = 0; axis < 3; axis++)
    zoom.bounds[2 * axis + 1] = (PART - 1.0) / (SIDE - 1);
  for (rho_estimator estimator = RHO_TESS; estimator <= RHO_SPH; estimator++) {
    const rho_density_options options = {estimator, .neighbors = 16};
    rho_density whole = estimate(*state, &particles, &grid, &options),
                part = estimate(*state, &particles, &zoom, &options);
    for (int i = 0; i < PART * PART * PART; i++)
      assert_near(((double *)part.field.values)[i],
                  ((double *)whole.field.values)[(i / 4 * SIDE + i / 2 % 2) * SIDE + i % 2],
                  1e-9 * COUNT);
    rho_density_free(&whole);
    rho_density_free(&part);
  }
}

static void wide_balls_keep_their_mass(void **state) {
  rho_particles particles = particles_at(cloud(), 4);
  particles.smoothing_length = (rho_array){(double[]){0.15, 0.3, 0.49, 3}, RHO_DOUBLE, 1};
  rho_grid grid = unit_grid(201, 470, 1);
  for (int kernel = RHO_GAUSSIAN; kernel <= RHO_WENDLAND_C2; kernel++) {
    rho_density density =
        estimate(*state, &particles, &grid,
                 &(rho_density_options){RHO_SPH, .neighbors = 1, .kernel = (rho_kernel)kernel});
    assert_near(density.grid_mass, 4, 1e-12);
    rho_density_free(&density);
  }
}

/* Grid points lie exactly on the Gaussian's rim, where it has a step. */
static void an_image_of_a_ball_on_the_lattice_is_the_sum_of_its_volume(void **state) {
  enum { SIDE = 31, PIXELS = SIDE * SIDE };
  for (int steps = 3; steps <= 9; steps++) {
    rho_particles particle = particles_at((double[]){0.5, 0.4, 0.6}, 1);
    particle.smoothing_length = (rho_array){(double[]){steps / 30.0}, RHO_DOUBLE, 1};
    const rho_density_options options = {RHO_SPH, .neighbors = 1};
    rho_grid grid = unit_grid(SIDE, SIDE, SIDE);
    rho_density volume = estimate(*state, &particle, &grid, &options);
    grid.projection = RHO_PROJECT_Z;
    rho_density image = estimate(*state, &particle, &grid, &options);
    double sums[PIXELS] = {0};
    for (int i = 0; i < SIDE * PIXELS; i++)
      sums[i % PIXELS] += ((double *)volume.field.values)[i] / (SIDE - 1);
    assert_near(relative_l1(image.field.values, sums, PIXELS), 0, 2e-5);
    rho_density_free(&volume);
    rho_density_free(&image);
  }
}

/* Of Wendland's kernel, the cap beyond a of the radius holds 42 times the integral of
 * (1 - q)^4 (1 + 4 q) q (q - a) / 2 from a to 1. On grid points it holds what the volume does. */
static void a_slab_through_the_cap_of_a_ball_holds_its_share(void **state) {
  rho_particles particles = particles_at((double[]){0.5, 0.5, 0}, 1);
  particles.smoothing_length = (rho_array){(double[]){0.3}, RHO_DOUBLE, 1};
  rho_settings *settings = rho_settings_create();
  rho_particle_set *set = rho_particle_set_create();
  rho_particle_set_assign(set, &particles);
  rho_settings_set(settings, RHO_SETTING_ESTIMATOR, RHO_EXPLICIT, &(double){RHO_SPH}, 1);
  rho_settings_set(settings, RHO_SETTING_KERNEL, RHO_EXPLICIT, &(double){RHO_WENDLAND_C2}, 1);
  rho_settings_set(settings, RHO_SETTING_EDGES, RHO_EXPLICIT, &(double){RHO_OPEN_EDGES}, 1);
  for (int tenths = 6; tenths <= 9; tenths++) {
    const double a = tenths / 10.0;
    double share = 0, masses[3];
    for (int i = 0; i < 1000; i++) {
      const double q = a + (1 - a) * (i + 0.5) / 1000;
      share += 21 * pow(1 - q, 4) * (1 + 4 * q) * q * (q - a) * (1 - a) / 1000;
    }
    for (int kind = 0; kind < 3; kind++) {
      rho_grid grid = unit_grid(kind ? 31 : 90, kind ? 31 : 90, kind ? 31 : 2);
      grid.bounds[4] = 0.3 * a;
      grid.projection = kind < 2 ? RHO_PROJECT_Z : RHO_PROJECT_NONE;
      grid.depth_sampling = kind ? RHO_DEPTH_GRID_POINTS : RHO_DEPTH_AUTO;
      rho_deposit *deposit = rho_deposit_create(&grid);
      rho_density density;
      assert_ok(*state, rho_deposit_finish(*state, deposit, set, settings, &density));
      masses[kind] = density.grid_mass;
      rho_density_free(&density);
      rho_deposit_free(deposit);
    }
    assert_near(masses[0] / share, 1, 0.004);
    assert_near(masses[1] / masses[2], 1, 0.001);
  }
  rho_particle_set_free(set);
  rho_settings_free(settings);
}

/* Each of 100 columns holds the same mass, on values that rise tenfold every 25. */
static void a_picture_spans_the_values_that_hold_the_mass(void **state) {
  (void)state;
  static rho_field_survey survey;
  static double values[10000][100];
  for (int x = 0; x < 100; x++)
    for (int y = 0; y < pow(10, 4 - x / 25.0); y++)
      values[y][x] = pow(10, x / 25.0);
  rho_survey_field(&(rho_field){{100, 10000, 1}, {0, 99, 0, 9999}, .values = values}, &survey);
  rho_picture picture;
  assert_true(rho_plan_picture(&survey, 1e6, RHO_PICTURE_OF_IMAGE, &picture));
  assert_near(log10(picture.bottom), 0.08, 0.05);
  assert_near(log10(picture.top), 3.96, 0.05);
  assert_near(picture.frame[1] - picture.frame[0], 1, 0);
  /* The frame holds the rows with 97% of the mass, up to a bin, and a margin of 15% of those. */
  static double below[10001];
  for (int y = 0; y < 10000; y++) {
    below[y + 1] = below[y];
    for (int x = 0; x < 100; x++)
      below[y + 1] += values[y][x];
  }
  int rows = 0;
  while (below[rows] < 0.97 * below[10000])
    rows++;
  assert_near(picture.frame[3] / 1.15 - rows / 1e4, 0.5 / RHO_PROFILE_BINS, 0.5 / RHO_PROFILE_BINS);
}

int test_particles(rho_context *context) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(one_particle_has_the_weights_of_cic, context),
      cmocka_unit_test_prestate(tess_gives_each_point_to_its_nearest_particle, context),
      cmocka_unit_test_prestate(any_options_give_what_one_plain_thread_gives, context),
      cmocka_unit_test_prestate(hard_particles_keep_their_mass, context),
      cmocka_unit_test_prestate(a_zoom_of_many_particles_is_a_crop, context),
      cmocka_unit_test_prestate(an_image_of_a_ball_on_the_lattice_is_the_sum_of_its_volume,
                                context),
      cmocka_unit_test_prestate(a_slab_through_the_cap_of_a_ball_holds_its_share, context),
      cmocka_unit_test_prestate(wide_balls_keep_their_mass, context),
      cmocka_unit_test_prestate(a_picture_spans_the_values_that_hold_the_mass, context),
      cmocka_unit_test_prestate(no_particles_give_zeros, context)};
  return cmocka_run_group_tests_name("particles", tests, NULL, NULL);
}
