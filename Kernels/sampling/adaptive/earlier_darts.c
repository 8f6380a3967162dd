#include "sampling/adaptive/disk_lanes.h"

/* The lanes whose disks may reach the bounds. */
RHO_INLINE unsigned reaching(const rho_vector x[3], rho_vector radius, const rho_bounds *bounds) {
  rho_vector square = rho_splat(0);
  for (int axis = 0; axis < 3; axis++) {
    const rho_vector gap =
        rho_vclamp(x[axis], rho_splat(bounds->low[axis]), rho_splat(bounds->high[axis])) - x[axis];
    square += gap * gap;
  }
  return rho_less(square, radius * radius * RHO_DISK_SLACK);
}

RHO_INLINE rho_status search_leaf(const rho_patch_sampler *sampler, int64_t first, int64_t end,
                                  const rho_bounds *bounds, rho_indices *near) {
  const rho_points *darts = &sampler->tree.points;
  RHO_RESERVE(sampler->context, *near, near->count + end - first);
  for (int64_t i = first; i < end; i += RHO_LANES) {
    const rho_vector x[3] = {rho_load(darts->x[0] + i), rho_load(darts->x[1] + i),
                             rho_load(darts->x[2] + i)};
    for (unsigned lanes =
             reaching(x, rho_load(sampler->tree_radii + i), bounds) & rho_first_lanes(end - i);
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

/* Patches that follow each other, and share one search of the tree. */
enum { PATCHES_PER_SEARCH = 8 };

/* Leaves the darts near any of them in the workspace's `disks` and `of_cell`. */
RHO_INLINE rho_status search_together(const rho_patch_sampler *sampler, const rho_patch *patches,
                                      int64_t count, rho_patch_workspace *workspace) {
  rho_bounds bounds = patches->bounds;
  for (int64_t i = 1; i < count; i++)
    rho_bounds_join(&bounds, &patches[i].bounds);
  workspace->disks.count = 0;
  RHO_TRY(search(sampler, sampler->tree.root, &bounds, &workspace->disks));
  RHO_TRY(rho_reserve_disks(sampler->context, workspace->disks.count, &workspace->of_cell));
  for (int64_t i = 0; i < workspace->disks.count; i++)
    rho_add_disk(&sampler->darts.items[workspace->disks.items[i]], &workspace->of_cell);
  return RHO_OK;
}

/* How many of the `count` lie so close together that one search serves them. */
RHO_INLINE int64_t count_together(const rho_patch *patches, int64_t count, double reach) {
  rho_bounds bounds = patches->bounds;
  double sides = rho_bounds_longest_side(&bounds) + reach;
  for (int64_t i = 1; i < count; i++) {
    rho_bounds_join(&bounds, &patches[i].bounds);
    sides = rho_max(rho_bounds_longest_side(&patches[i].bounds) + reach, sides);
    if (rho_bounds_longest_side(&bounds) > PATCHES_PER_SEARCH * sides / 2)
      return i;
  }
  return count;
}

RHO_INLINE rho_status choose_near(rho_context *context, const rho_patch_workspace *workspace,
                                  const rho_bounds *bounds, rho_indices *near) {
  RHO_RESERVE(context, *near, near->count + workspace->disks.count);
  for (int64_t i = 0; i < workspace->disks.count; i += RHO_LANES) {
    const rho_disk_lanes some = rho_load_disks(&workspace->of_cell, i);
    for (unsigned lanes = reaching(some.x, some.radius, bounds) & some.present; lanes;
         lanes &= lanes - 1)
      near->items[near->count++] = workspace->disks.items[i + __builtin_ctz(lanes)];
  }
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_find_earlier_darts)(void *data, int64_t task, int thread) {
  const rho_patch_sampler *sampler = data;
  rho_patch_group *group = &sampler->groups[task];
  rho_patch_workspace *workspace = &sampler->workspaces[thread];
  rho_disk_columns *disks = &workspace->of_patch;
  int64_t dart = group->first_dart;
  group->near.count = group->earlier.count = 0;
  for (int64_t i = 0, served = 0; i < group->patches.count; i++) {
    rho_patch *patch = &group->patches.items[i];
    const int64_t first = group->near.count;
    if (i == served && sampler->tree.root) {
      served += count_together(patch, rho_min_index(PATCHES_PER_SEARCH, group->patches.count - i),
                               sampler->domain.scale * sampler->domain.least_radius);
      RHO_TRY(search_together(sampler, patch, served - i, workspace));
    }
    if (sampler->tree.root)
      RHO_TRY(choose_near(sampler->context, workspace, &patch->bounds, &group->near));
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
