/* Ward's method by chains of nearest neighbours, after Muellner, "Modern hierarchical,
 * agglomerative clustering algorithms". A cluster lives on in the row of its last member. */
#include "base/invariants.h"
#include "base/tasks.h"
#include "ensembles/clustering/member_fields.h"

#include <inttypes.h>
#include <string.h>

/* The chain's previous link wins a tie, so that the chain ends. */
static int64_t nearest_to(const double *row, const int64_t *sizes, int64_t members, int64_t own,
                          int64_t previous) {
  int64_t nearest = previous;
  for (int64_t other = 0; other < members; other++)
    if (sizes[other] > 0 && other != own && (nearest < 0 || row[other] < row[nearest]))
      nearest = other;
  return nearest;
}

static void merge_rows(double *squared, int64_t *sizes, int64_t members, int64_t gone,
                       int64_t kept) {
  const double between = squared[gone * members + kept], a = (double)sizes[gone],
               b = (double)sizes[kept];
  sizes[kept] += sizes[gone];
  sizes[gone] = 0;
  for (int64_t other = 0; other < members; other++) {
    const double c = (double)sizes[other];
    if (c > 0 && other != kept)
      squared[other * members + kept] = squared[kept * members + other] =
          ((a + c) * squared[gone * members + other] + (b + c) * squared[kept * members + other] -
           c * between) /
          (a + b + c);
  }
}

/* Puts the merges, which name members, in the order of their heights, naming nodes. */
static rho_status number_nodes(rho_context *context, const rho_merge *found, int64_t members,
                               rho_merge *merges) {
  rho_entries order = {0};
  int64_t *parents;
  RHO_NEW(context, parents, 2 * members);
  for (int64_t i = 0; i < members - 1; i++) {
    uint64_t key;
    memcpy(&key, &found[i].height, sizeof key);
    RHO_PUSH(context, order, (rho_entry){key, i});
  }
  RHO_TRY(rho_sort(context, &order));
  for (int64_t i = 0; i < order.count; i++) {
    const rho_merge *merge = &found[order.items[i].value];
    int64_t nodes[2] = {merge->left, merge->right}, size = 0;
    for (int side = 0; side < 2; side++) {
      while (parents[nodes[side]])
        nodes[side] = parents[nodes[side]];
      parents[nodes[side]] = members + i;
      size += nodes[side] < members ? 1 : merges[nodes[side] - members].size;
    }
    merges[i] = (rho_merge){rho_min_index(nodes[0], nodes[1]), rho_max_index(nodes[0], nodes[1]),
                            merge->height, size};
  }
  RHO_ASSERT(members < 2 || merges[members - 2].size == members);
  return RHO_OK;
}

rho_status rho_ward(rho_context *context, double *squared, int64_t members, rho_merge *merges) {
  int64_t *sizes, *chain, links = 0;
  rho_merge *found;
  RHO_NEW(context, sizes, members);
  RHO_NEW(context, chain, members + 1);
  RHO_NEW(context, found, members);
  for (int64_t member = 0; member < members; member++)
    sizes[member] = 1;
  for (int64_t made = 0; made < members - 1;) {
    for (int64_t first = 0; links == 0; first++)
      if (sizes[first] > 0)
        chain[links++] = first;
    const int64_t last = chain[links - 1], previous = links > 1 ? chain[links - 2] : -1;
    const int64_t nearest = nearest_to(squared + last * members, sizes, members, last, previous);
    if (nearest != previous) {
      chain[links++] = nearest;
      continue;
    }
    links -= 2;
    found[made++] = (rho_merge){last, nearest, sqrt(rho_max(squared[last * members + nearest], 0))};
    merge_rows(squared, sizes, members, rho_min_index(last, nearest), rho_max_index(last, nearest));
    RHO_TRY(rho_poll(context));
  }
  return number_nodes(context, found, members, merges);
}

rho_status rho_check_leaves(rho_context *context, int64_t leaves) {
  if (leaves < 1)
    return RHO_REFUSE(context, "NumberOfLeaves is %" PRId64 "; it must be at least 1.", leaves);
  return RHO_OK;
}

rho_status rho_mark_subtree(rho_context *context, const rho_clusters *clusters, int64_t node,
                            bool **is_under) {
  const int64_t members = clusters->member_count, root = 2 * members - 2;
  if (node < -1 || node > root || members < 1)
    return RHO_REFUSE(context,
                      "SelectedNode is %" PRId64 ", but the nodes run from 0 to %" PRId64
                      "; -1 is the root.",
                      node, root);
  RHO_NEW(context, *is_under, root + 1);
  bool *flags = *is_under;
  flags[node < 0 ? root : node] = true;
  for (int64_t merge = members - 2; merge >= 0; merge--)
    if (flags[members + merge])
      flags[clusters->merges[merge].left] = flags[clusters->merges[merge].right] = true;
  return RHO_OK;
}
