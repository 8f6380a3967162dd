#include "jobs.h"

#include <string.h>

static rho_surface_result estimate(rho_context *context, const double corners[12],
                                   const rho_grid *grid, const rho_surface_options *options) {
  const rho_particles points = particles_at(corners, 4);
  const rho_mesh mesh = {4,
                         {points.position[0], points.position[1], points.position[2]},
                         2,
                         (int64_t[]){0, 1, 2, 0, 2, 3}};
  rho_surface_result result;
  assert_ok(context,
            rho_surface_density(context, &(rho_ensemble){1, 1, &mesh}, grid, options, &result));
  return result;
}

static double mean_over(double low, double high, double x, double sigma) {
  return (erf((high - x) / (M_SQRT2 * sigma)) - erf((low - x) / (M_SQRT2 * sigma))) /
         (2 * (high - low));
}

/* A rectangle in the plane z = 0.45, under a kernel whose x is sheared along z by `shear`. */
static void check_rectangle(rho_context *context, double width, double sigma, double shear,
                            double tolerance) {
  const double corners[12] = {0.2, 0.3,         0.45, 0.9, 0.3,         0.45,
                              0.9, 0.3 + width, 0.45, 0.2, 0.3 + width, 0.45},
               v = sigma * sigma;
  const rho_surface_options options = {
      RHO_SDE,
      RHO_MATRIX,
      0,
      {v + v * shear * shear, 0, v * shear, 0, v, 0, v * shear, 0, v},
      .tolerance = tolerance};
  const rho_grid grid = unit_grid(14, 11, 12);
  rho_surface_result result = estimate(context, corners, &grid, &options);
  const rho_box box = {{0}, {14, 11, 12}};
  const double *next = result.field.values, peak = mean_over(0.2, 0.9, 0.55, sigma) *
                                                   mean_over(0, width, width / 2, sigma) /
                                                   (sqrt(2 * RHO_PI) * sigma);
  RHO_FOR_POINTS(point, box) {
    const double z = (double)point[2] / 11 - 0.45, found = *next++;
    assert_near(found,
                mean_over(0.2, 0.9, (double)point[0] / 13 - shear * z, sigma) *
                    mean_over(0.3, 0.3 + width, (double)point[1] / 10, sigma) *
                    exp(-z * z / (2 * v)) / (sqrt(2 * RHO_PI) * sigma),
                rho_max(tolerance, 1e-6) * peak);
  }
  rho_surface_result_free(&result);
}

static void rectangles_have_their_closed_form(void **state) {
  for (int kind = 0; kind < 12; kind++)
    check_rectangle(*state, kind % 2 ? 1e-4 : 0.4, kind < 6 ? 0.12 : 0.4, kind < 6 ? 0 : 0.7,
                    (double[]){0, 1e-3, 1e-5}[kind / 2 % 3]);
  check_rectangle(*state, 0.4, 0.003, 0, 1e-3);
}

static void no_triangles_give_zeros(void **state) {
  const rho_grid grid = unit_grid(2, 2, 2);
  const rho_surface_options options = rho_surface_defaults();
  rho_surface_result result = estimate(*state, (double[12]){0}, &grid, &options);
  assert_int_equal(result.summary.skipped_triangles, 2);
  assert_memory_equal(result.field.values, (double[8]){0}, 8 * sizeof(double));
  rho_surface_result_free(&result);
}

static void every_job_gives_what_the_plain_processor_gives(void **state) {
  rho_context *plain = rho_context_create();
  rho_context_set_isa(plain, RHO_ISA_PORTABLE);
  rho_context_set_device(plain, RHO_DEVICE_CPU);
  FOR_JOBS(each) {
    double found, expected;
    assert_ok(*state, run_job(*state, each, &found));
    assert_ok(plain, run_job(plain, each, &expected));
    /* Clusters keep floats, and a device has its own way to a line integral. */
    const bool is_slab = each->view == SLAB && rho_context_device_used(*state) == RHO_DEVICE_CUDA;
    const double tolerance = is_slab ? 1e-3 : strstr(each->name, "clusters") ? 1e-4 : 1e-7;
    assert_for(each, fabs(found - expected) < tolerance * expected);
  }
  rho_context_free(plain);
}

int test_surfaces(rho_context *context) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(rectangles_have_their_closed_form, context),
      cmocka_unit_test_prestate(no_triangles_give_zeros, context),
      cmocka_unit_test_prestate(every_job_gives_what_the_plain_processor_gives, context)};
  return cmocka_run_group_tests_name("surfaces", tests, NULL, NULL);
}
