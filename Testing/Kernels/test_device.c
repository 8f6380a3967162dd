/* Choosing a device, and all that can go wrong with one, on the stand-in. */
#include "jobs.h"
#include "stand_in.h"

#include <string.h>

static double expected[JOB_COUNT];

static double device_time = 0.5;

/* A run takes 1 second on the processor, and `device_time` on the device. */
static double made_up_clock(void) {
  static double now;
  static int64_t launches;
  now += stand_in_device.counts.launches == launches ? 1 : device_time;
  launches = stand_in_device.counts.launches;
  return now;
}

static rho_context *context_for(rho_device device) {
  static rho_context *context;
  rho_context_free(context);
  context = rho_context_create();
  rho_context_set_threads(context, 1);
  rho_context_set_device(context, device);
  context->small_job_seconds = 1e-7;
  context->clock = made_up_clock;
  return context;
}

static void assert_runs_on(rho_context *context, const job *chosen, rho_device device,
                           const char *warning) {
  double found;
  assert_ok(context, run_job(context, chosen, &found));
  assert_for(chosen,
             fabs(found / expected[chosen - JOBS] - 1) < (chosen->view == SLAB ? 1e-3 : 1e-4));
  assert_for(chosen, rho_context_device_used(context) == device);
  assert_for(chosen, warning ? strstr(context->warnings, warning) != NULL
                             : !strstr(context->warnings, "CUDA"));
  assert_for(chosen, stand_in_device.bytes_held == 0 && stand_in_device.pools_held == 0);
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

/* So many are paired thinly at first, and so far apart that this does not do. */
static void many_members_get_the_processors_scores(void **state) {
  (void)state;
  enum { MEMBERS = 70 };
  int64_t corners[MEMBERS][2], members[MEMBERS];
  for (int i = 0; i < MEMBERS; i++) {
    members[i] = corners[i][0] = i;
    corners[i][1] = i + 1;
  }
  const rho_particles points = particles_at(cloud(), MEMBERS + 1);
  const rho_mesh mesh = {points.count,
                         {points.position[0], points.position[1], points.position[2]},
                         MEMBERS,
                         (int64_t *)corners,
                         members};
  const rho_grid grid = unit_grid(12, 12, 12);
  const rho_surface_options options = rho_surface_defaults();
  rho_surface_result results[2];
  for (int i = 0; i < 2; i++) {
    rho_context *context = context_for(i ? RHO_DEVICE_CUDA : RHO_DEVICE_CPU);
    assert_ok(context, rho_surface_density(context, &(rho_ensemble){MEMBERS, 1, &mesh, true}, &grid,
                                           &options, &results[i]));
  }
  assert_int_equal(results[1].score_count, results[0].score_count);
  for (int64_t i = 0; i < results[0].score_count; i++)
    assert_near(results[1].scores[i] / results[0].scores[i], 1, 1e-9);
  assert_int_equal(stand_in_device.bytes_held, 0);
  for (int i = 0; i < 2; i++)
    rho_surface_result_free(&results[i]);
}

static void an_old_driver_is_named(void **state) {
  (void)state;
  double digest;
  const int usual = stand_in_device.driver_version;
  const char *advice = "the driver is for CUDA 12.4, and Rho was built with 13.0";
  stand_in_device.driver_version = 12040;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("TESS"), RHO_DEVICE_CPU, advice);
  rho_context *context = context_for(RHO_DEVICE_CUDA);
  assert_int_equal(run_job(context, job_named("TESS"), &digest), RHO_ERROR_DEVICE);
  assert_non_null(strstr(context->error, advice));
  stand_in_device.driver_version = 0;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("TESS"), RHO_DEVICE_CPU, NULL);
  stand_in_device.driver_version = usual;
}

static void a_device_that_the_build_lacks_is_named_and_others_are_used(void **state) {
  (void)state;
  stand_in_device.capability = 70;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("TESS"), RHO_DEVICE_CPU,
                 "capability of 7.0; build Rho with CUDAARCHS=70 and CUDA 12");
  stand_in_device.oldest_capability = 60;
  assert_runs_on(context_for(RHO_DEVICE_CUDA), job_named("TESS"), RHO_DEVICE_CUDA, NULL);
  stand_in_device.capability = stand_in_device.oldest_capability = 75;
}

