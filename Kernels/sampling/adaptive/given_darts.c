#include "sampling/adaptive/given_darts.h"

#include "base/tasks.h"
#include "sampling/adaptive/clumps.h"

enum { POINTS_PER_TASK = 1 << 15, CLUMPS_PER_GROUP = 256 };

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
  const int64_t count = loose->ids.count;
  *given = (rho_given_darts){.total = (double)count};
  RHO_TRY(rho_sort_into_clumps(context, loose->position, loose->ids, &given->points, &given->clumps,
                               bounds));
  RHO_NEW(context, given->times, count);
  if (loose->radii.data)
    RHO_NEW(context, given->radii, count);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(count, POINTS_PER_TASK), time_part,
                        &(lining_up){seed, loose, given}));
  RHO_TRY(rho_reduce(context, RHO_SUM, &given->total, 1));
  return rho_reduce_bounds(context, bounds);
}

int64_t rho_count_distinct(const rho_given_darts *given) {
  const int64_t *starts = given->clumps.items;
  int64_t count = 0;
  for (int64_t clump = 0; clump < given->clumps.count; clump++)
    for (int64_t i = starts[clump]; i < starts[clump + 1]; i++) {
      int64_t twin = rho_max_index(starts[clump] - 1, 0);
      while (!rho_points_coincide(&given->points, twin, i))
        twin++;
      count += twin == i;
    }
  return count;
}

/* Each clump is a patch. */
static rho_status fill_group(void *data, int64_t task, int thread) {
  (void)thread;
  const rho_patch_sampler *sampler = data;
  const rho_given_darts *given = sampler->given;
  rho_patch_group *group = &sampler->groups[task];
  const int64_t *starts = given->clumps.items + task * CLUMPS_PER_GROUP,
                count =
                    rho_min_index(CLUMPS_PER_GROUP, given->clumps.count - task * CLUMPS_PER_GROUP);
  RHO_RESERVE(sampler->context, group->patches, count);
  RHO_RESERVE(sampler->context, group->near, 1); /* Patches point into it even while it is empty. */
  for (int64_t i = 0; i < count; i++)
    group->patches.items[group->patches.count++] =
        (rho_patch){rho_points_bounds(&given->points, starts[i], starts[i + 1]), .first = starts[i],
                    .left = UINT64_MAX >> (64 - (starts[i + 1] - starts[i]))};
  return RHO_OK;
}

rho_status rho_make_given_patches(rho_patch_sampler *sampler) {
  sampler->group_count = rho_divide_up(sampler->given->clumps.count, CLUMPS_PER_GROUP);
  RHO_NEW(sampler->context, sampler->groups, sampler->group_count);
  return rho_run_tasks(sampler->context, sampler->group_count, fill_group, sampler);
}
