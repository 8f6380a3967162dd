#include "points/cloud.h"

#include "base/invariants.h"
#include "base/tasks.h"
#include "parallel/communication.h"
#include "points/memo.h"
#include "points/streaming/stored_ghosts.h"

#include <float.h>

/* For speed only (./rho bench ranks): what a zone lacks is asked for later. */
enum { MOST_LEAVES_PER_TASK = 512, REQUESTS_PER_TASK = 256, ZONE_POPULATION = 1024 };
static const double ZONE_MARGIN = 1.2;

typedef struct walk {
  rho_cloud *cloud;
  const rho_needs *needs;
  rho_visitor visitor;
  void *data;
  int64_t leaves_per_task;
  rho_visit *visits;
  rho_search *searches;
  RHO_LIST(rho_ghost_request) requests; /* of the last round; a particle's are next to each other */
  rho_tree fresh;                       /* the ghosts that they brought */
} walk;

rho_bounds rho_block_in_box(const rho_input *input, const rho_blocks *blocks) {
  rho_bounds block = blocks->own;
  for (int axis = 0; axis < 3; axis++)
    if (input->period[axis] > 0 && isfinite(rho_min(-block.low[axis], block.high[axis]))) {
      block.low[axis] = rho_max(block.low[axis], input->box_low[axis]);
      block.high[axis] = rho_min(block.high[axis], input->box_low[axis] + input->period[axis]);
    }
  return block;
}

void rho_cloud_describe(rho_context *context, const rho_input *input, const rho_blocks *blocks,
                        rho_cloud *cloud) {
  *cloud = (rho_cloud){context, input, blocks, .safe = rho_block_in_box(input, blocks)};
  cloud->space.trees[0] = &cloud->own;
  cloud->space.trees[1] = &cloud->ghosts;
  for (int axis = 0; axis < 3; axis++)
    cloud->space.period[axis] = input->period[axis];
}

rho_status rho_cloud_sort(rho_cloud *cloud) {
  if (cloud->sent)
    return RHO_OK;
  rho_context *context = cloud->context;
  const rho_input *input = cloud->input;
  RHO_NEW(context, cloud->sent, context->ranks);
  if (input->memo) {
    RHO_ASSERT(context->ranks == 1); /* Redistribution leaves an input no memo. */
    RHO_TRY(rho_memo_check(context, input));
    const rho_tree *earlier = &input->memo->tree;
    if (cloud->needs_no_search && earlier->root && input->particles.count <= UINT32_MAX) {
      cloud->is_kept = cloud->was_kept = true;
      cloud->own = (rho_tree){.points = earlier->points, .leaves = earlier->leaves};
      return rho_memo_has_frame(input) ? RHO_OK
                                       : rho_read_again(context, input, &cloud->own.points);
    }
    cloud->is_kept = cloud->was_kept = rho_memo_has_tree(input);
    cloud->own = *earlier;
  }
  if (cloud->is_kept)
    return RHO_OK;
  rho_points points;
  RHO_TRY(rho_input_points(context, input, &points));
  RHO_TRY(rho_tree_build(context, &points, &cloud->own));
  cloud->is_kept = input->memo && rho_memo_keep_tree(context, input, &cloud->own);
  return RHO_OK;
}

void rho_cloud_release(rho_cloud *cloud) {
  if (!cloud->is_kept)
    rho_tree_release(cloud->context, &cloud->own);
  rho_tree_release(cloud->context, &cloud->ghosts);
}

rho_status rho_cloud_open(rho_context *context, const rho_input *input, const rho_blocks *blocks,
                          rho_cloud *cloud) {
  rho_cloud_describe(context, input, blocks, cloud);
  return rho_cloud_sort(cloud);
}

rho_status rho_require_ball(rho_visit *visit, const double centre[3], double limit) {
  const rho_cloud *cloud = visit->cloud;
  const rho_search *kind = &visit->needs->answer;
  if (!kind->in_cells && rho_is_deep_inside(&cloud->safe, centre, limit))
    return RHO_OK;
  rho_ghost_request request = {
      visit->particle, visit->leaf, {{centre[0], centre[1], centre[2]}, limit}};
  if (!kind->in_cells) /* The centre was rounded. */
    request.ball.limit =
        rho_square(sqrt(limit) * (1 + 1e-12) + DBL_EPSILON * sqrt(rho_dot(centre, centre)));
  const rho_bounds bounds = rho_ball_bounds(&cloud->space, kind, &request.ball);
  if (rho_bounds_hold(&cloud->safe, &bounds))
    return RHO_OK;
  const rho_ball *zone = &cloud->zones[visit->leaf];
  const double radius =
      sqrt(kind->in_cells ? rho_squared_distance(bounds.high, centre) : request.ball.limit);
  if (sqrt(rho_squared_distance(centre, zone->centre)) + radius < sqrt(zone->limit))
    return RHO_OK;
  visit->deferred = true;
  RHO_PUSH(cloud->context, visit->requests, request);
  return RHO_OK;
}