/* -1 is a thread that has no context, and must not be given one. */
static void the_caller_keeps_its_device(void **state) {
  (void)state;
  stand_in_device.devices = 2;
  for (int own = 1; own >= -1; own--) {
    stand_in_device.current_device = own;
    assert_runs_on(context_for(RHO_DEVICE_CUDA), job_named("SDE with LSCV"), RHO_DEVICE_CUDA, NULL);
    assert_int_equal(stand_in_device.last_device, 0);
    assert_int_equal(stand_in_device.current_device, own);
  }
  stand_in_device.devices = 1;
}

static void auto_does_not_wake_cuda_for_a_small_job(void **state) {
  (void)state;
  rho_context *context = rho_context_create();
  stand_in_device.counts = (stand_in_counts){0};
  FOR_JOBS(each)
    assert_runs_on(context, each, RHO_DEVICE_CPU, NULL);
  assert_int_equal(stand_in_device.counts.calls_for_devices, 0);
  rho_context_free(context);
}

/* One of each kind, so that no trial has been made for it. Others may end in a deposit by CIC. */
static const char *const KINDS[] = {"CIC",
                                    "TESS",
                                    "TESS by nearest particles",
                                    "SPH",
                                    "ACIC",
                                    "a slab of SPH",
                                    "oblique TESS",
                                    "periodic curves",
                                    "SDE in closed form",
                                    "SDE with LSCV",
                                    "clusters",
                                    "sampling in 2D",
                                    "sampling in 3D"};
#define FOR_KINDS(name)                                                                            \
  for (const char *const *(name) = KINDS; (name) < KINDS + sizeof KINDS / sizeof *KINDS; (name)++)

/* So many that the work outweighs the grid. More particles would leave TESS no cells to build. */
static int copies_of(const job *chosen) {
  return strstr(chosen->name, "TESS") ? 1 : 4;
}

static int64_t launches_for_large(rho_device wanted, const char *name, rho_device used) {
  const job *chosen = job_named(name);
  const int64_t before = stand_in_device.counts.launches;
  rho_context *context = context_for(wanted);
  double digest;
  assert_ok(context, run_repeated_job(context, chosen, copies_of(chosen), &digest));
  assert_for(chosen, rho_context_device_used(context) == used);
  assert_for(chosen, !strstr(context->warnings, "CUDA"));
  return stand_in_device.counts.launches - before;
}

/* The number of a sample's launches varies with the threads' order, by far less than a trial's. */
static void auto_tries_each_kind_once_and_then_uses_the_device(void **state) {
  (void)state;
  FOR_KINDS(name) {
    const int64_t first = launches_for_large(RHO_DEVICE_AUTO, *name, RHO_DEVICE_CUDA),
                  second = launches_for_large(RHO_DEVICE_AUTO, *name, RHO_DEVICE_CUDA),
                  insisting = launches_for_large(RHO_DEVICE_CUDA, *name, RHO_DEVICE_CUDA);
    assert_for(job_named(*name),
               2 * first > 3 * second && 4 * second < 5 * insisting && second > 0);
  }
}

static void auto_does_not_take_a_device_that_is_slower(void **state) {
  (void)state;
  device_time = 0.9;
  FOR_KINDS(name) {
    assert_for(job_named(*name), launches_for_large(RHO_DEVICE_AUTO, *name, RHO_DEVICE_CPU) > 0);
    assert_int_equal(launches_for_large(RHO_DEVICE_AUTO, *name, RHO_DEVICE_CPU), 0);
  }
}

