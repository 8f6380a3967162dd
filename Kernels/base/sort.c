#include "base/sort.h"

#include "base/invariants.h"
#include "base/tasks.h"

rho_status rho_sort(rho_context *context, rho_entries *entries) {
  uint64_t differing = 0;
  for (int64_t i = 0; i < entries->count; i++)
    differing |= entries->items[i].key ^ entries->items[0].key;
  rho_entry *from = entries->items, *to;
  RHO_NEW(context, to, entries->count);
  while (differing) {
    const int shift = __builtin_ctzll(differing);
    differing &= ~(UINT64_C(255) << shift);
    int64_t places[257] = {0};
    for (int64_t i = 0; i < entries->count; i++)
      places[(from[i].key >> shift & 255) + 1]++;
    for (int digit = 1; digit < 256; digit++)
      places[digit] += places[digit - 1];
    for (int64_t i = 0; i < entries->count; i++)
      to[places[from[i].key >> shift & 255]++] = from[i];
    entries->items = to;
    entries->capacity = entries->count;
    to = from;
    from = entries->items;
    RHO_TRY(rho_poll(context));
  }
  RHO_ASSERT_EACH(i, 1, entries->count, entries->items[i - 1].key <= entries->items[i].key);
  rho_release(context, to);
  return RHO_OK;
}

rho_status rho_find_runs(rho_context *context, const rho_entries *entries, rho_indices *starts) {
  RHO_ASSERT_EACH(i, 1, entries->count, entries->items[i - 1].key <= entries->items[i].key);
  starts->count = 0;
  for (int64_t i = 0; i < entries->count; i++)
    if (i == 0 || entries->items[i].key != entries->items[i - 1].key)
      RHO_PUSH(context, *starts, i);
  RHO_RESERVE(context, *starts, starts->count + 1);
  starts->items[starts->count] = entries->count;
  return RHO_OK;
}
