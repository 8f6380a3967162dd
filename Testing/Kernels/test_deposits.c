/* Settings, particle sets and deposits, as a C program uses them. */
#include "jobs.h"

#include "rho/deposit.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

static void set_number(rho_settings *settings, rho_setting setting, double number) {
  rho_settings_set(settings, setting, RHO_EXPLICIT, &number, 1);
}

static void a_property_gives_way_only_at_its_default(void **state) {
  const struct {
    rho_firmness firmness;
    double given, expected;
  } rows[] = {{RHO_UNSET, 3, 2}, {RHO_PROPERTY, 1, 2}, {RHO_PROPERTY, 3, 3}, {RHO_EXPLICIT, 1, 1}};
  const rho_setting factor = RHO_SETTING_SMOOTHING_LENGTH_FACTOR;
  rho_settings *declared = rho_settings_create();
  rho_settings_set_text(declared, RHO_SETTING_SMOOTHING_LENGTH_ARRAY, RHO_EXPLICIT, "h");
  set_number(declared, factor, 2);
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    rho_settings *settings = rho_settings_create();
    set_number(settings, RHO_SETTING_ESTIMATOR, RHO_SPH);
    rho_settings_set(settings, factor, rows[i].firmness, &rows[i].given, 1);
    assert_ok(*state,
              rho_settings_resolve(*state, settings, declared, (const char *[]){"h"}, 1, 9, NULL));
    assert_near(rho_settings_number(settings, factor, 0), rows[i].expected, 0);
    assert_string_equal(rho_settings_text(settings, RHO_SETTING_SMOOTHING_LENGTH_ARRAY), "h");
    rho_settings_free(settings);
  }
  rho_settings_free(declared);
}

static void a_setter_that_fails_is_named_by_the_next_call(void **state) {
  const struct {
    int setting, count;
    double number;
    const char *words;
  } rows[] = {{RHO_SETTING_PERIODIC_BOX, 1, 0, "PeriodicBox was given the wrong count"},
              {RHO_SETTING_NEIGHBORS, 1, 2.5, "Neighbors must be a whole number"},
              {RHO_SETTING_SPECIES, 1, 3, "Species is 3"},
              {1000, 1, 0, "unknown setting"}};
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    rho_settings *settings = rho_settings_create();
    rho_particle_set *set = rho_particle_set_create();
    rho_voronoi cells;
    rho_settings_set(settings, (rho_setting)rows[i].setting, RHO_EXPLICIT, &rows[i].number,
                     rows[i].count);
    assert_int_equal(rho_particle_set_cells(*state, set, settings, &cells), RHO_ERROR_INPUT);
    assert_non_null(strstr(rho_context_error(*state), rows[i].words));
    rho_particle_set_free(set);
    rho_settings_free(settings);
  }
}

