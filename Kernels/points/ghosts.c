#include "base/tasks.h"
#include "parallel/send_queue.h"
#include "points/cloud.h"

#include <string.h>

/* Enough to hide the cost of taking a task. */
enum { BALLS_PER_TASK = 64 };

typedef struct answering {
  const rho_cloud *cloud;
  rho_space own;
  rho_search *searches;
  const rho_ball *balls;
  int64_t count;
  uint64_t *wanted;
} answering;

rho_bounds rho_ball_bounds(const rho_space *space, const rho_search *kind, const rho_ball *ball) {
  const double radius = sqrt(ball->limit);
  rho_bounds bounds;
  for (int axis = 0; axis < 3; axis++) {
    const double reach = kind->in_cells ? (floor(radius) + 1) * space->cell_extent[axis] : radius;
    bounds.low[axis] = ball->centre[axis] - reach;
    bounds.high[axis] = ball->centre[axis] + reach;
  }
  return bounds;
}

static rho_status send_requests(const rho_cloud *cloud, const rho_search *kind,
                                const rho_ghost_request *requests, int64_t count,
                                rho_message_buffer *balls) {
  rho_context *context = cloud->context;
  rho_send_queue queue = {.size = sizeof(rho_ball)};
  int *ranks;
  RHO_NEW(context, ranks, context->ranks);
  for (int64_t i = 0; i < count; i++) {
    const rho_bounds bounds = rho_ball_bounds(&cloud->space, kind, &requests[i].ball);
    const int met = rho_blocks_meeting(cloud->blocks, &bounds, cloud->input->box_low,
                                       cloud->space.period, ranks);
    for (int j = 0; j < met; j++)
      if (ranks[j] != context->rank)
        RHO_TRY(rho_pack_copy(context, &queue, ranks[j], &requests[i].ball));
  }
  rho_release(context, ranks);
  return rho_send_queued(context, &queue, 1, balls);
}

static rho_status mark_answers(void *data, int64_t task, int thread) {
  const answering *job = data;
  const rho_context *context = job->cloud->context;
  rho_search *search = &job->searches[thread];
  for (int64_t i = task * BALLS_PER_TASK;
       i < rho_min_index((task + 1) * BALLS_PER_TASK, job->count); i++) {
    RHO_SELECT(context, rho_search_nearest)
    (&job->own, job->balls[i].centre, job->balls[i].limit, search);
    for (int64_t found = 0; found < search->count; found++) {
      const int64_t index = (int64_t)search->indices[found];
      __atomic_fetch_or(&job->wanted[index / 64], UINT64_C(1) << index % 64, __ATOMIC_RELAXED);
    }
  }
  return RHO_OK;
}

/* Packs the wanted particles that `rank` lacks, and clears the marks. */
static rho_status pack_answers(const rho_cloud *cloud, int rank, uint64_t *wanted, int64_t words,
                               rho_send_queue *queue) {
  if (!cloud->sent[rank])
    RHO_NEW(cloud->context, cloud->sent[rank], words);
  for (int64_t word = 0; word < words; word++) {
    for (uint64_t bits = wanted[word] & ~cloud->sent[rank][word]; bits; bits &= bits - 1) {
      const int64_t i = 64 * word + __builtin_ctzll(bits);
      double point[4] = {[3] = cloud->own.values ? cloud->own.values[i] : 0};
      rho_point_at(&cloud->own.points, i, point);
      RHO_TRY(rho_pack_copy(cloud->context, queue, rank, point));
    }
    cloud->sent[rank][word] |= wanted[word];
    wanted[word] = 0;
  }
  return RHO_OK;
}

/* The doubles of a ghost: its position, and its value if particles have one. */
static int ghost_width(const rho_cloud *cloud) {
  return cloud->own.values ? 4 : 3;
}

static rho_status send_answers(const rho_cloud *cloud, const rho_search *kind,
                               const rho_message_buffer *balls, rho_message_buffer *answers) {
  rho_context *context = cloud->context;
  const int64_t words = rho_divide_up(cloud->own.points.count, 64);
  answering job = {.cloud = cloud, .own = cloud->space};
  job.own.trees[1] = NULL;
  rho_search with_indices = *kind;
  with_indices.with_indices = true;
  RHO_TRY(rho_searches_open(context, &with_indices, &job.searches));
  RHO_NEW(context, job.wanted, words);
  rho_send_queue queue = {.size = (size_t)ghost_width(cloud) * sizeof(double)};
  for (int rank = 0; rank < context->ranks; rank++) {
    job.balls = (const rho_ball *)balls->items + balls->first[rank];
    job.count = balls->first[rank + 1] - balls->first[rank];
    if (job.count == 0)
      continue;
    RHO_TRY(rho_run_tasks(context, rho_divide_up(job.count, BALLS_PER_TASK), mark_answers, &job));
    RHO_TRY(pack_answers(cloud, rank, job.wanted, words, &queue));
  }
  rho_release(context, job.wanted);
  return rho_send_queued(context, &queue, 1, answers);
}

static rho_status build_tree(const rho_cloud *cloud, const rho_tree *old,
                             const rho_message_buffer *answers, rho_tree *tree) {
  rho_context *context = cloud->context;
  const double *ghosts = answers->items;
  const int64_t known = old->points.count, width = ghost_width(cloud);
  rho_points points;
  RHO_TRY(rho_points_allocate(context, known + answers->count, &points));
  for (int axis = 0; axis < 3 && known > 0; axis++)
    memcpy(points.x[axis], old->points.x[axis], (size_t)known * sizeof(double));
  for (int64_t i = 0; i < known; i++)
    points.id[i] = i;
  for (int64_t i = 0; i < answers->count; i++)
    rho_point_set(&points, known + i, ghosts + width * i, known + i);
  RHO_TRY(rho_tree_build(context, &points, tree));
  if (!cloud->own.values)
    return RHO_OK;
  double *values;
  RHO_NEW(context, values, points.count);
  for (int64_t i = 0; i < points.count; i++) {
    const int64_t id = points.id[i];
    values[i] = id < known ? old->values[id] : ghosts[width * (id - known) + 3];
  }
  rho_tree_set_values(tree, values);
  return RHO_OK;
}

rho_status rho_fetch_ghosts(rho_cloud *cloud, const rho_search *kind,
                            const rho_ghost_request *requests, int64_t count, rho_tree *fresh) {
  rho_context *context = cloud->context;
  rho_message_buffer balls, answers;
  RHO_TRY(send_requests(cloud, kind, requests, count, &balls));
  RHO_TRY(send_answers(cloud, kind, &balls, &answers));
  rho_buffer_release(context, &balls);
  if (fresh)
    RHO_TRY(build_tree(cloud, &(rho_tree){0}, &answers, fresh));
  if (answers.count > 0) {
    rho_tree old = cloud->ghosts;
    RHO_TRY(build_tree(cloud, &old, &answers, &cloud->ghosts));
    rho_tree_release(context, &old);
  }
  rho_buffer_release(context, &answers);
  return RHO_OK;
}
