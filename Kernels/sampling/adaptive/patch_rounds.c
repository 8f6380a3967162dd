#include "base/tasks.h"
#include "sampling/adaptive/patches.h"
#include "sampling/states.h"

/* The first round's darts in a cube of the greatest radius, and the growth from round to round.
 * Empirical, and fixed for the seeds' sake, like MOST_DARTS. */
static const double FIRST_DARTS = 0.5, GROWTH = 4;

/* Given points give the same sample however their time is cut into rounds. The first has about so
 * many. The next is much longer while few are rejected, since each costs a pass over the patches.
 */
static const double FIRST_GIVEN = 64, FEW_REJECTED = 0.98, LEAP = 16;

/* A region with a thickness has fewer cells than this for each point. */
static const double USUAL_CELLS = 48;

rho_status rho_reserve_disks(rho_context *context, int64_t count, rho_disk_columns *disks) {
  enum { WIDEST_VECTOR = 8 };
  disks->count = 0;
  if (count + WIDEST_VECTOR <= disks->capacity)
    return RHO_OK;
  rho_release(context, disks->columns[0]);
  disks->capacity = 2 * (count + WIDEST_VECTOR);
  RHO_NEW(context, disks->columns[0], RHO_DISK_COLUMNS * disks->capacity);
  for (int k = 1; k < RHO_DISK_COLUMNS; k++)
    disks->columns[k] = disks->columns[k - 1] + disks->capacity;
  return RHO_OK;
}

/* Faces in many layers would put many darts in one disk, so they start with a shorter round. */
static double first_duration(const rho_patch_sampler *sampler) {
  const rho_domain *domain = &sampler->domain;
  if (sampler->given)
    return FIRST_GIVEN / sampler->given->total;
  const double radius = rho_min(domain->scale * domain->greatest_radius,
                                2 * rho_bounds_longest_side(&sampler->bounds)),
               cube = pow(radius, domain->axes);
  double cubes = 1;
  for (int k = 0; k < 3; k++)
    cubes *= rho_bounds_side(&sampler->bounds, k) / radius + 1;
  /* A power of two leaves out the order in which the measure was summed. */
  return FIRST_DARTS / cube / exp2(ceil(log2(rho_max(sampler->measure / cube / cubes, 1))));
}

static rho_bounds bounds_of_disk(const void *data, int64_t i) {
  const rho_patch_sampler *sampler = data;
  double centre[3];
  rho_point_at(&sampler->tree.points, i, centre);
  return rho_bounds_around(centre, RHO_DISK_SLACK * sampler->tree_radii[i]);
}

/* Tells the patches of the darts, and makes room for their states. */
static rho_status find_near_darts(rho_patch_sampler *sampler) {
  rho_context *context = sampler->context;
  const rho_darts *darts = &sampler->darts;
  rho_points points;
  RHO_TRY(rho_points_allocate(context, darts->count, &points));
  for (int64_t i = 0; i < darts->count; i++)
    rho_point_set(&points, i, darts->items[i].x, i);
  RHO_TRY(rho_tree_build(context, &points, &sampler->tree));
  RHO_NEW(context, sampler->tree_radii, darts->count);
  for (int64_t i = 0; i < darts->count; i++)
    sampler->tree_radii[i] = darts->items[sampler->tree.points.id[i]].radius;
  rho_tree_fit(&sampler->tree, bounds_of_disk, sampler);
  RHO_TRY(rho_run_tasks(context, sampler->group_count, RHO_SELECT(context, rho_find_earlier_darts),
                        sampler));
  rho_tree_release(context, &sampler->tree);
  rho_release(context, sampler->tree_radii);
  rho_release(context, sampler->states);
  RHO_NEW(context, sampler->states, darts->count);
  return RHO_OK;
}

static rho_status keep_accepted(rho_patch_sampler *sampler, double *own) {
  rho_release(sampler->context, sampler->point_of);
  RHO_NEW(sampler->context, sampler->point_of, sampler->darts.count);
  for (int64_t i = 0; i < sampler->darts.count; i++) {
    sampler->point_of[i] = sampler->states[i] == RHO_ACCEPTED ? sampler->points.count : -1;
    if (sampler->point_of[i] >= 0) {
      RHO_PUSH(sampler->context, sampler->points, sampler->darts.items[i]);
      *own += i < sampler->own_darts;
    }
  }
  return RHO_OK;
}

