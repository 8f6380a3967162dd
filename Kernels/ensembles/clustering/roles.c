/* What members stand for: each node's representative, the outliers, and the trends. */
#include "base/call.h"
#include "ensembles/clustering/member_fields.h"
#include "ensembles/quantiles.h"

/* Of the highest merge: lower ones count as this high, so that equal members make no jump. */
static const double LEAST_HEIGHT = 1e-3;

/* Of the median distance, for an outlier. The last of a group of random tracks reaches 0.6. */
static const double LEAST_GAP = 2.0 / 3;

static double distance_of(const float *distances, int64_t a, int64_t b) {
  return distances[rho_pair_place(rho_max_index(a, b), rho_min_index(a, b))];
}

/* A node's members form a chain. Each merge adds the distances across it to their sums. */
static rho_status find_representatives(rho_context *context, const float *distances,
                                       const rho_clusters *clusters, int64_t *representatives) {
  const int64_t members = clusters->member_count;
  int64_t *firsts, *next;
  double *sums;
  RHO_NEW(context, firsts, 2 * members);
  RHO_NEW(context, next, members);
  RHO_NEW(context, sums, members);
  for (int64_t member = 0; member < members; member++) {
    representatives[member] = firsts[member] = member;
    next[member] = -1;
  }
  for (int64_t node = members; node < 2 * members - 1; node++) {
    const rho_merge *merge = &clusters->merges[node - members];
    int64_t last = 0, best = firsts[node] = firsts[merge->left];
    for (int64_t a = firsts[merge->left]; a >= 0; last = a, a = next[a])
      for (int64_t b = firsts[merge->right]; b >= 0; b = next[b]) {
        sums[a] += distance_of(distances, a, b);
        sums[b] += distance_of(distances, a, b);
      }
    next[last] = firsts[merge->right];
    for (int64_t a = firsts[node]; a >= 0; a = next[a])
      best = sums[a] < sums[best] || (sums[a] == sums[best] && a < best) ? a : best;
    representatives[node] = best;
  }
  return RHO_OK;
}

/* Among the members that are not empty. It moves their distances to the front of the list. */
static rho_status find_outliers(rho_context *context, float *distances,
                                const rho_clusters *clusters, bool *are_outliers) {
  int64_t *filled, count = 0, pairs = 0;
  float *nearest;
  RHO_NEW(context, filled, clusters->member_count);
  RHO_NEW(context, nearest, clusters->member_count);
  for (int64_t member = 0; member < clusters->member_count; member++)
    if (clusters->areas[member] > 0)
      filled[count++] = member;
  for (int64_t i = 0; i < count; i++) {
    nearest[i] = INFINITY;
    for (int64_t j = 0; j < i; j++) {
      const float distance = distances[pairs++] = distances[rho_pair_place(filled[i], filled[j])];
      nearest[i] = fminf(distance, nearest[i]);
      nearest[j] = fminf(distance, nearest[j]);
    }
  }
  if (pairs == 0)
    return RHO_OK;
  const double limit =
      rho_max(rho_outer_fence(nearest, count), rho_quantile(distances, pairs, 0.5) * LEAST_GAP);
  for (int64_t i = 0; i < count; i++)
    are_outliers[filled[i]] = nearest[i] > limit;
  return RHO_OK;
}

rho_status rho_find_roles(rho_context *context, float *distances, rho_clusters *clusters) {
  const int64_t members = clusters->member_count;
  rho_member_fields *kept = clusters->fields;
  RHO_NEW_RESULT(context, kept->representatives, 2 * members - 1);
  RHO_NEW_RESULT(context, kept->are_outliers, members);
  RHO_TRY(find_representatives(context, distances, clusters, kept->representatives));
  return find_outliers(context, distances, clusters, kept->are_outliers);
}

int64_t rho_cluster_representative(const rho_clusters *clusters, int64_t node) {
  const int64_t root = 2 * clusters->member_count - 2;
  return node < -1 || node > root || root < 0
             ? -1
             : clusters->fields->representatives[node < 0 ? root : node];
}

bool rho_cluster_is_outlier(const rho_clusters *clusters, int64_t member) {
  return member >= 0 && member < clusters->member_count && clusters->fields->are_outliers[member];
}

/* Merge members - k joins k clusters into one fewer. */
static int64_t count_trends(const rho_clusters *clusters, int64_t leaves) {
  const int64_t members = clusters->member_count;
  if (leaves <= RHO_MOST_TRENDS || members < 3)
    return rho_min_index(leaves, members);
  const rho_merge *merges = clusters->merges;
  const double least = LEAST_HEIGHT * merges[members - 2].height;
  int64_t count = 1;
  double widest = 0;
  for (int64_t k = 2; k <= RHO_MOST_TRENDS && k < members && least > 0; k++) {
    const double jump = merges[members - k].height / rho_max(merges[members - k - 1].height, least);
    count = jump > widest ? k : count;
    widest = rho_max(jump, widest);
  }
  return count;
}

static bool has_trend(const rho_clusters *clusters, int64_t member) {
  return clusters->areas[member] > 0 && !rho_cluster_is_outlier(clusters, member);
}

static rho_status number_trends(rho_context *context, const rho_clusters *clusters, int64_t leaves,
                                int64_t *trends) {
  RHO_TRY(rho_check_leaves(context, leaves));
  const int64_t members = clusters->member_count,
                end = 2 * members - count_trends(clusters, leaves);
  int64_t *tops, *sizes, *numbers;
  RHO_NEW(context, tops, end);
  RHO_NEW(context, sizes, end);
  RHO_NEW(context, numbers, end);
  for (int64_t node = 0; node < end; node++)
    tops[node] = node;
  for (int64_t node = end - 1; node >= members; node--)
    tops[clusters->merges[node - members].left] = tops[clusters->merges[node - members].right] =
        tops[node];
  for (int64_t member = 0; member < members; member++)
    sizes[tops[member]] += has_trend(clusters, member);
  for (int64_t number = 1; number <= 2 * members - end; number++) {
    int64_t largest = tops[0];
    for (int64_t member = 0; member < members; member++)
      largest = sizes[tops[member]] > sizes[largest] ? tops[member] : largest;
    if (sizes[largest] == 0)
      break;
    numbers[largest] = number;
    sizes[largest] = 0;
  }
  for (int64_t member = 0; member < members; member++)
    trends[member] = has_trend(clusters, member) ? numbers[tops[member]] : 0;
  return RHO_OK;
}

rho_status rho_cluster_trends(rho_context *context, const rho_clusters *clusters, int64_t leaves,
                              int64_t *trends) {
  rho_begin(context);
  number_trends(context, clusters, leaves, trends);
  return rho_end(context);
}
