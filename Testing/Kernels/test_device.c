/* Choosing a device, and all that can go wrong with one, on the stand-in. */
#include "jobs.h"
#include "stand_in.h"

#include <string.h>

static double expected[JOB_COUNT];

static rho_context *context_for(rho_device device) {
  static rho_context *context;
  rho_context_free(context);
  context = rho_context_create();
  rho_context_set_threads(context, 1);
  rho_context_set_device(context, device);
  return context;
}

static void assert_runs_on(rho_context *context, int job, rho_device device, const char *warning) {
  double found;
  assert_ok(context, run_job(context, job, &found));
  assert_near(found, expected[job], 1e-4 * expected[job]);
  assert_int_equal(rho_context_device_used(context), device);
  assert_true(warning ? strstr(context->warnings, warning) != NULL
                      : !strstr(context->warnings, "CUDA"));
  assert_int_equal(stand_in_device.bytes_held, 0);
}

static void without_a_device_auto_is_quiet_and_cuda_is_an_error(void **state) {
  (void)state;
  double digest;
  stand_in_device.devices = 0;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), 0, RHO_DEVICE_CPU, NULL);
  rho_context *context = context_for(RHO_DEVICE_CUDA);
  assert_int_equal(run_job(context, 0, &digest), RHO_ERROR_DEVICE);
  assert_non_null(strstr(context->error, "no device"));
  stand_in_device.devices = 1;
}

static void auto_compares_once_and_then_uses_the_device(void **state) {
  (void)state;
  int64_t launches[3];
  for (int i = 0; i < 3; i++) {
    stand_in_device.launches = 0;
    assert_runs_on(context_for(i < 2 ? RHO_DEVICE_AUTO : RHO_DEVICE_CUDA), 0, RHO_DEVICE_CUDA,
                   NULL);
    launches[i] = stand_in_device.launches;
  }
  assert_true(launches[0] > launches[1] && launches[1] == launches[2] && launches[2] > 0);
}

static void an_option_without_a_device_path_says_so(void **state) {
  (void)state;
  for (int job = 10; job < 14; job += job == 10 ? 2 : 1) {
    assert_runs_on(context_for(RHO_DEVICE_CUDA), job, RHO_DEVICE_CPU, "has no CUDA path");
    assert_runs_on(context_for(RHO_DEVICE_AUTO), job, RHO_DEVICE_CPU, NULL);
  }
}

static void a_small_device_works_in_batches(void **state) {
  (void)state;
  static const int64_t capacities[DEVICE_JOBS] = {40000, 40000, 40000, 0,     400000,
                                                  0,     0,     40000, 40000, 0};
  const int64_t usual = stand_in_device.capacity;
  for (int job = 0; job < DEVICE_JOBS; job++) {
    int64_t launches[2] = {0, 1};
    for (int i = 0; i < 2 && capacities[job] > 0; i++) {
      stand_in_device.capacity = i ? capacities[job] : usual;
      stand_in_device.launches = 0;
      assert_runs_on(context_for(RHO_DEVICE_CUDA), job, RHO_DEVICE_CUDA, NULL);
      launches[i] = stand_in_device.launches;
    }
    assert_true(launches[1] > launches[0]);
  }
  stand_in_device.capacity = usual;
}

static void a_failed_allocation_or_launch_is_an_error_or_a_retreat(void **state) {
  (void)state;
  for (int job = 0; job < DEVICE_JOBS; job++)
    for (int kind = 0; kind < 3; kind++) {
      int64_t *countdown = kind ? &stand_in_device.allocations_until_failure
                                : &stand_in_device.launches_until_failure;
      rho_context *context = context_for(RHO_DEVICE_CUDA);
      double digest;
      *countdown = kind == 2 ? 2 : 1;
      assert_int_equal(run_job(context, job, &digest), RHO_ERROR_DEVICE);
      assert_non_null(strstr(context->error, kind ? "out of memory" : "launch failure"));
      *countdown = 1;
      /* The clustering's later calls wipe the warning. */
      assert_runs_on(context_for(RHO_DEVICE_AUTO), job, RHO_DEVICE_CPU,
                     job == 6 ? NULL : "CUDA failed");
    }
}

static void ranks_on_a_node_share_out_its_devices(void **state) {
  (void)state;
  stand_in_device.devices = 2;
  for (int rank = 0; rank < 4; rank++) {
    rho_context *context = context_for(RHO_DEVICE_CUDA);
    context->rank_on_node = rank;
    context->ranks_on_node = 4;
    assert_runs_on(context, 3, RHO_DEVICE_CUDA, NULL);
    assert_int_equal(stand_in_device.last_device, rank % 2);
  }
  stand_in_device.devices = 1;
}

static void auto_does_not_trust_a_device_that_is_wrong(void **state) {
  (void)state;
  stand_in_device.loses_launches = true;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), 3, RHO_DEVICE_CPU, "failed a comparison");
  stand_in_device.loses_launches = false;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), 3, RHO_DEVICE_CPU, "failed a comparison");
}

/* The comparison is made once in a process, so a device that fails it needs a process of its own.
 */
int main(int count, char **arguments) {
  (void)arguments;
  for (int job = 0; job < JOB_COUNT; job++)
    run_job(context_for(RHO_DEVICE_CPU), job, &expected[job]);
  const struct CMUnitTest sound[] = {cmocka_unit_test(
                                         without_a_device_auto_is_quiet_and_cuda_is_an_error),
                                     cmocka_unit_test(auto_compares_once_and_then_uses_the_device),
                                     cmocka_unit_test(an_option_without_a_device_path_says_so),
                                     cmocka_unit_test(a_small_device_works_in_batches),
                                     cmocka_unit_test(
                                         a_failed_allocation_or_launch_is_an_error_or_a_retreat),
                                     cmocka_unit_test(ranks_on_a_node_share_out_its_devices)},
                          wrong[] = {cmocka_unit_test(auto_does_not_trust_a_device_that_is_wrong)};
  return count > 1 ? cmocka_run_group_tests(wrong, NULL, NULL)
                   : cmocka_run_group_tests(sound, NULL, NULL);
}