static rho_status accept_presets(rho_patch_sampler *sampler, const rho_darts *presets) {
  if (presets->count == 0)
    return RHO_OK;
  RHO_COPY_LIST(sampler->context, sampler->darts, *presets);
  RHO_TRY(find_near_darts(sampler));
  for (int64_t i = 0; i < presets->count; i++)
    sampler->states[i] = RHO_ACCEPTED;
  return keep_accepted(sampler, &(double){0});
}

static rho_status run_round(rho_patch_sampler *sampler, rho_round_counts *counts) {
  rho_context *context = sampler->context;
  RHO_TRY(rho_run_tasks(context, sampler->group_count,
                        sampler->given ? RHO_SELECT(context, rho_throw_given_darts)
                                       : RHO_SELECT(context, rho_throw_at_patches),
                        sampler));
  rho_stage(context, 0);
  double sums[3] = {0};
  sampler->own_darts = 0;
  for (int64_t i = 0; i < sampler->group_count; i++) {
    rho_patch_group *group = &sampler->groups[i];
    group->first_dart = sampler->own_darts;
    sampler->own_darts += group->darts.count;
    sums[0] += (double)group->cell_count;
    sums[1] += (double)group->darts_thrown;
  }
  if (!sampler->given)
    RHO_TRY(rho_require_memory(context, sums[0] * 4 * sizeof(rho_domain_cell),
                               "The %.3g cells between the points", sums[0]));
  sampler->darts.count = 0;
  RHO_RESERVE(context, sampler->darts, sampler->own_darts);
  for (int64_t i = 0; i < sampler->group_count; i++)
    for (int64_t j = 0; j < sampler->groups[i].darts.count; j++)
      sampler->darts.items[sampler->darts.count++] = sampler->groups[i].darts.items[j];
  rho_ghost_darts ghosts;
  RHO_TRY(rho_fetch_ghost_darts(sampler, &ghosts));
  RHO_TRY(find_near_darts(sampler));
  RHO_TRY(rho_settle_patches(sampler, &ghosts));
  rho_release_ghosts(context, &ghosts);
  RHO_TRY(keep_accepted(sampler, &sums[2]));
  RHO_TRY(rho_reduce(context, RHO_SUM, sums, 3));
  *counts = (rho_round_counts){sums[0], sums[1], sums[2]};
  return RHO_OK;
}

static void release_groups(rho_patch_sampler *sampler) {
  for (int64_t i = 0; i < sampler->group_count; i++) {
    const rho_patch_group *group = &sampler->groups[i];
    void *const lists[] = {group->patches.items, group->cells.items, group->disks.items,
                           group->darts.items,   group->near.items,  group->earlier.items};
    for (size_t j = 0; j < sizeof lists / sizeof *lists; j++)
      rho_release(sampler->context, lists[j]);
  }
  rho_release(sampler->context, sampler->darts.items);
  rho_release(sampler->context, sampler->states);
  rho_release(sampler->context, sampler->point_of);
}

rho_status rho_run_patch_rounds(rho_patch_sampler *sampler, const rho_darts *presets,
                                rho_round_records *rounds) {
  rho_context *context = sampler->context;
  const rho_domain *domain = &sampler->domain;
  double points =
      rho_saturated_density(domain->axes) * sampler->room / pow(domain->scale, domain->axes);
  RHO_NEW(context, sampler->workspaces, context->threads);
  RHO_RESERVE(context, sampler->points, presets->count + (int64_t)(1.05 * points / context->ranks));
  RHO_TRY(accept_presets(sampler, presets));
  sampler->earlier_rounds = (int)rounds->count;
  sampler->duration = first_duration(sampler);
  rho_round_counts counts = {0};
  do {
    rho_stage(context, sampler->is_last ? 0.95 * (1 - pow(0.8, sampler->round + 1)) : 0);
    const rho_round_counts before = counts;
    RHO_TRY(run_round(sampler, &counts));
    RHO_TRY(rho_record_round(context, domain->axes, counts, rounds));
    if (sampler->round++ == 0) /* A thin region has more points than its measure tells. */
      points = rho_max(points, counts.cells);
    if (domain->solid)
      RHO_TRY(rho_check_for_stall(context, before, counts.cells, USUAL_CELLS * points));
    sampler->start += sampler->duration;
    sampler->duration *=
        sampler->given && counts.accepted >= FEW_REJECTED * counts.darts ? LEAP : GROWTH;
  } while (counts.cells > (sampler->given ? counts.darts : 0));
  release_groups(sampler);
  return RHO_OK;
}