static int64_t leaf_tasks(const walk *job) {
  return rho_divide_up(job->cloud->own.leaves.count, job->leaves_per_task);
}

static int64_t end_of_task(const walk *job, int64_t task) {
  return rho_min_index((task + 1) * job->leaves_per_task, job->cloud->own.leaves.count);
}

static rho_status collect_requests(walk *job) {
  rho_context *context = job->cloud->context;
  job->requests.count = 0;
  for (int thread = 0; thread < context->threads; thread++) {
    rho_visit *visit = &job->visits[thread];
    for (int64_t i = 0; i < visit->requests.count; i++)
      RHO_PUSH(context, job->requests, visit->requests.items[i]);
    visit->requests.count = 0;
  }
  return RHO_OK;
}

static bool is_any_chosen(const rho_cloud *cloud, int64_t first, int64_t count) {
  bool is_any = false;
  for (int64_t i = first; i < first + count && !is_any; i++)
    is_any = cloud->chosen[cloud->own.points.id[i]];
  return is_any;
}

/* Guesses how far the particles of each leaf will look, from the neighbours of its centre. */
static rho_status guess_zones(void *data, int64_t task, int thread) {
  walk *job = data;
  const rho_cloud *cloud = job->cloud;
  rho_context *context = cloud->context;
  rho_search *search = &job->searches[thread];
  const double leaves_away = 1 + cbrt((double)search->wanted); /* where hardly any will look */
  double reach = 0;
  for (int64_t leaf = task * job->leaves_per_task; leaf < end_of_task(job, task); leaf++) {
    const int64_t *starts = cloud->own.leaves.items + leaf;
    if (cloud->chosen && !is_any_chosen(cloud, starts[0], starts[1] - starts[0]))
      continue;
    const rho_bounds bounds = rho_points_bounds(&cloud->own.points, starts[0], starts[1]);
    rho_ghost_request zone = {.leaf = leaf};
    for (int axis = 0; axis < 3; axis++)
      zone.ball.centre[axis] = 0.5 * (bounds.low[axis] + bounds.high[axis]);
    const rho_bounds far =
        rho_bounds_around(zone.ball.centre, leaves_away * rho_bounds_longest_side(&bounds));
    if (rho_bounds_longest_side(&bounds) > 0 && rho_bounds_hold(&cloud->safe, &far))
      continue;
    RHO_SELECT(context, rho_search_at_least)
    (&cloud->space, zone.ball.centre, 1.3 * reach, search->wanted, search);
    reach = RHO_SELECT(context, rho_search_last_distance)(search);
    zone.ball.limit = rho_square(ZONE_MARGIN * sqrt(reach) +
                                 sqrt(rho_squared_distance(bounds.low, zone.ball.centre)));
    const rho_bounds around = rho_ball_bounds(&cloud->space, search, &zone.ball);
    if (isfinite(reach) && !rho_bounds_hold(&cloud->safe, &around))
      RHO_PUSH(context, job->visits[thread].requests, zone);
  }
  return RHO_OK;
}

/* An answer stops at ZONE_POPULATION particles, so a zone is complete up to that many. */
static rho_status confirm_zone(void *data, int64_t task, int thread) {
  walk *job = data;
  const rho_ghost_request *zone = &job->requests.items[task];
  rho_search *search = &job->searches[thread];
  RHO_SELECT(job->cloud->context, rho_search_nearest)
  (&job->cloud->space, zone->ball.centre, zone->ball.limit, search);
  job->cloud->zones[zone->leaf] = zone->ball;
  job->cloud->zones[zone->leaf].limit =
      rho_min(search->limit, RHO_SELECT(job->cloud->context, rho_search_last_distance)(search));
  return RHO_OK;
}

/* Fetching the likely ghosts first spares most particles near a block's edge a second visit. */
static rho_status fetch_zones(walk *job) {
  rho_context *context = job->cloud->context;
  const rho_search zone_kind = {.wanted = ZONE_POPULATION + 4 * job->needs->neighbors};
  RHO_NEW(context, job->cloud->zones, job->cloud->own.leaves.count);
  RHO_TRY(
      rho_searches_open(context, &(rho_search){.wanted = job->needs->neighbors}, &job->searches));
  RHO_TRY(rho_run_tasks(context, leaf_tasks(job), guess_zones, job));
  RHO_TRY(collect_requests(job));
  RHO_TRY(rho_fetch_ghosts(job->cloud, &zone_kind, job->requests.items, job->requests.count, NULL));
  RHO_TRY(rho_searches_open(context, &zone_kind, &job->searches));
  return rho_run_tasks(context, job->requests.count, confirm_zone, job);
}

