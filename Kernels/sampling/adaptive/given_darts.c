#include "sampling/adaptive/given_darts.h"

#include "base/tasks.h"

enum { POINTS_PER_TASK = 1 << 15, LEAVES_PER_GROUP = 256, POINTS_PER_PATCH = 64 };

typedef struct lining_up {
  uint64_t seed;
  const rho_loose_points *loose;
  rho_given_darts *given;
} lining_up;

static rho_status time_part(void *data, int64_t task, int thread) {
  (void)thread;
  const lining_up *job = data;
  const rho_loose_points *loose = job->loose;
  const rho_given_darts *given = job->given;
  for (int64_t i = task * POINTS_PER_TASK,
               end = rho_min_index(i + POINTS_PER_TASK, given->points.count);
       i < end; i++) {
    const int64_t id = given->points.id[i], number = loose->numbers ? loose->numbers[id] : id;
    double pair[2];
    rho_random_pair(job->seed, (uint64_t)number, 0, pair);
    given->times[i] = pair[0];
    given->points.id[i] = loose->sources ? loose->sources[id] : number;
    if (given->radii)
      given->radii[i] = rho_array_at(&loose->radii, id);
  }
  return RHO_OK;
}

rho_status rho_line_up_darts(rho_context *context, uint64_t seed, const rho_loose_points *loose,
                             rho_given_darts *given, rho_bounds *bounds) {
  const int64_t count = loose->points.count;
  rho_tree tree;
  RHO_TRY(rho_tree_build(context, &loose->points, &tree));
  *given = (rho_given_darts){tree.points, tree.leaves, .total = (double)count};
  *bounds = count > 0 ? tree.bounds : rho_no_bounds();
  rho_tree_release(context, &(rho_tree){.slabs = tree.slabs});
  RHO_NEW(context, given->times, count);
  if (loose->radii.data)
    RHO_NEW(context, given->radii, count);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(count, POINTS_PER_TASK), time_part,
                        &(lining_up){seed, loose, given}));
  RHO_TRY(rho_reduce(context, RHO_SUM, &given->total, 1));
  return rho_reduce_bounds(context, bounds);
}

int64_t rho_count_distinct(const rho_given_darts *given) {
  const int64_t *leaves = given->leaves.items;
  int64_t count = 0;
  for (int64_t leaf = 0; leaf < given->leaves.count; leaf++)
    for (int64_t i = leaves[leaf]; i < leaves[leaf + 1]; i++) {
      int64_t twin = leaves[leaf];
      while (!rho_points_coincide(&given->points, twin, i))
        twin++;
      count += twin == i;
    }
  return count;
}

/* A leaf is a patch, or several if it has many points at one position. */
static rho_status fill_group(void *data, int64_t task, int thread) {
  (void)thread;
  const rho_patch_sampler *sampler = data;
  const rho_given_darts *given = sampler->given;
  rho_patch_group *group = &sampler->groups[task];
  const int64_t *leaves = given->leaves.items + task * LEAVES_PER_GROUP,
                count =
                    rho_min_index(LEAVES_PER_GROUP, given->leaves.count - task * LEAVES_PER_GROUP);
  RHO_RESERVE(sampler->context, group->patches, count);
  RHO_RESERVE(sampler->context, group->near, 1); /* Patches point into it even while it is empty. */
  for (int64_t leaf = 0; leaf < count; leaf++)
    for (int64_t first = leaves[leaf]; first < leaves[leaf + 1]; first += POINTS_PER_PATCH) {
      const int64_t size = rho_min_index(POINTS_PER_PATCH, leaves[leaf + 1] - first);
      RHO_PUSH(sampler->context, group->patches,
               (rho_patch){rho_points_bounds(&given->points, first, first + size), .first = first,
                           .left = UINT64_MAX >> (64 - size)});
    }
  return RHO_OK;
}

rho_status rho_make_given_patches(rho_patch_sampler *sampler) {
  sampler->group_count = rho_divide_up(sampler->given->leaves.count, LEAVES_PER_GROUP);
  RHO_NEW(sampler->context, sampler->groups, sampler->group_count);
  return rho_run_tasks(sampler->context, sampler->group_count, fill_group, sampler);
}
