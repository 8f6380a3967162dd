/* One small job for each public call and each of its paths, for tests that hold for all. */
#ifndef RHO_TESTING_JOBS_H
#define RHO_TESTING_JOBS_H

#include "rho/particles.h"
#include "rho/surfaces.h"

#include "core/box.h"
#include "core/context.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_near(found, expected, error)                                                        \
  do {                                                                                             \
    if (!(fabs((double)(found) - (double)(expected)) <= (error)))                                  \
      fail_msg("%s is %.15g, not %.15g", #found, (double)(found), (double)(expected));             \
  } while (0)

#define assert_ok(context, call)                                                                   \
  do {                                                                                             \
    if ((call) != RHO_OK)                                                                          \
      fail_msg("%s", rho_context_error(context));                                                  \
  } while (0)

enum { JOB_COUNT = 20, DEVICE_JOBS = 10 /* come first */, CLOUD_SIZE = 120 };

/* Each rank gives its share. The digest is a weighted sum over the result, of which the ranks'
 * parts add up to the whole. */
rho_status run_job(rho_context *context, int job, double *digest);

/* [CLOUD_SIZE][3] in the unit box, half of them in a clump. */
const double *cloud(void);

rho_particles particles_at(const double *positions, int64_t count);

rho_grid unit_grid(int64_t x, int64_t y, int64_t z);

/* These suites take a context as their state. */
int test_particles(rho_context *context);
int test_surfaces(rho_context *context);
int test_poisson(rho_context *context);
int test_failures(rho_context *context);

#endif
