#include "jobs.h"

#include "rho/mpi.h"

#include <string.h>

static void assert_all_say_the_same(const rho_context *context) {
  char first[RHO_TEXT_SIZE];
  memcpy(first, context->error, sizeof first);
  MPI_Bcast(first, sizeof first, MPI_CHAR, 0, MPI_COMM_WORLD);
  assert_string_equal(context->error, first);
}

static void long_messages_go_in_parts(void **state) {
  rho_context *context = *state, *alone = rho_context_create();
  const int64_t usual = context->message_limit;
  context->message_limit = 200;
  FOR_JOBS(each) {
    double found, expected;
    assert_ok(context, run_job(context, each, &found));
    assert_ok(alone, run_job(alone, each, &expected));
    MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    assert_for(each, fabs(found - expected) < 1e-6 * expected);
  }
  context->message_limit = usual;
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

int main(void) {
  MPI_Init(NULL, NULL);
  rho_context *context = rho_context_create();
  rho_context_set_communicator(context, MPI_COMM_WORLD);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(long_messages_go_in_parts, context),
      cmocka_unit_test_prestate(a_failed_allocation_on_one_rank_ends_the_call_on_all, context),
      cmocka_unit_test_prestate(a_cancel_on_one_rank_ends_the_call_on_all, context)};
  const int failures = cmocka_run_group_tests_name("ranks", tests, NULL, NULL);
  rho_context_free(context);
  MPI_Finalize();
  return failures;
}
