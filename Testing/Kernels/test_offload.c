/* What a job may cost on a device, in things that can be counted on the stand-in. */
#include "jobs.h"
#include "offload_jobs.h"

#include "base/random.h"

#include <string.h>

enum { MOST_ITEMS = 100000 };
static float positions[3 * MOST_ITEMS];

/* Half of them lie in clumps of many sizes. */
static void place_particles(int64_t count) {
  for (int64_t i = 0; i < 3 * count; i++) {
    const int64_t clump = i / 3 % 16;
    double own[2], centre[2];
    rho_random_pair(1, (uint64_t)i, 0, own);
    rho_random_pair(2, (uint64_t)clump, (uint64_t)(i % 3), centre);
    positions[i] =
        (float)(clump < 8 ? own[0]
                          : 0.1 + 0.8 * centre[0] + ldexp(own[0] - own[1], 4 - (int)clump));
  }
}

/* Wavy sheets, of triangles one spacing wide. */
static void place_triangles(int64_t count, int64_t side) {
  for (int64_t i = 0; i < 3 * count; i++) {
    const int64_t row = i / 3 / side, sheet = row / side;
    float *x = positions + 3 * i;
    x[0] = (float)(i / 3 % side + (i % 3 == 1)) / (float)side;
    x[1] = (float)(row % side + (i % 3 == 2)) / (float)side;
    x[2] = 0.03F * (float)sheet + 0.4F * sinf(5 * x[0] + 3 * x[1]);
  }
}

typedef struct budgeted {
  const char *name;
  int64_t items;
  double points_per_item;
  double tolerance; /* of the digest */
} budgeted;

static const budgeted BUDGETED[] = {
    {"TESS", 4000, 16, 1e-11},   {"TESS in a hull", 4000, 16, 1e-11},
    {"TESS", 8000, 1, 1e-11},    {"SPH", 4000, 4, 1e-7},
    {"ACIC", 4000, 4, 1e-7},     {"CIC", 100000, 2, 1e-11},
    {"surfaces", 8000, 4, 1e-7}, {"closed form", 3000, 4, 1e-7},
    {"2D", 20000, 0, 1e-12},     {"3D", 8000, 0, 1e-12}};
#define FOR_BUDGETED(each)                                                                         \
  for (const budgeted *(each) = BUDGETED; (each) < BUDGETED + sizeof BUDGETED / sizeof *BUDGETED;  \
       (each)++)

/* On the device, which must give the processor's result. */
static offload_result run(const budgeted *chosen, int64_t items) {
  const offload_job sized = {chosen->name, positions, items,
                             (int64_t)cbrt(chosen->points_per_item * (double)items)};
  if (is_of_triangles(chosen->name))
    place_triangles(items, sized.side);
  else
    place_particles(items);
  rho_context *context = rho_context_create();
  offload_result results[2];
  for (int side = 0; side < 2; side++) {
    rho_context_set_device(context, side ? RHO_DEVICE_CUDA : RHO_DEVICE_CPU);
    assert_ok(context, run_offload_job(context, &sized, &results[side]));
  }
  assert_for(chosen, rho_context_device_used(context) == RHO_DEVICE_CUDA);
  assert_for(chosen, fabs(results[1].digest / results[0].digest - 1) < chosen->tolerance);
  assert_for(chosen, stand_in_device.bytes_held == 0 && stand_in_device.ranges_pinned == 0);
  rho_context_free(context);
  return results[1];
}

static void a_job_that_fits_keeps_its_budgets(void **state) {
  (void)state;
  FOR_BUDGETED(each) {
    const offload_result small = run(each, each->items / 4), large = run(each, each->items);
    const int64_t copied = large.counts.bytes_to_device + large.counts.bytes_from_device;
    assert_for(each, copied <= 100 * large.items + large.grid_bytes);
    assert_for(each, large.counts.allocations <= small.counts.allocations);
    assert_for(each, large.handed_back <= large.items / 50);
  }
}

