#include "jobs.h"

#include "base/call.h"
#include "base/sort.h"
#include "base/tasks.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static rho_status fail_in_silence(void *data, int64_t task, int thread) {
  (void)data, (void)thread;
  return task == 5 ? RHO_ERROR_INTERNAL : RHO_OK;
}

static void a_status_that_a_task_only_returns_fails_the_call(void **state) {
  rho_begin(*state);
  assert_int_equal(rho_run_tasks(*state, 9, fail_in_silence, NULL), RHO_ERROR_INTERNAL);
  assert_int_equal(rho_end(*state), RHO_ERROR_INTERNAL);
  assert_string_not_equal(rho_context_error(*state), "");
}

static rho_status warn(void *context, int64_t task, int thread) {
  (void)thread;
  rho_warn(context, "%03d", (int)task);
  return RHO_OK;
}

static void threads_lose_no_warning(void **state) {
  enum { WARNINGS = 1000 };
  for (int repeat = 0; repeat < 50; repeat++) {
    rho_begin(*state);
    rho_run_tasks(*state, WARNINGS, warn, *state);
    assert_ok(*state, rho_end(*state));
    assert_int_equal(strlen(rho_context_warnings(*state)), 4 * WARNINGS - 1);
  }
}

static void test_builds_have_assertions(void **state) {
  const pid_t child = fork();
  if (child == 0) {
    close(STDERR_FILENO);
    signal(SIGABRT, SIG_DFL);
    rho_find_runs(*state, &(rho_entries){(rho_entry[]){{2}, {1}}, 2}, &(rho_indices){0});
    _exit(0);
  }
  int status;
  waitpid(child, &status, 0);
  assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
}

int test_tasks(rho_context *context) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(a_status_that_a_task_only_returns_fails_the_call, context),
      cmocka_unit_test_prestate(threads_lose_no_warning, context),
      cmocka_unit_test_prestate(test_builds_have_assertions, context)};
  return cmocka_run_group_tests_name("tasks", tests, NULL, NULL);
}
