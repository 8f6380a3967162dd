#include "sampling/adaptive/disk_lanes.h"

RHO_INLINE rho_vector gap_squared(rho_vector low, rho_vector high, const rho_bounds *bounds,
                                  int axis) {
  const rho_vector gap =
      rho_vmax(rho_vmax(low - bounds->high[axis], bounds->low[axis] - high), rho_splat(0));
  return gap * gap;
}

RHO_INLINE rho_status search_leaf(const rho_patch_sampler *sampler, int64_t first, int64_t end,
                                  const rho_bounds *bounds, rho_indices *near) {
  const rho_points *darts = &sampler->tree.points;
  RHO_RESERVE(sampler->context, *near, near->count + end - first);
  for (int64_t i = first; i < end; i += RHO_LANES) {
    rho_vector square = rho_splat(0);
    for (int axis = 0; axis < 3; axis++) {
      const rho_vector x = rho_load(darts->x[axis] + i);
      square += gap_squared(x, x, bounds, axis);
    }
    const rho_vector radius = rho_load(sampler->tree_radii + i);
    for (unsigned lanes =
             rho_less(square, radius * radius * RHO_DISK_SLACK) & rho_first_lanes(end - i);
         lanes; lanes &= lanes - 1)
      near->items[near->count++] = darts->id[i + __builtin_ctz(lanes)];
  }
  return RHO_OK;
}

static rho_status search(const rho_patch_sampler *sampler, const rho_node *node,
                         const rho_bounds *bounds, rho_indices *near) {
  unsigned apart = 0;
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES)
    for (int axis = 0; axis < 3; axis++)
      apart |= (rho_less(rho_splat(bounds->high[axis]), rho_load(node->low[axis] + i)) |
                rho_less(rho_load(node->high[axis] + i), rho_splat(bounds->low[axis])))
               << i;
  for (unsigned met = ~apart & ((1U << RHO_CHILDREN) - 1); met; met &= met - 1) {
    const int i = __builtin_ctz(met);
    const int64_t count = node->child[i].count;
    RHO_TRY(count == 0 ? search(sampler, node->child[i].node, bounds, near)
                       : search_leaf(sampler, node->child[i].first, node->child[i].first + count,
                                     bounds, near));
  }
  return RHO_OK;
}

/* Doubled faces throw the same darts, which are then on one rank. */
static bool wins_tie(const rho_dart *one, const rho_dart *other) {
  for (int k = 0; k < 3; k++)
    if (one->x[k] != other->x[k])
      return one->x[k] < other->x[k];
  return one->source != other->source ? one->source < other->source : one < other;
}

RHO_INLINE rho_status list_earlier(const rho_patch_sampler *sampler, int64_t index,
                                   const rho_disk_columns *disks, const int64_t *near,
                                   rho_indices *earlier) {
  const rho_dart *darts = sampler->darts.items, *dart = &darts[index];
  RHO_RESERVE(sampler->context, *earlier, earlier->count + 1 + disks->count);
  int64_t *found = earlier->items + earlier->count + 1, count = 0;
  for (int64_t i = 0; i < disks->count; i += RHO_LANES) {
    rho_disk_lanes some = rho_load_disks(disks, i);
    if (sampler->takes_smaller)
      some.radius = rho_vmin(some.radius, rho_splat(dart->radius));
    for (unsigned lanes = rho_disks_holding(&some, rho_squares_to(&some, dart->x)); lanes;
         lanes &= lanes - 1) {
      const int64_t other = found[count] = near[i + __builtin_ctz(lanes)];
      count += darts[other].time < dart->time;
      if (darts[other].time == dart->time && other != index)
        count += wins_tie(&darts[other], dart);
    }
  }
  found[-1] = count;
  earlier->count += 1 + count;
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_find_earlier_darts)(void *data, int64_t task, int thread) {
  const rho_patch_sampler *sampler = data;
  rho_patch_group *group = &sampler->groups[task];
  rho_disk_columns *disks = &sampler->workspaces[thread].of_patch;
  int64_t dart = group->first_dart;
  group->near.count = group->earlier.count = 0;
  for (int64_t i = 0; i < group->patches.count && sampler->tree.root; i++) {
    rho_patch *patch = &group->patches.items[i];
    const int64_t first = group->near.count;
    RHO_TRY(search(sampler, sampler->tree.root, &patch->bounds, &group->near));
    patch->near = group->near.count - first;
    if (patch->darts == 0)
      continue;
    const int64_t *near = group->near.items + first;
    RHO_TRY(rho_reserve_disks(sampler->context, patch->near, disks));
    for (int64_t j = 0; j < patch->near; j++)
      rho_add_disk(&sampler->darts.items[near[j]], disks);
    for (int64_t j = 0; j < patch->darts; j++)
      RHO_TRY(list_earlier(sampler, dart++, disks, near, &group->earlier));
  }
  return RHO_OK;
}
