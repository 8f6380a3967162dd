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

static void assert_runs_on(rho_context *context, const job *chosen, rho_device device,
                           const char *warning) {
  double found;
  assert_ok(context, run_job(context, chosen, &found));
  assert_for(chosen, fabs(found / expected[chosen - JOBS] - 1) < 1e-4);
  assert_for(chosen, rho_context_device_used(context) == device);
  assert_for(chosen, warning ? strstr(context->warnings, warning) != NULL
                             : !strstr(context->warnings, "CUDA"));
  assert_for(chosen, stand_in_device.bytes_held == 0);
}

static void without_a_device_auto_is_quiet_and_cuda_is_an_error(void **state) {
  (void)state;
  double digest;
  stand_in_device.devices = 0;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("TESS"), RHO_DEVICE_CPU, NULL);
  rho_context *context = context_for(RHO_DEVICE_CUDA);
  assert_int_equal(run_job(context, job_named("TESS"), &digest), RHO_ERROR_DEVICE);
  assert_non_null(strstr(context->error, "no device"));
  stand_in_device.devices = 1;
}

static void auto_compares_once_and_then_uses_the_device(void **state) {
  (void)state;
  int64_t launches[3];
  for (int i = 0; i < 3; i++) {
    stand_in_device.launches = 0;
    assert_runs_on(context_for(i < 2 ? RHO_DEVICE_AUTO : RHO_DEVICE_CUDA), job_named("TESS"),
                   RHO_DEVICE_CUDA, NULL);
    launches[i] = stand_in_device.launches;
  }
  assert_true(launches[0] > launches[1] && launches[1] == launches[2] && launches[2] > 0);
}

static void an_option_without_a_device_path_says_so(void **state) {
  (void)state;
  FOR_JOBS(each)
    if (each->place == SAYS_NO_DEVICE) {
      assert_runs_on(context_for(RHO_DEVICE_CUDA), each, RHO_DEVICE_CPU, "has no CUDA path");
      assert_runs_on(context_for(RHO_DEVICE_AUTO), each, RHO_DEVICE_CPU, NULL);
    }
}

static int64_t launches_of(const job *chosen, double *digest) {
  rho_context *context = context_for(RHO_DEVICE_CUDA);
  const int copies = chosen->copies_for_batches ? chosen->copies_for_batches : 1;
  stand_in_device.launches = 0;
  assert_for(chosen, run_repeated_job(context, chosen, copies, digest) == RHO_OK);
  return stand_in_device.launches;
}

/* The device's memory is halved until a job needs more launches, and it must not fail before. */
static void a_small_device_works_in_batches(void **state) {
  (void)state;
  const int64_t usual = stand_in_device.capacity;
  FOR_JOBS(each) {
    if (each->place != ON_DEVICE)
      continue;
    double whole, batched;
    const int64_t at_once = launches_of(each, &whole);
    stand_in_device.capacity = 1 << 22;
    while (launches_of(each, &batched) <= at_once)
      stand_in_device.capacity /= 2;
    stand_in_device.capacity = usual;
    assert_for(each, fabs(batched / whole - 1) < 1e-6);
  }
}

static void assert_fails_or_retreats(const job *chosen, int64_t *until_failure, int64_t count,
                                     const char *error) {
  rho_context *context = context_for(RHO_DEVICE_CUDA);
  double digest;
  *until_failure = count;
  assert_for(chosen, run_job(context, chosen, &digest) == RHO_ERROR_DEVICE);
  assert_for(chosen, strstr(context->error, error));
  *until_failure = 1;
  /* The clustering's later calls wipe the warning. */
  assert_runs_on(context_for(RHO_DEVICE_AUTO), chosen, RHO_DEVICE_CPU,
                 chosen == job_named("clusters") ? NULL : "CUDA failed");
}

static void a_failed_allocation_or_launch_is_an_error_or_a_retreat(void **state) {
  (void)state;
  FOR_JOBS(each)
    if (each->place == ON_DEVICE) {
      assert_fails_or_retreats(each, &stand_in_device.launches_until_failure, 1, "launch failure");
      for (int count = 1; count <= 2; count++)
        assert_fails_or_retreats(each, &stand_in_device.allocations_until_failure, count,
                                 "out of memory");
    }
}

static void ranks_on_a_node_share_out_its_devices(void **state) {
  (void)state;
  stand_in_device.devices = 2;
  for (int rank = 0; rank < 4; rank++) {
    rho_context *context = context_for(RHO_DEVICE_CUDA);
    context->rank_on_node = rank;
    context->ranks_on_node = 4;
    assert_runs_on(context, job_named("CIC"), RHO_DEVICE_CUDA, NULL);
    assert_int_equal(stand_in_device.last_device, rank % 2);
  }
  stand_in_device.devices = 1;
}

static void auto_does_not_trust_a_device_that_is_wrong(void **state) {
  (void)state;
  stand_in_device.loses_launches = true;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("CIC"), RHO_DEVICE_CPU,
                 "failed a comparison");
  stand_in_device.loses_launches = false;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("CIC"), RHO_DEVICE_CPU,
                 "failed a comparison");
}

/* The comparison is made once in a process, so a device that fails it needs a process of its own.
 */
int main(int count, char **arguments) {
  (void)arguments;
  FOR_JOBS(each)
    run_job(context_for(RHO_DEVICE_CPU), each, &expected[each - JOBS]);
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