static void the_pool_keeps_its_memory_and_a_device_may_lack_pools(void **state) {
  (void)state;
  assert_runs_on(context_for(RHO_DEVICE_CUDA), job_named("SPH"), RHO_DEVICE_CUDA, NULL);
  assert_true(stand_in_device.release_threshold == UINT64_MAX);
  stand_in_device.lacks_pools = true;
  assert_runs_on(context_for(RHO_DEVICE_CUDA), job_named("SPH"), RHO_DEVICE_CUDA, NULL);
  stand_in_device.lacks_pools = false;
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
  stand_in_device.counts = (stand_in_counts){0};
  assert_for(chosen, run_repeated_job(context, chosen, copies, digest) == RHO_OK);
  return stand_in_device.counts.launches;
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

static void a_job_that_is_mostly_handed_back_says_so(void **state) {
  (void)state;
  const int64_t usual = stand_in_device.capacity;
  stand_in_device.capacity = 1 << 16;
  assert_runs_on(context_for(RHO_DEVICE_CUDA), job_named("SPH"), RHO_DEVICE_CUDA,
                 "Over a quarter of the particles were left to the CPU");
  stand_in_device.capacity = usual;
}

static void assert_fails_or_retreats(const job *chosen, int64_t *until_failure, int64_t count,
                                     const char *error) {
  rho_context *context = context_for(RHO_DEVICE_CUDA);
  double digest;
  *until_failure = count;
  assert_for(chosen, run_job(context, chosen, &digest) == RHO_ERROR_DEVICE);
  assert_for(chosen, strstr(context->error, error));
  double expected_digest;
  assert_ok(context, run_repeated_job(context = context_for(RHO_DEVICE_CPU), chosen,
                                      copies_of(chosen), &expected_digest));
  *until_failure = count;
  assert_ok(context, run_repeated_job(context = context_for(RHO_DEVICE_AUTO), chosen,
                                      copies_of(chosen), &digest));
  assert_for(chosen, digest == expected_digest && stand_in_device.bytes_held == 0);
  /* The clustering's later calls wipe the warning. */
  assert_for(chosen, strstr(chosen->name, "clusters") || strstr(context->warnings, "CUDA failed"));
  assert_for(chosen, rho_context_device_used(context) == RHO_DEVICE_CPU);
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
    context->device_rank = rank;
    context->device_ranks = 4;
    assert_runs_on(context, job_named("CIC"), RHO_DEVICE_CUDA, NULL);
    assert_int_equal(stand_in_device.last_device, rank % 2);
  }
  stand_in_device.devices = 1;
}

static void auto_does_not_trust_a_device_that_is_wrong(void **state) {
  (void)state;
  for (int call = 0; call < 2; call++) {
    stand_in_device.spoils_results = call == 0;
    assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("SPH"), RHO_DEVICE_CPU,
                   "failed a comparison");
    assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("sampling in 3D"), RHO_DEVICE_CPU,
                   "failed a comparison");
  }
}

static void a_trial_without_memory_is_made_again(void **state) {
  (void)state;
  stand_in_device.allocations_until_failure = 1;
  assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("SPH"), RHO_DEVICE_CPU,
                 "CUDA failed while allocating: out of memory. The CPU is used instead.");
  assert_runs_on(context_for(RHO_DEVICE_AUTO), job_named("SPH"), RHO_DEVICE_CUDA, NULL);
}

/* Trials are made once in a process, so a device that fails them needs a process of its own. */
int main(int count, char **arguments) {
  FOR_JOBS(each)
    run_job(context_for(RHO_DEVICE_CPU), each, &expected[each - JOBS]);
  const struct CMUnitTest sound[] =
      {cmocka_unit_test(without_a_device_auto_is_quiet_and_cuda_is_an_error),
       cmocka_unit_test(an_old_driver_is_named),
       cmocka_unit_test(a_device_that_the_build_lacks_is_named_and_others_are_used),
       cmocka_unit_test(the_caller_keeps_its_device),
       cmocka_unit_test(auto_does_not_wake_cuda_for_a_small_job),
       cmocka_unit_test(auto_tries_each_kind_once_and_then_uses_the_device),
       cmocka_unit_test(the_pool_keeps_its_memory_and_a_device_may_lack_pools),
       cmocka_unit_test(an_option_without_a_device_path_says_so),
       cmocka_unit_test(many_members_get_the_processors_scores),
       cmocka_unit_test(a_small_device_works_in_batches),
       cmocka_unit_test(a_job_that_is_mostly_handed_back_says_so),
       cmocka_unit_test(a_failed_allocation_or_launch_is_an_error_or_a_retreat),
       cmocka_unit_test(ranks_on_a_node_share_out_its_devices)},
                          slower[] = {cmocka_unit_test(auto_does_not_take_a_device_that_is_slower)},
                          busy[] = {cmocka_unit_test(a_trial_without_memory_is_made_again)},
                          wrong[] = {cmocka_unit_test(auto_does_not_trust_a_device_that_is_wrong)};
  return count == 1                           ? cmocka_run_group_tests(sound, NULL, NULL)
         : strcmp(arguments[1], "busy") == 0  ? cmocka_run_group_tests(busy, NULL, NULL)
         : strcmp(arguments[1], "wrong") == 0 ? cmocka_run_group_tests(wrong, NULL, NULL)
                                              : cmocka_run_group_tests(slower, NULL, NULL);
}
