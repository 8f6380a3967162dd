#include "base/tasks.h"
#include "sampling/adaptive/patches.h"
#include "sampling/states.h"

/* Only earlier darts are listed, so any one that is undecided makes a dart wait. */
static const double UNDECIDED = 0.5;

static rho_status settle_group(void *data, int64_t task, int thread) {
  (void)thread;
  const rho_patch_sampler *sampler = data;
  rho_patch_group *group = &sampler->groups[task];
  double *own = sampler->states + group->first_dart;
  const int64_t at_first = group->waiting;
  for (int64_t before = -1; group->waiting > 0 && group->waiting != before;) {
    before = group->waiting;
    const int64_t *earlier = group->earlier.items;
    for (int64_t i = 0; i < group->darts.count; i++, earlier += 1 + earlier[0]) {
      if (rho_read_state(&own[i]) != UNDECIDED)
        continue;
      double highest = RHO_REJECTED;
      for (int64_t j = 1; j <= earlier[0]; j++)
        highest = rho_max(rho_read_state(&sampler->states[earlier[j]]), highest);
      const rho_decision decision = rho_decide(RHO_REJECTED, highest);
      rho_write_state(&own[i], rho_state_after(decision, UNDECIDED));
      group->waiting -= decision != RHO_WAIT;
    }
  }
  group->has_changed = group->waiting != at_first;
  return RHO_OK;
}

/* As far as the ghosts' present states allow. */
static rho_status settle_own(void *data, double *waiting) {
  rho_patch_sampler *sampler = data;
  bool has_changed;
  do {
    RHO_TRY(rho_run_tasks(sampler->context, sampler->group_count, settle_group, sampler));
    has_changed = false;
    *waiting = 0;
    for (int64_t i = 0; i < sampler->group_count; i++) {
      has_changed |= sampler->groups[i].has_changed;
      *waiting += (double)sampler->groups[i].waiting;
    }
  } while (has_changed && *waiting > 0);
  return RHO_OK;
}

rho_status rho_settle_patches(rho_patch_sampler *sampler, const rho_ghost_darts *ghosts) {
  for (int64_t i = 0; i < sampler->darts.count; i++)
    sampler->states[i] = UNDECIDED;
  for (int64_t i = 0; i < sampler->group_count; i++)
    sampler->groups[i].waiting = sampler->groups[i].darts.count;
  return rho_settle(sampler->context, ghosts, sampler->states, settle_own, sampler);
}
