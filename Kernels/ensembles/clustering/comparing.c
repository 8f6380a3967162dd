/* The distances between all pairs of members' fields. */
#include "base/tasks.h"
#include "ensembles/clustering/member_fields.h"

/* While they are this small in all, each thread has a matrix of its own and takes whole places.
 * Otherwise it takes a band of the one matrix. */
static const double SMALL_MATRICES = 1 << 23;

typedef struct comparing {
  rho_context *context;
  const rho_member_fields *fields;
  int64_t members;
  double *matrices, *absent; /* the second for each thread */
} comparing;

static void compare(const comparing *job, int64_t place, rho_range rows, int thread,
                    double *matrix) {
  const int64_t *starts = job->fields->starts + place;
  RHO_SELECT(job->context, rho_add_distances)
  (job->fields->bricks + starts[0], starts[1] - starts[0], job->members, rows,
   job->absent + thread * job->members, matrix);
}

static rho_status compare_at_place(void *data, int64_t place, int thread) {
  const comparing *job = data;
  compare(job, place, (rho_range){0, job->members}, thread,
          job->matrices + thread * job->members * job->members);
  return RHO_OK;
}

/* The last rows are the longest, and so come first. */
static rho_status compare_in_band(void *data, int64_t band, int thread) {
  const comparing *job = data;
  const int64_t end = job->members - band * RHO_CACHED_BRICKS;
  for (int64_t place = 0; place < rho_place_count(job->fields); place++) {
    compare(job, place, (rho_range){end - RHO_CACHED_BRICKS, end}, thread, job->matrices);
    RHO_TRY(rho_poll(job->context));
  }
  return RHO_OK;
}

/* Collective: gives a matrix whose sum with its transpose has the squared distances. */
static rho_status compare_members(rho_context *context, const rho_member_fields *fields,
                                  int64_t members, double **matrix) {
  const int64_t size = members * members;
  const bool are_small = 8.0 * (double)size * context->threads <= SMALL_MATRICES;
  comparing job = {context, fields, members};
  RHO_NEW(context, job.matrices, (are_small ? context->threads : 1) * size);
  RHO_NEW(context, job.absent, context->threads * members);
  for (int64_t i = 0; i < context->threads * members; i++)
    job.absent[i] = 1;
  *matrix = job.matrices;
  if (are_small) {
    RHO_TRY(rho_run_tasks(context, rho_place_count(job.fields), compare_at_place, &job));
    return rho_sum_over_threads(context, *matrix, size);
  }
  RHO_TRY(rho_run_tasks(context, rho_divide_up(members, RHO_CACHED_BRICKS), compare_in_band, &job));
  return rho_reduce(context, RHO_SUM, *matrix, size);
}

rho_status rho_compare_members(rho_context *context, const rho_member_fields *fields,
                               int64_t members, double **matrix) {
  RHO_TRY(compare_members(context, fields, members, matrix));
  double *squared = *matrix;
  /* Rounding to floats, which the bricks are, keeps the order of the sums from breaking ties. */
  for (int64_t i = 0; i < members; i++)
    for (int64_t j = 0; j < i; j++)
      squared[i * members + j] = squared[j * members + i] =
          (float)(squared[i * members + j] + squared[j * members + i]);
  return RHO_OK;
}