static rho_status visit_particle(walk *job, rho_visit *visit, int64_t leaf, int64_t particle,
                                 bool certain) {
  const int64_t *starts = job->cloud->own.leaves.items + leaf, population = starts[1] - starts[0];
  RHO_ASSERT(starts[0] <= particle && particle < starts[1]);
  visit->leaf = leaf;
  visit->particle = particle;
  visit->coincident = population > RHO_LEAF_SIZE ? starts[1] - particle : 1;
  visit->certain = certain;
  visit->deferred = false;
  if (job->cloud->chosen && !is_any_chosen(job->cloud, particle, visit->coincident))
    return RHO_OK;
  rho_point_at(&job->cloud->own.points, particle, visit->position);
  /* Where a shell wraps round a periodic box, the bounds of a node may hold ghosts. */
  if (job->cloud->own.root && (!job->cloud->stored || !job->cloud->stored->has_shell))
    rho_trace_ancestry(&job->cloud->own, particle, &visit->ancestry);
  const rho_status status = job->visitor(job->data, visit);
  RHO_ASSERT(!(certain && visit->deferred)); /* or the walk would never end */
  return status;
}

static rho_status visit_leaves(void *data, int64_t task, int thread) {
  walk *job = data;
  rho_visit *visit = &job->visits[thread];
  const int64_t *starts = job->cloud->own.leaves.items;
  for (int64_t leaf = task * job->leaves_per_task; leaf < end_of_task(job, task); leaf++) {
    for (int64_t particle = starts[leaf]; particle < starts[leaf + 1];
         particle += visit->coincident)
      RHO_TRY(visit_particle(job, visit, leaf, particle, !job->cloud->zones));
    RHO_TRY(rho_poll(job->cloud->context));
  }
  return RHO_OK;
}

static rho_status visit_again(void *data, int64_t task, int thread) {
  walk *job = data;
  const rho_ghost_request *requests = job->requests.items;
  rho_space fresh = job->cloud->space;
  fresh.trees[0] = &job->fresh;
  fresh.trees[1] = NULL;
  for (int64_t first = task * REQUESTS_PER_TASK;
       first < rho_min_index((task + 1) * REQUESTS_PER_TASK, job->requests.count); first++) {
    if (first > 0 && requests[first - 1].particle == requests[first].particle)
      continue;
    bool certain = true;
    for (int64_t i = first; !job->needs->one_answer_settles && certain && i < job->requests.count &&
                            requests[i].particle == requests[first].particle;
         i++) {
      RHO_SELECT(job->cloud->context, rho_search_nearest)
      (&fresh, requests[i].ball.centre, requests[i].ball.limit, &job->searches[thread]);
      certain = job->searches[thread].count == 0;
    }
    RHO_TRY(visit_particle(job, &job->visits[thread], requests[first].leaf,
                           requests[first].particle, certain));
  }
  return RHO_OK;
}

static rho_status settle_requests(walk *job) {
  rho_context *context = job->cloud->context;
  RHO_TRY(rho_searches_open(context, &job->needs->answer, &job->searches));
  for (;;) {
    RHO_TRY(collect_requests(job));
    double open = (double)job->requests.count;
    RHO_TRY(rho_reduce(context, RHO_SUM, &open, 1));
    if (open == 0)
      return RHO_OK;
    RHO_TRY(rho_fetch_ghosts(job->cloud, &job->needs->answer, job->requests.items,
                             job->requests.count, &job->fresh));
    RHO_TRY(rho_run_tasks(context, rho_divide_up(job->requests.count, REQUESTS_PER_TASK),
                          visit_again, job));
    rho_tree_release(context, &job->fresh);
  }
}

rho_status rho_cloud_walk(rho_cloud *cloud, const rho_needs *needs, double progress,
                          rho_visitor visitor, void *data) {
  rho_context *context = cloud->context;
  walk job = {.cloud = cloud, .needs = needs, .visitor = visitor, .data = data};
  job.leaves_per_task = rho_clamp_index(cloud->own.leaves.count / (INT64_C(48) * context->threads),
                                        1, MOST_LEAVES_PER_TASK);
  RHO_NEW(context, job.visits, context->threads);
  for (int thread = 0; thread < context->threads; thread++)
    job.visits[thread] = (rho_visit){.cloud = cloud, .needs = needs, .thread = thread};
  const bool asks = (context->ranks > 1 || cloud->stored) && needs->neighbors > 0;
  if (asks && cloud->stored)
    RHO_TRY(rho_add_scouts(cloud));
  if (asks)
    RHO_TRY(fetch_zones(&job));
  rho_stage(context, progress);
  RHO_TRY(rho_run_tasks(context, leaf_tasks(&job), visit_leaves, &job));
  rho_stage(context, progress);
  return asks ? settle_requests(&job) : RHO_OK;
}