/* The first chunk has the averaged array throughout, and the others lack it in places. */
static void chunks_add_up_to_the_whole(void **state) {
  rho_context *context = *state;
  double heat[CLOUD_SIZE];
  for (int i = 0; i < CLOUD_SIZE; i++)
    heat[i] = i >= CLOUD_SIZE / 3 && i % 4 == 0 ? NAN : 100.0 + i;
  const rho_grid grid = unit_grid(5, 6, 7);
  rho_settings *settings = rho_settings_create();
  rho_particle_set *set = rho_particle_set_create();
  rho_deposit *deposit = rho_deposit_create(&grid);
  set_number(settings, RHO_SETTING_ESTIMATOR, RHO_TSC);
  set_number(settings, RHO_SETTING_COMPUTE_DISPERSION, 1);
  rho_density results[2];
  for (int chunks = 1; chunks <= 3; chunks += 2) {
    for (int first = 0; first < CLOUD_SIZE; first += CLOUD_SIZE / chunks) {
      rho_particles chunk = particles_at(cloud() + 3 * first, CLOUD_SIZE / chunks);
      chunk.averaged_count = 1;
      chunk.averaged_components = (int[]){1};
      chunk.averaged = &(rho_array){heat + first, RHO_DOUBLE, 1};
      rho_particle_set_assign(set, &chunk);
      assert_ok(context, rho_deposit_add(context, deposit, set, settings));
    }
    assert_ok(context, rho_deposit_finish(context, deposit, NULL, NULL, &results[chunks / 2]));
  }
  assert_near(results[1].grid_mass, CLOUD_SIZE, 1e-9);
  assert_near(relative_l1(results[1].field.values, results[0].field.values, 210), 0, 1e-12);
  assert_near(relative_l1(results[1].averaged[0], results[0].averaged[0], 210), 0, 1e-12);
  assert_near(relative_l1(results[1].dispersions[0], results[0].dispersions[0], 210), 0, 1e-6);
  rho_density_free(&results[0]);
  rho_density_free(&results[1]);

  const rho_particles inside = particles_at(cloud(), 5),
                      beyond = particles_at((double[]){0.5, 0.5, 1.5}, 1);
  rho_particle_set_assign(set, &inside);
  assert_ok(context, rho_deposit_add(context, deposit, set, settings));
  rho_particle_set_assign(set, &beyond);
  assert_int_equal(rho_deposit_add(context, deposit, set, settings), RHO_ERROR_INPUT);
  assert_non_null(strstr(rho_context_error(context), "beyond the grid"));
  assert_ok(context, rho_deposit_finish(context, deposit, NULL, NULL, results));
  assert_near(results->input_mass, 0, 0);
  rho_deposit_free(deposit);
  rho_particle_set_free(set);
  rho_settings_free(settings);
}

static void each_shortcut_is_reported_and_gives_the_plain_result(void **state) {
  enum { COUNT = 16000 };
  rho_context *context = *state;
  double *positions = malloc(sizeof(double[3 * COUNT]));
  for (int i = 0; i < 3 * COUNT; i += 2)
    rho_random_pair(3, (uint64_t)i, 0, positions + i);
  const struct {
    rho_way way;
    const char *name;
    rho_estimator estimator;
    int count;
    rho_grid grid;
    double error;
  } rows[] = {
      {RHO_WAY_ZOOM, "zoom", RHO_SPH, COUNT, {{4, 4, 4}, .bounds = {0, .1, 0, .1, 0, .1}}, 1e-9},
      {RHO_WAY_BY_NEAREST, "by nearest", RHO_TESS, 300, unit_grid(9, 9, 9), 1e-9},
      {RHO_WAY_PYRAMID,
       "pyramid",
       RHO_SPH,
       40,
       {{90, 90, 2}, true, .projection = RHO_PROJECT_Z, .depth_sampling = RHO_DEPTH_AUTO},
       1e-3}};
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    if (rows[i].way == RHO_WAY_PYRAMID && context->device_wanted == RHO_DEVICE_CUDA)
      continue; /* which has none */
    const rho_particles particles = particles_at(positions, rows[i].count);
    rho_settings *settings = rho_settings_create();
    rho_particle_set *set = rho_particle_set_create();
    rho_deposit *deposit = rho_deposit_create(&rows[i].grid);
    rho_density fast, plain;
    set_number(settings, RHO_SETTING_ESTIMATOR, rows[i].estimator);
    set_number(settings, RHO_SETTING_NEIGHBORS, 16);
    rho_particle_set_assign(set, &particles);
    assert_ok(context, rho_deposit_finish(context, deposit, set, settings, &fast));
    assert_non_null(strstr(rho_deposit_route(deposit), rows[i].name));
    rho_deposit_avoid(deposit, rows[i].way);
    assert_ok(context, rho_deposit_finish(context, deposit, set, settings, &plain));
    assert_null(strstr(rho_deposit_route(deposit), rows[i].name));
    assert_int_equal(strstr(rho_deposit_route(deposit), "device") != NULL,
                     rho_context_device_used(context) == RHO_DEVICE_CUDA);
    assert_near(relative_l1(fast.field.values, plain.field.values, rho_field_count(&plain.field)),
                0, rows[i].error);
    rho_density_free(&fast);
    rho_density_free(&plain);
    rho_deposit_free(deposit);
    rho_particle_set_free(set);
    rho_settings_free(settings);
  }
  free(positions);
}

