#include "sampling/adaptive/disk_lanes.h"

#include <limits.h>

RHO_INLINE rho_disk_lanes load_given(const rho_patch_sampler *sampler, int64_t first) {
  const rho_given_darts *given = sampler->given;
  double *const *x = given->points.x;
  return (rho_disk_lanes){{rho_load(x[0] + first), rho_load(x[1] + first), rho_load(x[2] + first)},
                          sampler->takes_smaller && given->radii
                              ? sampler->domain.scale * rho_load(given->radii + first)
                              : rho_splat(INFINITY),
                          UINT_MAX};
}

RHO_INLINE int span_of(uint64_t bits) {
  return bits ? 64 - __builtin_clzll(bits) : 0;
}

/* By those of its `near` darts that were accepted. */
RHO_INLINE void drop_covered(const rho_patch_sampler *sampler, const int64_t *near,
                             rho_patch *patch) {
  for (int64_t i = 0; i < patch->near && patch->left; i++) {
    if (sampler->point_of[near[i]] < 0)
      continue;
    const rho_dart *disk = &sampler->points.items[sampler->point_of[near[i]]];
    for (int at = 0, end = span_of(patch->left); at < end; at += RHO_LANES) {
      rho_disk_lanes some = load_given(sampler, patch->first + at);
      some.radius = rho_vmin(some.radius, rho_splat(disk->radius));
      patch->left &= ~((uint64_t)rho_disks_holding(&some, rho_squares_to(&some, disk->x)) << at);
    }
  }
}

RHO_INLINE void fit_bounds(const rho_points *points, rho_patch *patch) {
  patch->bounds = rho_no_bounds();
  for (uint64_t left = patch->left; left; left &= left - 1) {
    double x[3];
    rho_point_at(points, patch->first + __builtin_ctzll(left), x);
    rho_bounds_include(&patch->bounds, x);
  }
}

RHO_INLINE rho_status throw_due(const rho_patch_sampler *sampler, rho_patch *patch,
                                rho_darts *darts) {
  const rho_given_darts *given = sampler->given;
  const rho_vector end = rho_splat(sampler->start + sampler->duration);
  uint64_t due = 0;
  for (int at = 0, span = span_of(patch->left); at < span; at += RHO_LANES)
    due |= (uint64_t)rho_less(rho_load(given->times + patch->first + at), end) << at;
  due &= patch->left;
  patch->left ^= due;
  patch->darts = __builtin_popcountll(due);
  RHO_RESERVE(sampler->context, *darts, darts->count + patch->darts);
  for (; due; due &= due - 1) {
    const int64_t i = patch->first + __builtin_ctzll(due);
    rho_dart *dart = &darts->items[darts->count++];
    rho_point_at(&given->points, i, dart->x);
    dart->radius = sampler->domain.scale * (given->radii ? given->radii[i] : 1);
    dart->time = sampler->earlier_rounds + sampler->round +
                 (given->times[i] - sampler->start) / sampler->duration;
    dart->source = given->points.id[i];
  }
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_throw_given_darts)(void *data, int64_t task, int thread) {
  (void)thread;
  const rho_patch_sampler *sampler = data;
  rho_patch_group *group = &sampler->groups[task];
  int64_t kept = 0, passed = 0;
  group->cell_count = group->darts.count = 0;
  for (int64_t i = 0; i < group->patches.count; i++) {
    rho_patch patch = group->patches.items[i];
    const uint64_t before = patch.left;
    drop_covered(sampler, group->near.items + passed, &patch);
    passed += patch.near;
    if (!patch.left)
      continue;
    if (patch.left != before)
      fit_bounds(&sampler->given->points, &patch);
    group->cell_count += __builtin_popcountll(patch.left);
    RHO_TRY(throw_due(sampler, &patch, &group->darts));
    group->patches.items[kept++] = patch;
  }
  group->patches.count = kept;
  group->darts_thrown = group->darts.count;
  return RHO_OK;
}