/* The search's probes and histogram are a fixed cost, so this is of further triangles. */
static void the_bandwidth_search_uploads_no_triangle_twice(void **state) {
  (void)state;
  const budgeted searched = {"LSCV", 0, 4, 1e-7};
  const int64_t more =
      run(&searched, 8000).counts.bytes_to_device - run(&searched, 4000).counts.bytes_to_device;
  assert_true(more > 0 && more <= 100 * INT64_C(4000));
}

static void a_job_that_does_not_fit_goes_in_batches(void **state) {
  (void)state;
  const int64_t usual = stand_in_device.capacity;
  stand_in_device.capacity = 1 << 20;
  FOR_BUDGETED(each) {
    const offload_result found = run(each, each->items);
    assert_for(each, found.counts.launches > 0 && found.handed_back < found.items);
  }
  stand_in_device.capacity = usual;
}

static void large_copies_are_pinned_where_they_can_be(void **state) {
  (void)state;
  const budgeted *cic = &BUDGETED[5];
  assert_true(run(cic, cic->items).counts.pageable_bytes <= 100000);
  stand_in_device.refuses_pinning = true;
  assert_true(run(cic, cic->items).counts.pageable_bytes > 12 * cic->items);
  stand_in_device.refuses_pinning = false;
}

/* Two triangles that reach every point of a grid, whose closed form takes seconds on a weak card.
 */
static void no_launch_of_the_closed_form_is_long(void **state) {
  (void)state;
  const rho_particles corners = particles_at((double[]){0, 0, 0, 1, 1, 0, 1, 1, 1}, 3);
  const rho_mesh mesh = {3,
                         {corners.position[0], corners.position[1], corners.position[2]},
                         2,
                         (int64_t[]){0, 1, 2, 0, 1, 2}};
  const rho_grid grid = unit_grid(160, 160, 160);
  rho_context *context = rho_context_create();
  rho_surface_result result;
  rho_context_set_device(context, RHO_DEVICE_CUDA);
  stand_in_device.counts = (stand_in_counts){0};
  assert_ok(context,
            rho_surface_density(context, &(rho_ensemble){1, 1, &mesh}, &grid,
                                &(rho_surface_options){RHO_SDE, RHO_MANUAL, 0.002}, &result));
  assert_true(stand_in_device.counts.most_threads >= 1 &&
              stand_in_device.counts.most_threads <= 1 << 19); /* of eight points each */
  rho_surface_result_free(&result);
  rho_context_free(context);
}

/* A particle inside a shell of others has a face for each. Three more coincide. */
static void cells_that_overflow_are_handed_back(void **state) {
  (void)state;
  enum { SHELL = 200 };
  memset(positions, 0, sizeof positions);
  for (int i = 0; i <= SHELL; i++) {
    const double height = 2 * (i + 0.5) / SHELL - 1, radius = i < SHELL ? 0.3 : 0;
    const double across = radius * sqrt(fabs(1 - height * height));
    positions[3 * i] = (float)(0.5 + across * cos(2.4 * i));
    positions[3 * i + 1] = (float)(0.5 + across * sin(2.4 * i));
    positions[3 * i + 2] = (float)(0.5 + radius * height);
  }
  rho_context *context = rho_context_create();
  offload_result results[2];
  for (int side = 0; side < 2; side++) {
    rho_context_set_device(context, side ? RHO_DEVICE_CUDA : RHO_DEVICE_CPU);
    assert_ok(context, run_offload_job(context, &(offload_job){"TESS", positions, SHELL + 4, 20},
                                       &results[side]));
  }
  assert_true(results[1].handed_back >= 1 && results[1].handed_back <= SHELL / 4);
  assert_near(results[1].digest / results[0].digest, 1, 1e-12);
  rho_context_free(context);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_job_that_fits_keeps_its_budgets),
      cmocka_unit_test(the_bandwidth_search_uploads_no_triangle_twice),
      cmocka_unit_test(a_job_that_does_not_fit_goes_in_batches),
      cmocka_unit_test(large_copies_are_pinned_where_they_can_be),
      cmocka_unit_test(no_launch_of_the_closed_form_is_long),
      cmocka_unit_test(cells_that_overflow_are_handed_back)};
  return cmocka_run_group_tests_name("offload", tests, NULL, NULL);
}
