/* One small job for each public call and each of its paths, for tests that hold for all. */
#ifndef RHO_TESTING_JOBS_H
#define RHO_TESTING_JOBS_H

#include "rho/particles.h"
#include "rho/surfaces.h"

#include "base/errors.h"
#include "geometry/box.h"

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

enum { JOB_COUNT = 54, CLOUD_SIZE = 120, MOST_COPIES = 500 };

typedef enum job_place { ON_HOST, ON_DEVICE, SAYS_NO_DEVICE } job_place;
typedef enum job_view { VOLUME, FINE_VOLUME, SLAB, OBLIQUE } job_view;

struct job_input;

typedef struct job {
  const char *name;
  rho_status (*run)(const struct job_input *input, const struct job *settings);
  job_place place; /* if there is a device */
  /* The settings, of which each kind of job reads its own: */
  job_view view;
  rho_density_options density;
  rho_surface_options surfaces;
  int dimension;
  double radius;
  bool has_radii, has_curves;
  /* How often its input must be repeated to outgrow the device's fixed needs; 0 is once. */
  int copies_for_batches;
} job;

extern const job JOBS[JOB_COUNT];

#define FOR_JOBS(each) for (const job *(each) = JOBS; (each) < JOBS + JOB_COUNT; (each)++)

const job *job_named(const char *name);

/* Each rank gives its share. The digest is a weighted sum over all arrays of the result, of which
 * the ranks' parts add up to the whole. A NaN anywhere makes it NaN. */
rho_status run_job(rho_context *context, const job *chosen, double *digest);

/* The same with every particle and triangle `copies` times. */
rho_status run_repeated_job(rho_context *context, const job *chosen, int copies, double *digest);

#define assert_for(chosen, condition)                                                              \
  do {                                                                                             \
    if (!(condition))                                                                              \
      fail_msg("%s: not %s", (chosen)->name, #condition);                                          \
  } while (0)

/* [CLOUD_SIZE][3] in the unit box, half of them in a clump. */
const double *cloud(void);

rho_particles particles_at(const double *positions, int64_t count);

rho_grid unit_grid(int64_t x, int64_t y, int64_t z);

double relative_l1(const double *found, const double *expected, int64_t count);

/* These suites take a context as their state. */
int test_particles(rho_context *context);
int test_deposits(rho_context *context);
int test_streams(rho_context *context);
int test_surfaces(rho_context *context);
int test_poisson(rho_context *context);
int test_large_jobs(rho_context *context);
int test_failures(rho_context *context);
int test_tasks(rho_context *context);

int test_memory(void);

#endif
