/* The sanitizers' build finds whatever these leave behind. */
#include "jobs.h"

#include <string.h>

static void each_allocation_may_fail(void **state) {
  rho_context *context = *state;
  rho_context_set_threads(context, 1);
  FOR_JOBS(each) {
    double digest;
    for (int64_t allocation = 1; context->allocations_until_failure == 0; allocation++) {
      context->allocations_until_failure = allocation;
      const rho_status status = run_job(context, each, &digest);
      assert_int_equal(status, context->allocations_until_failure > 0 ? RHO_OK : RHO_ERROR_MEMORY);
      assert_true(status == RHO_OK || strstr(rho_context_error(context), "Out of memory"));
      assert_null(context->blocks);
    }
    context->allocations_until_failure = 0;
  }
  rho_context_set_threads(context, 0);
}

static bool refuse(double fraction, void *user) {
  (void)user;
  return fraction < 0;
}

static void every_job_can_be_cancelled(void **state) {
  double digest;
  rho_context_set_progress(*state, refuse, NULL);
  FOR_JOBS(each)
    assert_int_equal(run_job(*state, each, &digest), RHO_CANCELLED);
  rho_context_set_progress(*state, NULL, NULL);
}

int test_failures(rho_context *context) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(each_allocation_may_fail, context),
      cmocka_unit_test_prestate(every_job_can_be_cancelled, context)};
  return cmocka_run_group_tests_name("failures", tests, NULL, NULL);
}
