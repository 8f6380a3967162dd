#include "sampling/uniform/sorted.h"

#include "base/invariants.h"
#include "base/memory.h"
#include "base/tasks.h"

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

rho_status rho_sorted_merge(rho_context *context, int columns, rho_sorted *set, rho_sorted *more) {
  rho_merging job = {columns, set, more};
  if (set->count == 0 || more->count == 0) {
    job.both = set->count ? *set : *more;
    rho_sorted_release(context, set->count ? more : set);
  } else {
    RHO_TRY(rho_sorted_allocate(context, columns, set->count + more->count, &job.both));
    RHO_TRY(rho_run_tasks(context, rho_divide_up(job.both.count, RHO_MERGED_PER_TASK),
                          RHO_SELECT(context, rho_merge_part), &job));
    rho_sorted_release(context, set);
    rho_sorted_release(context, more);
  }
  RHO_ASSERT_EACH(i, 1, job.both.count, job.both.columns[0][i - 1] <= job.both.columns[0][i]);
  *more = (rho_sorted){0};
  *set = job.both;
  return RHO_OK;
}
