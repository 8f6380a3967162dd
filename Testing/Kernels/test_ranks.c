#include "jobs.h"

#include "rho/mpi.h"

#include "base/call.h"
#include "parallel/communication.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_RANKS = 64 };

static void assert_all_say_the_same(const rho_context *context) {
  char first[RHO_TEXT_SIZE];
  memcpy(first, context->error, sizeof first);
  MPI_Bcast(first, sizeof first, MPI_CHAR, 0, MPI_COMM_WORLD);
  assert_string_equal(context->error, first);
}

static void assert_serial_results(rho_context *context) {
  rho_context *alone = rho_context_create();
  FOR_JOBS(each) {
    double found, expected;
    assert_ok(context, run_job(context, each, &found));
    assert_ok(alone, run_job(alone, each, &expected));
    MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    /* The members' fields end where their parts get small, which a device adds up first. */
    const bool is_cut_apart =
        strstr(each->name, "clusters") && rho_context_device_used(context) == RHO_DEVICE_CUDA;
    const bool is_slab = each->view == SLAB && rho_context_device_used(context) == RHO_DEVICE_CUDA;
    assert_for(each, fabs(found - expected) < (is_slab        ? 1e-3
                                               : is_cut_apart ? 1e-4
                                                              : 1e-6) *
                                                  expected);
  }
  rho_context_free(alone);
}

static void long_messages_go_in_parts(void **state) {
  rho_context *context = *state;
  const int64_t usual = context->message_limit;
  context->message_limit = 200;
  assert_serial_results(context);
  context->message_limit = usual;
}

/* Each rank sends `(rank + other) % 3 + 1` numbers to the `reach` ranks after it. Returns the
 * messages that this took. */
static int64_t exchange_with_next(rho_context *context, int reach) {
  const int own = context->rank, ranks = context->ranks;
  int64_t first[MOST_RANKS + 1] = {0};
  int32_t items[3 * MOST_RANKS];
  for (int other = 0; other < ranks; other++) {
    first[other + 1] = first[other];
    for (int i = 0; (other - own + ranks - 1) % ranks < reach && i <= (own + other) % 3; i++)
      items[first[other + 1]++] = 1000 * own + 10 * other + i;
  }
  rho_message_buffer received;
  rho_begin(context);
  assert_ok(context, rho_exchange(context, sizeof *items,
                                  &(rho_message_buffer){items, first[ranks], first}, &received));
  int64_t count = 0;
  for (int other = 0; other < ranks; other++) {
    for (int i = 0; (own - other + ranks - 1) % ranks < reach && i <= (own + other) % 3; i++)
      assert_int_equal(((int32_t *)received.items)[count++], 1000 * other + 10 * own + i);
    assert_int_equal(received.first[other + 1], count);
  }
  assert_ok(context, rho_end(context));
  return rho_context_statistics(context).messages_sent;
}

static void messages_go_only_to_ranks_that_get_items(void **state) {
  rho_context *context = *state;
  for (int reach = 0; reach < context->ranks; reach++) /* a count, and the items */
    assert_int_equal(exchange_with_next(context, reach), 2 * reach);
}

static void many_short_messages_are_relayed(void **state) {
  rho_context *context = *state;
  if (context->ranks < 6)
    skip();
  const int usual = context->relay_radix;
  context->relay_radix = 2;
  assert_int_equal(exchange_with_next(context, context->ranks),
                   2 * (int64_t)ceil(log2(context->ranks)));
  assert_serial_results(context);
  context->relay_radix = usual;
}

static void a_job_without_particles_sends_no_message(void **state) {
  rho_context *context = *state;
  rho_grid grid = unit_grid(8, 8, context->ranks);
  grid.use_extent = true;
  memcpy(grid.extent, (int64_t[]){0, 7, 0, 7, context->rank, context->rank}, sizeof grid.extent);
  const rho_particles none = rho_particles_defaults();
  for (rho_estimator estimator = 0; rho_estimator_name(estimator); estimator++) {
    rho_density_options options = rho_density_defaults();
    options.estimator = estimator;
    rho_density density;
    assert_ok(context, rho_particle_density(context, &none, &grid, &options, &density));
    assert_int_equal(rho_context_statistics(context).messages_sent, 0);
    rho_density_free(&density);
  }
}

/* A rank that is on its own may use all cores that it started with, however OpenMP binds threads.
 */
static void binding_threads_does_not_lose_them(void **state) {
  (void)state;
  rho_context *alone = rho_context_create();
  assert_ok(alone, rho_context_set_communicator(alone, MPI_COMM_SELF));
  assert_int_equal(rho_context_threads(alone), omp_get_max_threads());
  rho_context_free(alone);
}

