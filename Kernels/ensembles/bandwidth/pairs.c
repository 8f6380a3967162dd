/* Level l counts the pairs from half its radius up to its radius, the diagonal over 2^l, with a
 * spacing of a few to the radius. The first reaches to any distance, and the last down to zero. */
#include "base/tasks.h"
#include "ensembles/bandwidth/lscv.h"
#include "ensembles/bandwidth/piercing.h"
#include "parallel/communication.h"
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
  bool by_axis;
  int levels, bins;
  double diagonal, fineness, fewest_points;
  rho_search *searches;
  RHO_LIST(rho_shell_point) * waiting; /* for a device, from each thread */
  rho_pair_masses *histograms;         /* [threads][bins] */
} counting;

/* What one level of one triangle adds to. */
typedef struct shell {
  rho_pair_masses *histogram;
  bool by_axis;
  const rho_lines *lines;
  double radius, inner, mass, scale; /* `inner` is squared */
} shell;

/* No member is left with so few points that their number would be a matter of luck. */
static void lay_lines(const counting *job, int64_t member, member_lines *lines) {
  const double room = job->triangles->areas[member] / job->fewest_points,
               widest = job->triangles->are_segments ? room : sqrt(room);
  lines->first_level = 0;
  for (int level = 0; level < job->levels; level++) {
    const double spacing = ldexp(job->diagonal, -level) / job->fineness;
    lines->first_level = spacing >= widest ? level : lines->first_level;
    lines->levels[level] = rho_lines_for(member, level, rho_min(spacing, widest));
  }
}

RHO_INLINE void add_pair(const shell *to, const rho_scored_probe *probe, int64_t member,
                         const double point[3], double squared) {
  int64_t index = to->by_axis ? 0 : rho_pair_bin(squared * to->scale);
  for (int axis = 2; axis >= 0 && to->by_axis; axis--)
    index =
        index * RHO_AXIS_BINS + rho_axis_bin(rho_square(point[axis] - probe->x[axis]) * to->scale);
  rho_pair_masses *bin = &to->histogram[index];
  const double mass = squared < to->inner ? 0 : to->mass;
  bin->all += mass * probe->masses.all;
  bin->left_out += (probe->member == member ? 0 : mass) * probe->masses.left_out;
}

static rho_status flush_points(void *data, int64_t thread, int runner) {
  (void)runner;
  const counting *job = data;
  const rho_pair_batch batch = {
      job->waiting[thread].items,    job->probes,
      job->waiting[thread].count,    job->tree.points.count,
      1 / rho_square(job->diagonal), job->histograms + thread * job->bins};
  job->waiting[thread].count = 0;
  return batch.count > 0 ? rho_device_count_pairs(job->context, &batch) : RHO_OK;
}

static rho_status count_from_points(counting *job, const rho_target *target, const shell *to,
                                    int thread) {
  rho_search *search = &job->searches[thread];
  for (rho_piercing walk = rho_pierce(target, to->lines, target->low, target->high);
       rho_next_piercing(&walk);) {
    if (job->context->on_device && !job->by_axis) {
      RHO_PUSH(job->context, job->waiting[thread],
               (rho_shell_point){{walk.point[0], walk.point[1], walk.point[2]},
                                 to->mass,
                                 to->inner,
                                 rho_square(to->radius),
                                 target->triangle->member});
      if (job->waiting[thread].count * (int64_t)sizeof(rho_shell_point) >
          job->context->device_bytes / 16)
        RHO_TRY(flush_points(job, thread, thread));
      continue;
    }
    RHO_SELECT(job->context, rho_search_nearest)
    (&job->space, walk.point, rho_square(to->radius), search);
    for (int64_t i = 0; i < search->count; i++)
      add_pair(to, &job->probes[(int64_t)search->indices[i]], target->triangle->member, walk.point,
               search->distances[i]);
  }
  return RHO_OK;
}

