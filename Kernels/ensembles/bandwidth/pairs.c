/* The histogram of the pairs' distances. */
#include "base/tasks.h"
#include "ensembles/bandwidth/shells.h"
#include "parallel/communication.h"
#include "parallel/device.h"
#include "spatial/search.h"

/* The usual levels serve any grid of up to 2,048 points a side alike; the most fit the histogram.
 */
enum { USUAL_LEVELS = 14, MOST_LEVELS = 23, TRIANGLES_PER_TASK = 512 };

typedef struct member_lines {
  int first_level;
  rho_lines levels[MOST_LEVELS];
} member_lines;

typedef struct counting {
  rho_context *context;
  const rho_triangles *triangles;
  rho_tree tree;
  rho_space space;
  rho_scored_probe *probes; /* in the tree's order */
  rho_shell_plan plan;
  rho_search *searches;
  rho_pair_masses *histograms; /* [threads][bins] */
} counting;

static void lay_lines(const counting *job, int64_t member, member_lines *lines) {
  const double widest = rho_widest_spacing(&job->plan, job->triangles->areas[member]);
  lines->first_level = rho_first_level(&job->plan, widest);
  for (int level = lines->first_level; level < job->plan.levels; level++)
    lines->levels[level] = rho_level_lines(&job->plan, member, level, widest);
}

RHO_INLINE void add_pair(const rho_pair_shell *shell, const rho_scored_probe *probe,
                         const double point[3], double squared, rho_pair_masses *histogram) {
  rho_pair_masses masses;
  rho_pair_masses *bin = &histogram[rho_weigh_pair(shell, probe, point, squared, &masses)];
  bin->all += masses.all;
  bin->left_out += masses.left_out;
}

static void count_from_points(const counting *job, const rho_pair_shell *shell, rho_search *search,
                              rho_pair_masses *histogram) {
  const rho_target *target = shell->target;
  for (rho_piercing walk = rho_pierce(target, shell->lines, target->low, target->high);
       rho_next_piercing(&walk);) {
    RHO_SELECT(job->context, rho_search_nearest)
    (&job->space, walk.point, rho_square(shell->radius), search);
    for (int64_t i = 0; i < search->count; i++)
      add_pair(shell, &job->probes[(int64_t)search->indices[i]], walk.point, search->distances[i],
               histogram);
  }
}

/* Drops the probes that the shell does not reach from the list. */
static void count_from_probes(const counting *job, const rho_pair_shell *shell, rho_search *search,
                              rho_pair_masses *histogram) {
  int64_t kept = 0;
  for (int64_t i = 0; i < search->count; i++) {
    const rho_scored_probe *probe = &job->probes[(int64_t)search->indices[i]];
    rho_piercing walk;
    if (!rho_pierce_near(shell, probe->x, &walk))
      continue;
    search->indices[kept++] = search->indices[i];
    while (rho_next_piercing(&walk)) {
      const double squared = rho_squared_distance(walk.point, probe->x);
      if (squared < rho_square(shell->radius))
        add_pair(shell, probe, walk.point, squared, histogram);
    }
  }
  search->count = kept;
}

static void count_triangle(const counting *job, const rho_triangle *triangle,
                           const member_lines *lines, int thread) {
  const rho_target target = rho_target_of(triangle);
  rho_search *search = &job->searches[thread];
  rho_pair_masses *histogram = job->histograms + (int64_t)thread * job->plan.bins;
  double centre[3];
  const double size = rho_triangle_ball(triangle, centre);
  bool has_probes = false;
  for (int level = lines->first_level; level < job->plan.levels; level++) {
    const rho_pair_shell shell = rho_pair_shell_of(&job->plan, &target, size, &lines->levels[level],
                                                   level, level == lines->first_level);
    if (shell.starts_from_points) {
      count_from_points(job, &shell, search, histogram);
      continue;
    }
    if (!has_probes)
      RHO_SELECT(job->context, rho_search_nearest)
    (&job->space, centre, rho_square(size + shell.radius), search);
    has_probes = true;
    count_from_probes(job, &shell, search, histogram);
    if (search->count == 0)
      break;
  }
}

