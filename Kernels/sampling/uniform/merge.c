/* Merges a part of two sorted sets, of which the second is likely the smaller. */
#include "base/simd.h"
#include "sampling/uniform/sorted.h"

/* How many of the merged set's first `count` come from the first set, which wins ties. */
static int64_t share_of_first(const rho_merging *job, int64_t count) {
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

rho_status RHO_VARIANT(rho_merge_part)(void *data, int64_t task, int thread) {
  (void)thread;
  const rho_merging *job = data;
  const rho_sorted first = *job->first, second = *job->second, both = job->both;
  const int columns = job->columns;
  const int64_t start = task * RHO_MERGED_PER_TASK,
                end = rho_min_index(start + RHO_MERGED_PER_TASK, both.count);
  int64_t a = share_of_first(job, start), b = start - a;
  /* Each step takes the first set's points up to the second's next, a vector at most, and then
   * that. */
  while (a + b + RHO_LANES < end) {
    const int run = RHO_LANES - __builtin_popcount(rho_less(rho_splat(second.columns[0][b]),
                                                            rho_load(first.columns[0] + a)));
    for (int column = 0; column < columns; column++) {
      rho_store(both.columns[column] + a + b, rho_load(first.columns[column] + a));
      both.columns[column][a + b + run] = second.columns[column][b];
    }
    a += run;
    b += run < RHO_LANES;
  }
  while (a + b < end) {
    const bool is_second = second.columns[0][b] < first.columns[0][a];
    for (int column = 0; column < columns; column++)
      both.columns[column][a + b] =
          is_second ? second.columns[column][b] : first.columns[column][a];
    a += !is_second;
    b += is_second;
  }
  return RHO_OK;
}
