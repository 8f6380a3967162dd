/* A device beside the processor, in jobs that give each of its kernels several blocks. */
#include "jobs.h"

#include "rho/deposit.h"

#include "base/random.h"
#include "points/particle_set.h"

#include <string.h>

enum { COUNT = 512, SHAPES = 4 };

/* Scattered; on a lattice, where floats leave every choice in doubt; in clumps of many sizes, far
 * from the origin; and with each position twice. Returns the corner of their unit box. */
static double place(int shape, uint64_t seed, double x[3 * COUNT]) {
  const double corner = shape == 2 ? 1e4 : 0;
  for (int i = 0; i < 3 * COUNT; i++) {
    const int particle = i / 3, clump = particle % 8;
    double own[2], centre[2];
    rho_random_pair(seed, (uint64_t)(shape == 3 ? i % (3 * COUNT / 2) : i), 0, own);
    rho_random_pair(seed, (uint64_t)clump, 1 + (uint64_t)i % 3, centre);
    x[i] = corner + (shape == 1 ? (particle >> 3 * (i % 3) & 7) / 8.0
                     : shape == 2 && clump > 3
                         ? 0.2 + 0.6 * centre[0] + 0.1 * (own[0] - 0.5) * pow(0.03, clump - 4)
                         : own[0]);
  }
  return corner;
}

static rho_context *plain_context(void) {
  rho_context *plain = rho_context_create();
  rho_context_set_device(plain, RHO_DEVICE_CPU);
  return plain;
}

typedef enum view { FINE, COARSE, IMAGE, SLAB_VIEW, ZOOM, TURNED, VIEWS } view;

static rho_grid grid_of(view chosen, double corner) {
  const int64_t side = chosen == FINE ? 25 : chosen == COARSE ? 13 : 41;
  rho_grid grid = unit_grid(side, side, side);
  grid.depth_sampling = RHO_DEPTH_AUTO;
  grid.projection = chosen < IMAGE     ? RHO_PROJECT_NONE
                    : chosen == TURNED ? RHO_PROJECT_CUSTOM
                                       : RHO_PROJECT_Z;
  grid.use_input_bounds = chosen == TURNED;
  memcpy(grid.normal, (double[]){1, 2, 3}, sizeof grid.normal);
  if (chosen == SLAB_VIEW)
    memcpy(grid.bounds + 4, (double[]){0.03, 0.21}, 2 * sizeof(double));
  if (chosen == ZOOM)
    memcpy(grid.bounds, (double[]){0.41, 0.5, 0.3, 0.39}, 4 * sizeof(double));
  for (int i = 0; i < 6; i++)
    grid.bounds[i] += corner;
  return grid;
}

/* TESS is exact. The other weights are floats, and each side has its own way to a line integral. */
static void every_view_of_adaptive_windows_is_the_processors(void **state) {
  rho_context *context = *state, *plain = plain_context();
  static double x[3 * COUNT];
  for (uint64_t seed = 0; seed < 3 * VIEWS * SHAPES; seed++) {
    const uint32_t random = rho_random_words(seed, 0, 0).v[0];
    const int shape = (int)(seed / (3 * VIEWS));
    const view chosen = (view)(seed / 3 % VIEWS);
    const double c = place(shape, seed, x);
    rho_density_options options = {(rho_estimator[]){RHO_TESS, RHO_SPH, RHO_ACIC}[seed % 3],
                                   {{0}, {c, c + 1, c, c + 1, c, c + 1}},
                                   .neighbors = 14,
                                   .kernel = (rho_kernel)((seed / 3 + (uint64_t)shape) % 3),
                                   .weighting = (rho_weighting)((seed / 3 + (uint64_t)shape) % 3)};
    for (int axis = 0; axis < 3 && (chosen != TURNED || options.estimator != RHO_ACIC); axis++)
      options.periodic.axes[axis] = random % 3 == 0 || (random % 3 == 1 && axis == 0);
    const rho_grid grid = grid_of(chosen, c);
    const rho_particles particles = particles_at(x, COUNT);
    rho_density found, expected;
    assert_ok(context, rho_particle_density(context, &particles, &grid, &options, &found));
    assert_ok(plain, rho_particle_density(plain, &particles, &grid, &options, &expected));
    const double error = relative_l1(found.field.values, expected.field.values,
                                     rho_field_count(&found.field)),
                 allowed = options.estimator == RHO_TESS                     ? 1e-9
                           : options.estimator == RHO_SPH && chosen >= IMAGE ? 1e-3
                                                                             : 1e-6;
    const int64_t handed_back = rho_context_statistics(context).handed_back;
    if (!(error <= allowed) || rho_context_device_used(context) != RHO_DEVICE_CUDA ||
        handed_back > COUNT / 4)
      fail_msg("Seed %d is off by %g, with %d handed back.", (int)seed, error, (int)handed_back);
    if (fabs(expected.grid_mass - COUNT) < 1e-9)
      assert_near(found.grid_mass, COUNT, 1e-9);
    rho_density_free(&found);
    rho_density_free(&expected);
  }
  rho_context_free(plain);
}

