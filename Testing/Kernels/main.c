/* Runs the one suite on the back end that is named: an instruction set, or cuda. A second
 * argument is a pattern for the tests to run. */
#include "jobs.h"

#include <stdio.h>
#include <string.h>

enum { SKIPPED = 77 };

/* Returns the number of failures. */
static int run_suites(rho_context *context, bool is_cuda, bool is_portable) {
  int failures = test_particles(context) + test_deposits(context) + test_surfaces(context) +
                 test_poisson(context);
  if (is_cuda || is_portable)
    failures += test_streams(context);
  if (is_portable)
    failures += test_failures(context) + test_tasks(context) + test_memory();
  return is_cuda ? failures + test_large_jobs(context) : failures;
}

int main(int count, char **arguments) {
  const char *name = count > 1 ? arguments[1] : "portable";
  if (count > 2)
    cmocka_set_test_filter(arguments[2]);
  const bool is_cuda = strcmp(name, "cuda") == 0;
  rho_context *context = rho_context_create();
  double digest;
  rho_context_set_device(context, is_cuda ? RHO_DEVICE_CUDA : RHO_DEVICE_CPU);
  const rho_isa isa = strcmp(name, "avx512") == 0 ? RHO_ISA_AVX512
                      : strcmp(name, "avx2") == 0 ? RHO_ISA_AVX2
                                                  : RHO_ISA_PORTABLE;
  int result = SKIPPED;
  if (rho_context_set_isa(context, isa) != RHO_OK ||
      (run_job(context, job_named("CIC"), &digest) == RHO_ERROR_DEVICE &&
       strstr(rho_context_error(context), "none can be used")))
    printf("skipped: %s\n", rho_context_error(context));
  else
    result = run_suites(context, is_cuda, strcmp(name, "portable") == 0) > 0;
  rho_context_free(context);
  return result;
}
