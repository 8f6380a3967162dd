#include "density/estimators/rim.h"

#include "base/tasks.h"
#include "points/streaming/stored_ghosts.h"

/* A patch is halved until it is small beside the distance to this many particles. A face starts as
 * a row of patches, which are the tasks. */
enum { SCALE_NEIGHBORS = 8, FIRST_PATCHES = 16, DEEPEST = 100 };
static const double LARGEST_PATCH = 0.5;

typedef struct flagging {
  const rho_cloud *cloud;
  rho_bounds faces[6];
  double gaps[6]; /* from each to the block's own particles */
  rho_search *searches;
  uint8_t *flags;
} flagging;

static void flag_within(const flagging *job, const rho_node *node, const double centre[3],
                        double limit) {
  const rho_points *points = &job->cloud->own.points;
  for (int child = 0; child < RHO_CHILDREN; child++) {
    double gap = 0;
    for (int axis = 0; axis < 3; axis++)
      gap += rho_square(rho_max(
          rho_max(node->low[axis][child] - centre[axis], centre[axis] - node->high[axis][child]),
          0));
    if (!(gap <= limit))
      continue;
    if (node->child[child].count == 0)
      flag_within(job, node->child[child].node, centre, limit);
    for (int64_t i = 0; i < node->child[child].count; i++) {
      double point[3];
      rho_point_at(points, node->child[child].first + i, point);
      if (rho_squared_distance(point, centre) <= limit)
        __atomic_store_n(&job->flags[points->id[node->child[child].first + i]], 1,
                         __ATOMIC_RELAXED);
    }
  }
}

/* The particle that is nearest to any place on a patch is at most its diagonal farther from its
 * centre than the nearest to that. */
static void flag_patch(const flagging *job, rho_search *search, const rho_bounds *patch, double gap,
                       int depth) {
  const rho_cloud *cloud = job->cloud;
  double centre[3];
  for (int axis = 0; axis < 3; axis++)
    centre[axis] = 0.5 * (patch->low[axis] + patch->high[axis]);
  const double half = sqrt(rho_squared_distance(patch->low, centre));
  RHO_SELECT(cloud->context, rho_search_at_least)
  (&cloud->space, centre, search->limit, SCALE_NEIGHBORS, search);
  const double scale = RHO_SELECT(cloud->context, rho_search_last_distance)(search);
  double nearest = INFINITY;
  for (int64_t i = 0; i < search->count; i++)
    nearest = rho_min(search->distances[i], nearest);
  search->limit = isfinite(scale) ? 1.5 * scale : 0; /* as the next guess */
  if ((sqrt(nearest) + half) * (1 + 1e-6) < gap) /* A particle of the shell is nearer everywhere. */
    return;
  if (half > LARGEST_PATCH * sqrt(scale) && depth < DEEPEST) {
    const int axis = rho_bounds_longest_axis(patch);
    rho_bounds lower = *patch, upper = *patch;
    lower.high[axis] = upper.low[axis] = centre[axis];
    flag_patch(job, search, &lower, gap, depth + 1);
    flag_patch(job, search, &upper, gap, depth + 1);
    return;
  }
  const double radius =
                   (sqrt(nearest) + 2 * half) * (1 + 1e-9) + 1e-12 * sqrt(rho_dot(centre, centre)),
               reach[3] = {radius, radius, radius};
  for (rho_images images = {0};
       rho_next_image(&cloud->space, &cloud->own, centre, reach, &images);) {
    double moved[3];
    rho_subtract(centre, images.shift, moved);
    flag_within(job, cloud->own.root, moved, radius * radius);
  }
}

static rho_status flag_strip(void *data, int64_t task, int thread) {
  const flagging *job = data;
  const rho_bounds *face = &job->faces[task / FIRST_PATCHES];
  const int axis = rho_bounds_longest_axis(face);
  const double width = rho_bounds_side(face, axis) / FIRST_PATCHES;
  rho_bounds strip = *face;
  strip.low[axis] += width * (double)(task % FIRST_PATCHES);
  strip.high[axis] = strip.low[axis] + width;
  flag_patch(job, &job->searches[thread], &strip, job->gaps[task / FIRST_PATCHES], 0);
  return RHO_OK;
}

rho_status rho_flag_rim(const rho_cloud *cloud, const rho_bounds *walls, uint8_t *flags) {
  const rho_input *input = cloud->input;
  flagging job = {cloud};
  job.flags = flags;
  const rho_bounds *core = &cloud->stored->core;
  rho_bounds block = cloud->safe;
  for (int axis = 0; axis < 3; axis++) {
    const double period = input->period[axis];
    if (period == 0) {
      block.low[axis] = rho_max(block.low[axis], walls->low[axis]);
      block.high[axis] = rho_min(block.high[axis], walls->high[axis]);
    } else if (isinf(block.low[axis])) {
      block.low[axis] = input->box_low[axis];
      block.high[axis] = input->box_low[axis] + period;
    }
  }
  int count = 0;
  for (int side = 0; side < 6; side++) {
    const double at = (side % 2 ? cloud->safe.high : cloud->safe.low)[side / 2];
    job.gaps[count] = fabs(at - (side % 2 ? core->high : core->low)[side / 2]);
    job.faces[count] = block;
    job.faces[count].low[side / 2] = job.faces[count].high[side / 2] = at;
    count += isfinite(at) != 0;
  }
  RHO_TRY(
      rho_searches_open(cloud->context, &(rho_search){.wanted = SCALE_NEIGHBORS}, &job.searches));
  return rho_run_tasks(cloud->context, (int64_t)count * FIRST_PATCHES, flag_strip, &job);
}