static void a_set_keeps_the_radii_that_the_device_has_found(void **state) {
  rho_context *contexts[] = {*state, plain_context()};
  static double x[3 * COUNT];
  place(0, 0, x);
  const rho_particles particles = particles_at(x, COUNT);
  const rho_grid grid = unit_grid(12, 12, 12);
  rho_settings *settings = rho_settings_create();
  rho_particle_set *set = rho_particle_set_create();
  rho_deposit *deposit = rho_deposit_create(&grid);
  rho_settings_set(settings, RHO_SETTING_ESTIMATOR, RHO_EXPLICIT, &(double){RHO_SPH}, 1);
  rho_particle_set_assign(set, &particles);
  rho_density views[2];
  assert_ok(contexts[0], rho_deposit_finish(contexts[0], deposit, set, settings, &views[0]));
  const double *radii = set->memos[0].radii;
  for (int i = 0; i < COUNT; i++) { /* A radius reaches the particle itself and 32 others. */
    int within = 0;
    for (int j = 0; j < COUNT; j++)
      within += sqrt(rho_squared_distance(x + 3 * i, x + 3 * j)) <= radii[i];
    assert_int_equal(within, 33);
  }
  assert_ok(contexts[1], rho_deposit_finish(contexts[1], deposit, set, settings, &views[1]));
  assert_non_null(strstr(rho_deposit_route(deposit), "kept neighbours"));
  assert_near(relative_l1(views[0].field.values, views[1].field.values, 12 * 12 * 12), 0, 1e-6);
  for (int i = 0; i < 2; i++)
    rho_density_free(&views[i]);
  rho_deposit_free(deposit);
  rho_particle_set_free(set);
  rho_settings_free(settings);
  rho_context_free(contexts[1]);
}

static void assert_same_digest(rho_context *context, const job *chosen, int copies) {
  rho_context *plain = plain_context();
  double found, expected;
  assert_ok(context, run_repeated_job(context, chosen, copies, &found));
  assert_ok(plain, run_repeated_job(plain, chosen, copies, &expected));
  assert_for(chosen, rho_context_device_used(context) == RHO_DEVICE_CUDA);
  assert_for(chosen, fabs(found / expected - 1) < 1e-6);
  rho_context_free(plain);
}

static void other_large_jobs_are_the_processors(void **state) {
  assert_same_digest(*state, job_named("CIC"), 4);
  assert_same_digest(*state, job_named("SPH of species"), 4);
  assert_same_digest(*state, job_named("SDE with LSCV"), 33);
  assert_same_digest(*state, job_named("SDE in closed form"), 33);
  job chosen = *job_named("periodic curves");
  chosen.surfaces.tolerance = 1e-5; /* which is spread in double */
  assert_same_digest(*state, &chosen, 33);
  for (int axes = 2; axes <= 3; axes++) {
    chosen = *job_named(axes == 2 ? "sampling in 2D" : "sampling in 3D");
    chosen.radius = axes == 2 ? 0.02 : 0.08;
    assert_same_digest(*state, &chosen, 1);
  }
}

/* Only the stand-in has it. */
__attribute__((weak)) int stand_in_kernels_with(unsigned blocks);

static void every_kernel_has_run_in_several_blocks(void **state) {
  (void)state;
  if (!stand_in_kernels_with)
    skip();
  assert_int_equal(stand_in_kernels_with(2), stand_in_kernels_with(1));
}

int test_large_jobs(rho_context *context) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(every_view_of_adaptive_windows_is_the_processors, context),
      cmocka_unit_test_prestate(a_set_keeps_the_radii_that_the_device_has_found, context),
      cmocka_unit_test_prestate(other_large_jobs_are_the_processors, context),
      cmocka_unit_test(every_kernel_has_run_in_several_blocks)};
  return cmocka_run_group_tests_name("large jobs", tests, NULL, NULL);
}
