#include "poisson/sorted.h"

enum { MERGED_PER_TASK = 1 << 15 };

rho_status rho_sorted_allocate(rho_context *context, int columns, int64_t count, rho_sorted *set) {
  *set = (rho_sorted){count};
  for (int column = 0; column < columns; column++)
    RHO_NEW(context, set->columns[column], count + RHO_END_KEYS);
  for (int i = 0; i < RHO_END_KEYS; i++)
    set->columns[0][count + i] = INFINITY;
  return RHO_OK;
}

void rho_sorted_release(rho_context *context, rho_sorted *set) {
  for (int column = 0; column < RHO_MOST_COLUMNS; column++)
    rho_release(context, set->columns[column]);
  *set = (rho_sorted){0};
}

typedef struct merging {
  int columns;
  const rho_sorted *first, *second;
  rho_sorted both;
} merging;

/* How many of the merged set's first `count` come from the first set, which wins ties. */
static int64_t share_of_first(const merging *job, int64_t count) {
  int64_t low = rho_max_index(count - job->second->count, 0),
          high = rho_min_index(count, job->first->count);
  while (low < high) {
    const int64_t middle = (low + high) / 2;
    if (job->first->columns[0][middle] <= job->second->columns[0][count - middle - 1])
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static rho_status merge_part(void *data, int64_t task, int thread) {
  (void)thread;
  const merging *job = data;
  const int64_t start = task * MERGED_PER_TASK, first = share_of_first(job, start),
                count = rho_min_index(MERGED_PER_TASK, job->both.count - start);
  uint8_t sides[MERGED_PER_TASK];
  const double *a = job->first->columns[0] + first, *b = job->second->columns[0] + (start - first);
  for (int64_t i = 0, taken = 0; i < count; taken += sides[i++])
    sides[i] = b[taken] < a[i - taken];
  for (int column = 0; column < job->columns; column++) {
    const double *from[2] = {job->first->columns[column] + first,
                             job->second->columns[column] + (start - first)};
    double *to = job->both.columns[column] + start;
    for (int64_t i = 0, taken = 0; i < count; taken += sides[i++])
      to[i] = from[sides[i]][sides[i] ? taken : i - taken];
  }
  return RHO_OK;
}

rho_status rho_sorted_merge(rho_context *context, int columns, rho_sorted *set, rho_sorted *more) {
  merging job = {columns, set, more};
  if (set->count == 0 || more->count == 0) {
    job.both = set->count ? *set : *more;
    rho_sorted_release(context, set->count ? more : set);
  } else {
    RHO_TRY(rho_sorted_allocate(context, columns, set->count + more->count, &job.both));
    RHO_TRY(
        rho_run_tasks(context, rho_divide_up(job.both.count, MERGED_PER_TASK), merge_part, &job));
    rho_sorted_release(context, set);
    rho_sorted_release(context, more);
  }
  *more = (rho_sorted){0};
  *set = job.both;
  return RHO_OK;
}
