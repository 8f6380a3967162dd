/* The histogram of the pairs' distances. */
#include "base/tasks.h"
#include "ensembles/bandwidth/counting.h"
#include "parallel/communication.h"
#include "parallel/device.h"

/* The usual levels serve any grid of up to 2,048 points a side alike. Many members have too many
 * pairs for that, and get only the levels that their grid needs. */
enum { USUAL_LEVELS = 14, FEWEST_LEVELS = 9, FEW_MEMBERS = 64, TRIANGLES_PER_TASK = 512 };
/* A level starts thin if a member of the mean size has at most so many points on it. A probe then
 * meets about so many members there. */
enum { MOST_THIN_POINTS = 1024, MEMBERS_WHERE_THIN = 16, MOST_STRIDE = 256 };
/* In sigmas. Beyond this a kernel has under 1% of its mass, and the thin levels' noise is harmless.
 */
static const double THIN_FROM = 5;

typedef struct counting {
  rho_counting shared;
  rho_context *context;
  rho_tree tree;
  rho_search *searches;
  rho_pair_masses *histograms; /* [threads][bins] */
} counting;

static rho_status count_task(void *data, int64_t task, int thread) {
  counting *job = data;
  const rho_range triangles = {
      task * TRIANGLES_PER_TASK,
      rho_min_index((task + 1) * TRIANGLES_PER_TASK, job->shared.triangles->count)};
  RHO_SELECT(job->context, rho_count_triangles)
  (&job->shared, triangles, &job->searches[thread],
   job->histograms + (int64_t)thread * job->shared.plan.bins);
  return RHO_OK;
}

/* Appends the images that are within half a period of the members' box. */
static rho_status repeat_probes(const counting *job, rho_probe **probes, int64_t *count) {
  for (int axis = 0; axis < 3; axis++) {
    const double period = job->shared.triangles->period[axis],
                 side = rho_bounds_side(&job->shared.triangles->bounds, axis);
    if (period == 0)
      continue;
    RHO_LIST(rho_probe) all = {0};
    for (int64_t i = 0; i < 3 * *count; i++) {
      rho_probe image = (*probes)[i / 3];
      image.x[axis] += (double)(i % 3 - 1) * period;
      if (fabs(2 * image.x[axis] - side) <= side + period)
        RHO_PUSH(job->context, all, image);
    }
    *probes = all.items;
    *count = all.count;
  }
  return RHO_OK;
}

static rho_status index_probes(counting *job) {
  rho_probe *probes;
  rho_points points;
  RHO_TRY(rho_choose_probes(job->context, job->shared.triangles, &probes, &points.count));
  RHO_TRY(repeat_probes(job, &probes, &points.count));
  RHO_TRY(rho_points_allocate(job->context, points.count, &points));
  for (int64_t i = 0; i < points.count; i++)
    rho_point_set(&points, i, probes[i].x, i);
  RHO_TRY(rho_tree_build(job->context, &points, &job->tree));
  job->shared.space.trees[0] = &job->tree;
  rho_scored_probe *scored;
  RHO_NEW(job->context, scored, points.count);
  job->shared.probes = scored;
  for (int64_t i = 0; i < points.count; i++) {
    const rho_probe *probe = &probes[points.id[i]];
    const double rest = 1 - job->shared.triangles->shares[probe->member];
    /* A lone member is scored against itself, as if it had a twin. */
    scored[i] =
        job->shared.triangles->filled_members == 1
            ? (rho_scored_probe){{probe->mass, probe->mass}, -1}
            : (rho_scored_probe){{probe->mass, probe->mass / rho_max(rest, 1e-15)}, probe->member};
    memcpy(scored[i].x, probe->x, sizeof probe->x);
  }
  const rho_search kind = {.wanted = points.count + 1, .with_offsets = true, .with_indices = true};
  return rho_searches_open(job->context, &kind, &job->searches);
}

static rho_status list_by_remainder(counting *job) {
  const rho_points *points = &job->tree.points;
  const int64_t stride = job->shared.plan.stride;
  for (int k = 0; k < 4; k++) {
    RHO_NEW(job->context, job->shared.strided[k], points->count);
    for (int64_t i = 0; i < points->count; i++)
      job->shared.strided[k][rho_strided_start(&job->shared, i % stride) + i / stride] =
          k < 3 ? points->x[k][i] : (double)i;
  }
  return RHO_OK;
}

