/* Runs the one suite on the back end that is named: an instruction set, or cuda. */
#include "jobs.h"

#include <stdio.h>
#include <string.h>

enum { SKIPPED = 77 };

int main(int count, char **arguments) {
  const char *name = count > 1 ? arguments[1] : "portable";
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
    result = test_particles(context) + test_deposits(context) + test_surfaces(context) +
                 test_poisson(context) +
                 (strcmp(name, "portable") == 0 ? test_failures(context) + test_streams(context) +
                                                      test_tasks(context) + test_memory()
                                                : 0) >
             0;
  rho_context_free(context);
  return result;
}