static rho_status count_task(void *data, int64_t task, int thread) {
  counting *job = data;
  const rho_triangle *items = job->triangles->items;
  const int64_t first = task * TRIANGLES_PER_TASK;
  member_lines lines = {0};
  for (int64_t i = first; i < rho_min_index(first + TRIANGLES_PER_TASK, job->triangles->count);
       i++) {
    if (i == first || items[i].member != items[i - 1].member)
      lay_lines(job, items[i].member, &lines);
    count_triangle(job, &items[i], &lines, thread);
  }
  return RHO_OK;
}

/* Appends the images that are within half a period of the members' box. */
static rho_status repeat_probes(const counting *job, rho_probe **probes, int64_t *count) {
  for (int axis = 0; axis < 3; axis++) {
    const double period = job->triangles->period[axis],
                 side = rho_bounds_side(&job->triangles->bounds, axis);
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
  RHO_TRY(rho_choose_probes(job->context, job->triangles, &probes, &points.count));
  RHO_TRY(repeat_probes(job, &probes, &points.count));
  RHO_TRY(rho_points_allocate(job->context, points.count, &points));
  for (int64_t i = 0; i < points.count; i++)
    rho_point_set(&points, i, probes[i].x, i);
  RHO_TRY(rho_tree_build(job->context, &points, &job->tree));
  job->space.trees[0] = &job->tree;
  RHO_NEW(job->context, job->probes, points.count);
  for (int64_t i = 0; i < points.count; i++) {
    const rho_probe *probe = &probes[points.id[i]];
    const double rest = 1 - job->triangles->shares[probe->member];
    /* A lone member is scored against itself, as if it had a twin. */
    job->probes[i] =
        job->triangles->filled_members == 1
            ? (rho_scored_probe){{probe->mass, probe->mass}, -1}
            : (rho_scored_probe){{probe->mass, probe->mass / rho_max(rest, 1e-15)}, probe->member};
    memcpy(job->probes[i].x, probe->x, sizeof probe->x);
  }
  const rho_search kind = {.wanted = points.count + 1, .with_indices = true};
  return rho_searches_open(job->context, &kind, &job->searches);
}

static rho_shell_plan plan_shells(const rho_triangles *triangles, double finest, bool by_axis) {
  rho_shell_plan plan = {by_axis, triangles->are_segments,
                         .bins = by_axis ? RHO_AXIS_BINS * RHO_AXIS_BINS * RHO_AXIS_BINS
                                         : RHO_PAIR_BINS,
                         .diagonal = rho_triangles_diagonal(triangles)};
  plan.levels = (int)rho_clamp(ceil(log2(plan.diagonal / finest)) + 1, USUAL_LEVELS, MOST_LEVELS);
  /* The score's minimum gets shallower with more members, and needs finer lines; past a few
   * thousand they coarsen again, which bounds the time. The numbers are empirical: the tests hold
   * the choice to the closed form's for concentric spheres. */
  const double members = (double)triangles->filled_members, thinning = rho_min(2048 / members, 1);
  plan.fineness = (members <= 64 ? 3 : 5) * sqrt(thinning) * (triangles->are_segments ? 4 : 1);
  plan.fewest_points = 256 * thinning;
  return plan;
}

rho_status rho_count_pairs(rho_context *context, const rho_triangles *triangles, double finest,
                           bool by_axis, rho_pair_masses **histogram) {
  counting job = {context, triangles, .plan = plan_shells(triangles, finest, by_axis)};
  RHO_TRY(index_probes(&job));
  RHO_NEW(context, job.histograms, (int64_t)context->threads * job.plan.bins);
  RHO_TRY(rho_takes_device(context, RHO_JOB_PAIRS, (double)triangles->count, 2.0 * job.plan.bins)
              ? rho_device_count_pairs(context, &job.plan, triangles, &job.tree.points, job.probes,
                                       job.histograms)
              : rho_run_tasks(context, rho_divide_up(triangles->count, TRIANGLES_PER_TASK),
                              count_task, &job));
  *histogram = job.histograms;
  return rho_sum_over_threads(context, &job.histograms->all, 2 * (int64_t)job.plan.bins);
}
