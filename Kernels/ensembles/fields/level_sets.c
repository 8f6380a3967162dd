#include "ensembles/fields/level_sets.h"

#include "base/tasks.h"
#include "parallel/communication.h"

#include <inttypes.h>

enum { WORDS_PER_TASK = 1024 };

/* NetCDF's usual fill values are 1e20 and 1e37. Data that large has an isovalue to match. */
static const double LEAST_FILL_VALUE = 9.9e19, FILL_OVER_LEVEL = 1e8;

typedef struct reading {
  rho_context *context;
  const rho_level_sets *sets;
  int64_t member;
  rho_array values;
  double level, huge;
  double *fills; /* [threads] */
} reading;

static rho_status read_part(void *data, int64_t task, int thread) {
  const reading *job = data;
  const int64_t first = 64 * task * WORDS_PER_TASK,
                end = rho_min_index(first + 64 * (int64_t)WORDS_PER_TASK, job->sets->points),
                words = (end - first) / 64;
  uint64_t *above = job->sets->above + job->member * job->sets->words,
           *missing = job->sets->missing + job->member * job->sets->words;
  const rho_array part = {rho_array_address(&job->values, first), job->values.type, 1};
  const bool are_usual = RHO_SELECT(job->context, rho_pack_above)(&part, words, job->level,
                                                                  job->huge, above + first / 64);
  double fills = 0;
  for (int64_t i = are_usual ? first + 64 * words : first; i < end; i++) {
    const double value = rho_array_at(&job->values, i);
    above[i >> 6] |= (uint64_t)(value > job->level) << (i & 63);
    if (isnan(value))
      missing[i >> 6] |= 1ULL << (i & 63);
    fills += isfinite(value) && fabs(value) >= job->huge;
  }
  job->fills[thread] += fills;
  return RHO_OK;
}

rho_status rho_level_sets_read(rho_context *context, const rho_field_members *members,
                               const rho_box *box, rho_level_sets *sets) {
  const int64_t count = members->ensemble->member_count, points = (int64_t)rho_box_volume(box);
  *sets =
      (rho_level_sets){count, points, RHO_BLOCK_WORDS * rho_divide_up(points, RHO_BLOCK_POINTS)};
  RHO_TRY(rho_require_memory(context, 16 * (double)count * (double)sets->words,
                             "The contours of %" PRId64 " members", count));
  RHO_NEW(context, sets->above, count * sets->words);
  RHO_NEW(context, sets->missing, count * sets->words);
  reading job = {
      context, sets,
      .huge = rho_max(LEAST_FILL_VALUE, FILL_OVER_LEVEL * fabs(members->ensemble->isovalue))};
  RHO_NEW(context, job.fills, context->threads);
  for (; job.member < count; job.member++) {
    double *copy;
    job.level = members->levels[job.member];
    RHO_TRY(rho_member_values(context, members, job.member, box, &job.values, &copy));
    rho_stage(context, 0.8 * (double)(job.member + 1) / (double)count);
    RHO_TRY(rho_run_tasks(context, rho_divide_up(points, 64 * (int64_t)WORDS_PER_TASK), read_part,
                          &job));
    rho_release(context, copy);
  }
  RHO_TRY(rho_sum_over_threads(context, job.fills, 1));
  if (job.fills[0] > 0)
    rho_warn(context,
             "The members have values of 1e20 or more, which are taken as they are. If they "
             "mark missing data, make them NaN, as the NetCDF reader's Replace Fill Value With Nan "
             "does.");
  return RHO_OK;
}