/* For a triangle larger than the shell. Drops the probes that it does not reach from the list. */
static void count_from_probes(const counting *job, const rho_target *target, const shell *to,
                              rho_search *search) {
  const double squared_normal = rho_dot(target->normal, target->normal);
  int64_t kept = 0;
  for (int64_t i = 0; i < search->count; i++) {
    const int64_t index = (int64_t)search->indices[i];
    double probe[3], offset[3], low[2], high[2];
    rho_point_at(&job->tree.points, index, probe);
    rho_subtract(probe, target->triangle->vertices[0], offset);
    for (int k = 0; k < 2; k++) {
      low[k] = rho_max(target->low[k], probe[target->axes[k]] - to->radius);
      high[k] = rho_min(target->high[k], probe[target->axes[k]] + to->radius);
    }
    if (low[0] > high[0] || low[1] > high[1] ||
        rho_square(rho_dot(offset, target->normal) / to->radius) > squared_normal)
      continue;
    search->indices[kept++] = search->indices[i];
    for (rho_piercing walk = rho_pierce(target, to->lines, low, high); rho_next_piercing(&walk);) {
      const double squared = rho_squared_distance(walk.point, probe);
      if (squared < rho_square(to->radius))
        add_pair(to, &job->probes[index], target->triangle->member, walk.point, squared);
    }
  }
  search->count = kept;
}

static rho_status count_triangle(counting *job, const rho_triangle *triangle,
                                 const member_lines *lines, int thread) {
  const rho_target target = rho_target_of(triangle);
  rho_search *search = &job->searches[thread];
  double centre[3], size = 0;
  rho_triangle_centre(triangle, centre);
  for (int vertex = 0; vertex < 3; vertex++)
    size = rho_max(rho_squared_distance(triangle->vertices[vertex], centre), size);
  size = sqrt(size);
  bool has_probes = false;
  for (int level = lines->first_level; level < job->levels; level++) {
    const double radius = job->diagonal / (double)(1 << level);
    const shell to = {job->histograms + (int64_t)thread * job->bins,
                      job->by_axis,
                      &lines->levels[level],
                      level == lines->first_level ? 1.5 * job->diagonal : radius,
                      level == job->levels - 1 ? 0 : rho_square(radius / 2),
                      rho_piercing_mass(&target, &lines->levels[level]),
                      1 / rho_square(job->diagonal)};
    if (to.radius > 1.5 * size || level == lines->first_level) {
      RHO_TRY(count_from_points(job, &target, &to, thread));
      continue;
    }
    if (!has_probes)
      RHO_SELECT(job->context, rho_search_nearest)
    (&job->space, centre, rho_square(size + radius), search);
    has_probes = true;
    count_from_probes(job, &target, &to, search);
    if (search->count == 0)
      break;
  }
  return RHO_OK;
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
    RHO_TRY(count_triangle(job, &items[i], &lines, thread));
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

rho_status rho_count_pairs(rho_context *context, const rho_triangles *triangles, double finest,
                           bool by_axis, rho_pair_masses **histogram) {
  counting job = {context, triangles, .by_axis = by_axis,
                  .bins = by_axis ? RHO_AXIS_BINS * RHO_AXIS_BINS * RHO_AXIS_BINS : RHO_PAIR_BINS,
                  .diagonal = rho_triangles_diagonal(triangles)};
  job.levels = (int)rho_clamp(ceil(log2(job.diagonal / finest)) + 1, USUAL_LEVELS, MOST_LEVELS);
  /* The score's minimum gets shallower with more members, and needs finer lines; past a few
   * thousand they coarsen again, which bounds the time. The numbers are empirical: the tests hold
   * the choice to the closed form's for concentric spheres. */
  const double members = (double)triangles->filled_members, thinning = rho_min(2048 / members, 1);
  job.fineness = (members <= 64 ? 3 : 5) * sqrt(thinning) * (triangles->are_segments ? 4 : 1);
  job.fewest_points = 256 * thinning;
  RHO_TRY(index_probes(&job));
  RHO_NEW(context, job.waiting, context->threads);
  RHO_NEW(context, job.histograms, (int64_t)context->threads * job.bins);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(triangles->count, TRIANGLES_PER_TASK), count_task,
                        &job));
  RHO_TRY(rho_run_tasks(context, context->threads, flush_points, &job));
  *histogram = job.histograms;
  return rho_sum_over_threads(context, &job.histograms->all, 2 * (int64_t)job.bins);
}