static rho_shell_plan plan_shells(const rho_triangles *triangles, double finest, bool by_axis) {
  rho_shell_plan plan = {by_axis, triangles->are_segments,
                         .bins = by_axis ? RHO_AXIS_BINS * RHO_AXIS_BINS * RHO_AXIS_BINS
                                         : RHO_PAIR_BINS,
                         .diagonal = rho_triangles_diagonal(triangles), .stride = 1};
  const double members = (double)triangles->filled_members, octaves = log2(plan.diagonal / finest);
  /* A sigma for each axis lies in a flatter valley of the score, and gets the finest count. */
  const bool is_full = members <= FEW_MEMBERS || by_axis;
  plan.levels = (int)rho_clamp(ceil(octaves) + (is_full ? 1 : -1),
                               is_full ? USUAL_LEVELS : FEWEST_LEVELS, RHO_MOST_PAIR_LEVELS);
  /* Past a few thousand members the lines coarsen, which bounds the time. The numbers are
   * empirical: the tests hold the choice to the closed form's for concentric spheres and circles.
   */
  const double thinning = rho_min(2048 / members, 1),
               for_surfaces = members <= FEW_MEMBERS ? 3
                              : by_axis              ? 5
                                                     : 2.6,
               for_curves = is_full ? 4 * for_surfaces : 7;
  plan.fineness = sqrt(thinning) * (triangles->are_segments ? for_curves : for_surfaces);
  plan.fewest_points = (is_full ? 256 : 64) * thinning;
  if (is_full)
    return plan;
  const double room = triangles->area / members / MOST_THIN_POINTS;
  plan.stride = rho_min_index(triangles->filled_members / MEMBERS_WHERE_THIN, MOST_STRIDE);
  plan.thin_levels = (int)rho_min_index(
      rho_first_level(&plan, plan.are_segments ? 2 * room : sqrt(room)) + 1, plan.levels - 1);
  return plan;
}

/* Collective: gives a new histogram of some levels. */
static rho_status count_levels(counting *job, rho_range levels, rho_pair_masses **histogram) {
  rho_context *context = job->context;
  rho_shell_plan *plan = &job->shared.plan;
  const rho_triangles *triangles = job->shared.triangles;
  plan->counted = levels;
  RHO_NEW(context, job->histograms, (int64_t)context->threads * plan->bins);
  RHO_TRY(rho_takes_device(
              context, (rho_device_load){RHO_JOB_PAIRS, (double)triangles->count, 2.0 * plan->bins})
              ? rho_device_count_pairs(context, plan, triangles, &job->tree.points,
                                       job->shared.probes, job->histograms)
              : rho_run_tasks(context, rho_divide_up(triangles->count, TRIANGLES_PER_TASK),
                              count_task, job));
  *histogram = job->histograms;
  return rho_sum_over_threads(context, &job->histograms->all, 2 * (int64_t)plan->bins);
}

static void add_histogram(const rho_pair_masses *from, int bins, rho_pair_masses *to) {
  for (int bin = 0; bin < bins; bin++) {
    to[bin].all += from[bin].all;
    to[bin].left_out += from[bin].left_out;
  }
}

rho_status rho_search_pairs(rho_context *context, const rho_triangles *triangles, double finest,
                            bool by_axis, rho_bandwidth_search *search, void *data) {
  counting job = {{triangles, plan_shells(triangles, finest, by_axis)}, context};
  rho_shell_plan *plan = &job.shared.plan;
  RHO_TRY(index_probes(&job));
  RHO_TRY(list_by_remainder(&job));
  rho_pair_masses *full, *added;
  RHO_TRY(count_levels(&job, (rho_range){plan->thin_levels, plan->levels}, &full));
  while (plan->thin_levels > 0) {
    rho_stage(context, context->stage_end);
    RHO_TRY(count_levels(&job, (rho_range){0, plan->thin_levels}, &added));
    add_histogram(full, plan->bins, added);
    if (THIN_FROM * search(data, added) <= ldexp(1, -plan->thin_levels))
      return RHO_OK;
    rho_release(context, added);
    const rho_range last = {plan->thin_levels - 1, plan->thin_levels};
    plan->thin_levels--;
    RHO_TRY(count_levels(&job, last, &added));
    add_histogram(added, plan->bins, full);
    rho_release(context, added);
  }
  search(data, full);
  return RHO_OK;
}