static void a_failed_allocation_on_one_rank_ends_the_call_on_all(void **state) {
  rho_context *context = *state;
  FOR_JOBS(each) {
    rho_status status = RHO_ERROR_MEMORY;
    for (int64_t allocation = 1; status != RHO_OK; allocation += 1 + allocation / 12) {
      double digest;
      context->allocations_until_failure =
          context->rank == (each - JOBS) % context->ranks ? allocation : 0;
      status = run_job(context, each, &digest);
      assert_true(status == RHO_ERROR_MEMORY || (status == RHO_OK && allocation > 1));
      assert_all_say_the_same(context);
    }
    context->allocations_until_failure = 0;
  }
}

static void every_rank_hears_the_warnings_of_all(void **state) {
  rho_context *context = *state;
  rho_begin(context);
  if (context->rank > 0)
    rho_warn(context, "All but the first say this.");
  if (context->rank == context->ranks - 1)
    rho_warn(context, "The last says this.");
  assert_ok(context, rho_end(context));
  assert_string_equal(rho_context_warnings(context),
                      "All but the first say this.\nThe last says this.");
}

static void assert_device_peers(rho_context *context, int rank, int ranks) {
  assert_ok(context, rho_context_set_communicator(context, MPI_COMM_WORLD));
  assert_int_equal(context->device_rank, rank);
  assert_int_equal(context->device_ranks, ranks);
}

/* A scheduler names each task's devices, or hides the others and calls each one's number 0. */
static void only_ranks_that_see_the_same_devices_share_them(void **state) {
  const rho_context *world = *state;
  rho_context *context = rho_context_create();
  char root[] = "/tmp/rho-devices-XXXXXX", folder[64], file[96];
  context->system_root = mkdtemp(root);
  setenv("CUDA_VISIBLE_DEVICES", world->rank == 0 ? "1" : "0", 1);
  assert_device_peers(context, world->rank - (world->rank > 0),
                      world->rank == 0 ? 1 : world->ranks - 1);
  setenv("CUDA_VISIBLE_DEVICES", "0", 1);
  assert_device_peers(context, world->rank, world->ranks);
  snprintf(folder, sizeof folder, "%s/dev", root);
  snprintf(file, sizeof file, "%s/nvidia%d", folder, world->rank);
  assert_true(mkdir(folder, 0700) == 0 && mkdir(file, 0700) == 0);
  assert_device_peers(context, 0, 1);
  assert_true(rmdir(file) == 0 && rmdir(folder) == 0 && rmdir(root) == 0);
  rho_context_free(context);
}

static bool refuse_on_the_last_rank(double fraction, void *user) {
  const rho_context *context = user;
  return fraction < 0 || context->rank < context->ranks - 1;
}

static void a_cancel_on_one_rank_ends_the_call_on_all(void **state) {
  double digest;
  rho_context_set_progress(*state, refuse_on_the_last_rank, *state);
  FOR_JOBS(each) {
    assert_int_equal(run_job(*state, each, &digest), RHO_CANCELLED);
    assert_all_say_the_same(*state);
  }
}

/* An argument is a pattern for the tests to run. With a second, all ranks but the first use CUDA.
 */
int main(int count, char **arguments) {
  if (count > 1)
    cmocka_set_test_filter(arguments[1]);
  MPI_Init(NULL, NULL);
  rho_context *context = rho_context_create();
  rho_context_set_communicator(context, MPI_COMM_WORLD);
  if (count > 2 && context->rank > 0)
    context->device_wanted = RHO_DEVICE_CUDA;
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(long_messages_go_in_parts, context),
      cmocka_unit_test_prestate(messages_go_only_to_ranks_that_get_items, context),
      cmocka_unit_test_prestate(many_short_messages_are_relayed, context),
      cmocka_unit_test_prestate(a_job_without_particles_sends_no_message, context),
      cmocka_unit_test(binding_threads_does_not_lose_them),
      cmocka_unit_test_prestate(every_rank_hears_the_warnings_of_all, context),
      cmocka_unit_test_prestate(only_ranks_that_see_the_same_devices_share_them, context),
      cmocka_unit_test_prestate(a_failed_allocation_on_one_rank_ends_the_call_on_all, context),
      cmocka_unit_test_prestate(a_cancel_on_one_rank_ends_the_call_on_all, context)};
  const int failures = cmocka_run_group_tests_name("ranks", tests, NULL, NULL);
  rho_context_free(context);
  MPI_Finalize();
  return failures;
}
