/* A stable sort of numbered keys. */
#ifndef RHO_BASE_SORT_H
#define RHO_BASE_SORT_H

#include "base/memory.h"

typedef struct rho_entry {
  uint64_t key;
  int64_t value;
} rho_entry;
typedef RHO_LIST(rho_entry) rho_entries;

/* Its time follows the count, and the bytes in which the keys differ. Safe on any thread. */
rho_status rho_sort(rho_context *context, rho_entries *entries);

/* Lists where each run of one key starts, and then the count. */
rho_status rho_find_runs(rho_context *context, const rho_entries *entries, rho_indices *starts);

#endif
