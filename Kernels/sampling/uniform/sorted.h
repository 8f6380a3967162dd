/* Points or darts in the order of their buckets' keys. */
#ifndef RHO_SAMPLING_SORTED_H
#define RHO_SAMPLING_SORTED_H

#include "rho/poisson.h"

#include "base/numbers.h"
#include "base/variants.h"

/* Column 0 is the keys, then come the coordinates and then a dart's arrival or a point's time. */
enum { RHO_MOST_COLUMNS = RHO_MOST_AXES + 2, RHO_END_KEYS = 16 /* are infinite */ };

typedef struct rho_sorted {
  int64_t count;
  double *columns[RHO_MOST_COLUMNS];
} rho_sorted;

rho_status rho_sorted_allocate(rho_context *context, int columns, int64_t count, rho_sorted *set);
void rho_sorted_release(rho_context *context, rho_sorted *set);

/* Moves `more` into `set`. */
rho_status rho_sorted_merge(rho_context *context, int columns, rho_sorted *set, rho_sorted *more);

/* Its tasks. */
enum { RHO_MERGED_PER_TASK = 1 << 15 };
typedef struct rho_merging {
  int columns;
  const rho_sorted *first, *second;
  rho_sorted both;
} rho_merging;
typedef rho_status rho_merge_function(void *merging, int64_t task, int thread);
RHO_DECLARE_VARIANTS(rho_merge_function, rho_merge_part);

/* The first of keys[low] up to keys[high] that is not below `key`, or `high`. */
RHO_INLINE int64_t rho_first_key(const double *keys, int64_t low, int64_t high, double key) {
  for (int64_t count = high - low; count > 0; count /= 2)
    low += keys[low + count / 2] < key ? (count + 1) / 2 : 0;
  return low;
}

#endif
