/* Every member gets its share of the probes, so that no member counts more than it should. */
#include "base/memory.h"
#include "ensembles/bandwidth/lscv.h"
#include "ensembles/bandwidth/piercing.h"
#include "parallel/communication.h"

#include <stdlib.h>

/* The probes' sampling error is about 1 / sqrt(PROBES). Their level only keys the random shift. */
enum { PROBES = 4096, FEWEST_CANDIDATES = 24, PROBE_LEVEL = 1000 };

static int compare_probes(const void *first, const void *second) {
  const rho_probe *a = first, *b = second;
  if (a->member != b->member)
    return a->member < b->member ? -1 : 1;
  if (a->priority != b->priority)
    return a->priority < b->priority ? -1 : 1;
  const double order = a->x[0] - b->x[0] + a->x[1] - b->x[1] + a->x[2] - b->x[2];
  return (order > 0) - (order < 0);
}

/* A member that is due less than one probe gets one by chance, or no lines at all. */
static rho_lines lines_of(const rho_triangles *triangles, int64_t member) {
  const double due = PROBES * triangles->shares[member];
  /* Lines along the nearest axis meet 0.83 of a surface's area, on average over its directions. */
  double chance[2];
  rho_random_pair(1, (uint64_t)member, 0, chance);
  const double room = 0.83 * triangles->areas[member] / rho_max(due, FEWEST_CANDIDATES);
  return rho_lines_for(member, PROBE_LEVEL,
                       chance[0] >= due          ? INFINITY
                       : triangles->are_segments ? room
                                                 : sqrt(room));
}

static rho_status gather_candidates(rho_context *context, const rho_triangles *triangles,
                                    rho_message_buffer *all) {
  RHO_LIST(rho_probe) own = {0};
  rho_lines *lines;
  RHO_NEW(context, lines, triangles->members);
  for (int64_t member = 0; member < triangles->members; member++)
    lines[member] = lines_of(triangles, member);
  for (int64_t i = 0; i < triangles->count; i++) {
    const int64_t member = triangles->items[i].member;
    const rho_target target = rho_target_of(&triangles->items[i]);
    for (rho_piercing walk = rho_pierce(&target, &lines[member], target.low, target.high);
         rho_next_piercing(&walk);) {
      const uint64_t line =
          (uint64_t)walk.row << 34 ^ (uint64_t)walk.column << 2 ^ (uint64_t)target.axes[2];
      RHO_PUSH(context, own,
               (rho_probe){{walk.point[0], walk.point[1], walk.point[2]},
                           rho_piercing_mass(&target, &lines[member]),
                           member,
                           rho_random_words(2, (uint64_t)member, line).v[0]});
    }
  }
  return rho_gather(context, sizeof *own.items, own.items, own.count, all);
}

rho_status rho_choose_probes(rho_context *context, const rho_triangles *triangles,
                             rho_probe **probes, int64_t *count) {
  rho_message_buffer all;
  RHO_TRY(gather_candidates(context, triangles, &all));
  rho_probe *items = *probes = all.items;
  qsort(items, (size_t)all.count, sizeof *items, compare_probes);
  double total = 0;
  *count = 0;
  for (int64_t first = 0, end = 0; first < all.count; first = end) {
    while (end < all.count && items[end].member == items[first].member)
      end++;
    const double due = rho_max(PROBES * triangles->shares[items[first].member], 1);
    const int64_t kept = due > FEWEST_CANDIDATES
                             ? end - first
                             : rho_min_index(end - first, rho_ceil_index(due - 1e-6));
    double mass = 0;
    for (int64_t i = first; i < first + kept; i++)
      mass += items[i].mass;
    for (int64_t i = first; i < first + kept; i++) {
      items[i].mass *= due / mass;
      items[(*count)++] = items[i];
    }
    total += due;
  }
  for (int64_t i = 0; i < *count; i++)
    items[i].mass /= total;
  return RHO_OK;
}