static void a_set_keeps_no_more_than_its_limit(void **state) {
  const rho_particles particles = particles_at(cloud(), CLOUD_SIZE);
  const rho_grid grid = unit_grid(6, 6, 6);
  rho_settings *settings = rho_settings_create();
  rho_particle_set *set = rho_particle_set_create();
  rho_deposit *deposit = rho_deposit_create(&grid);
  set_number(settings, RHO_SETTING_ESTIMATOR, RHO_SPH);
  rho_particle_set_assign(set, &particles);
  const int64_t radii = 8 * CLOUD_SIZE, limits[] = {radii + 100, radii - 1, 0};
  for (int i = 0; i < 3; i++) {
    rho_density density;
    rho_particle_set_limit(set, (double)limits[i]);
    assert_ok(*state, rho_deposit_finish(*state, deposit, set, settings, &density));
    assert_int_equal(rho_particle_set_kept_bytes(set), i == 0 ? radii : 0);
    assert_near(density.grid_mass, CLOUD_SIZE, 1e-9);
    rho_density_free(&density);
  }
  rho_deposit_free(deposit);
  rho_particle_set_free(set);
  rho_settings_free(settings);
}

static rho_status view_from(rho_context *context, rho_particle_set *set, rho_projection projection,
                            rho_density *density, bool *has_kept_cells) {
  const rho_grid grid = {{30, 30, 30}, true, .projection = projection};
  rho_settings *settings = rho_settings_create();
  rho_deposit *deposit = rho_deposit_create(&grid);
  const rho_status status = rho_deposit_finish(context, deposit, set, settings, density);
  *has_kept_cells = strstr(rho_deposit_route(deposit), "kept neighbours") != NULL;
  rho_deposit_free(deposit);
  rho_settings_free(settings);
  return status;
}

static void kept_cells_outlast_a_failure_and_go_with_the_limit(void **state) {
  (void)state;
  rho_context *context = rho_context_create();
  rho_context_set_device(context, RHO_DEVICE_CPU);
  rho_context_set_threads(context, 1);
  const rho_particles particles = particles_at(cloud(), CLOUD_SIZE);
  rho_density expected = {0}, found;
  bool has_failed = true, has_kept_cells;
  for (int64_t allocation = 0; has_failed; allocation++) {
    rho_particle_set *set = rho_particle_set_create();
    rho_particle_set_assign(set, &particles);
    if (allocation == 0)
      assert_ok(context, view_from(context, set, RHO_PROJECT_Y, &expected, &has_kept_cells));
    context->allocations_until_failure = allocation;
    has_failed = view_from(context, set, RHO_PROJECT_X, &found, &has_kept_cells) != RHO_OK ||
                 allocation == 0;
    context->allocations_until_failure = 0;
    rho_density_free(&found);
    for (int is_limited = 0; is_limited <= !has_failed; is_limited++) {
      if (is_limited)
        rho_particle_set_limit(set, (double)rho_particle_set_kept_bytes(set) - 1);
      assert_ok(context, view_from(context, set, RHO_PROJECT_Y, &found, &has_kept_cells));
      assert_true(has_failed || has_kept_cells == !is_limited);
      assert_near(relative_l1(found.field.values, expected.field.values, 30 * 30), 0, 1e-12);
      rho_density_free(&found);
    }
    rho_particle_set_free(set);
  }
  rho_density_free(&expected);
  rho_context_free(context);
}

int test_deposits(rho_context *context) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(a_property_gives_way_only_at_its_default, context),
      cmocka_unit_test_prestate(a_setter_that_fails_is_named_by_the_next_call, context),
      cmocka_unit_test_prestate(chunks_add_up_to_the_whole, context),
      cmocka_unit_test_prestate(each_shortcut_is_reported_and_gives_the_plain_result, context),
      cmocka_unit_test(kept_cells_outlast_a_failure_and_go_with_the_limit),
      cmocka_unit_test_prestate(a_set_keeps_no_more_than_its_limit, context)};
  return cmocka_run_group_tests_name("deposits", tests, NULL, NULL);
}
