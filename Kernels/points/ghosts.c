#include "points/cloud.h"
#include "points/streaming/stored_ghosts.h"

#include <string.h>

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

static rho_status ask_ranks(const rho_cloud *cloud, const rho_search *kind,
                            const rho_ghost_request *requests, int64_t count,
                            rho_message_buffer *answers) {
  rho_context *context = cloud->context;
  rho_message_buffer balls;
  rho_answerer answerer;
  RHO_TRY(send_requests(cloud, kind, requests, count, &balls));
  RHO_TRY(rho_answerer_open(context, &cloud->space, kind, &answerer));
  for (int rank = 0; rank < context->ranks; rank++) {
    const int64_t asked = balls.first[rank + 1] - balls.first[rank];
    if (asked == 0)
      continue;
    if (!cloud->sent[rank])
      RHO_NEW(context, cloud->sent[rank], rho_divide_up(cloud->input->particles.count, 64));
    RHO_TRY(rho_answer_balls(&answerer, (const rho_ball *)balls.items + balls.first[rank], asked,
                             rank, cloud->sent[rank]));
  }
  rho_buffer_release(context, &balls);
  return rho_send_queued(context, &answerer.queue, 1, answers);
}

static rho_status build_tree(const rho_cloud *cloud, const rho_tree *old,
                             const rho_message_buffer *answers, rho_tree *tree) {
  rho_context *context = cloud->context;
  const double *ghosts = answers->items;
  const int64_t known = old->points.count, width = cloud->own.values ? 4 : 3;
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

/* Frees the message. */
static rho_status add_ghosts(rho_cloud *cloud, rho_message_buffer *ghosts) {
  if (ghosts->count > 0) {
    rho_tree old = cloud->ghosts;
    RHO_TRY(build_tree(cloud, &old, ghosts, &cloud->ghosts));
    rho_tree_release(cloud->context, &old);
  }
  rho_buffer_release(cloud->context, ghosts);
  return RHO_OK;
}

rho_status rho_add_scouts(rho_cloud *cloud) {
  rho_message_buffer scouts;
  RHO_TRY(rho_find_scouts(cloud->stored, &scouts));
  return add_ghosts(cloud, &scouts);
}

rho_status rho_fetch_ghosts(rho_cloud *cloud, const rho_search *kind,
                            const rho_ghost_request *requests, int64_t count, rho_tree *fresh) {
  rho_message_buffer answers;
  RHO_TRY(cloud->stored
              ? rho_ask_store(cloud->stored, &cloud->space, kind, requests ? &requests->ball : NULL,
                              count, sizeof *requests, &answers)
              : ask_ranks(cloud, kind, requests, count, &answers));
  if (fresh)
    RHO_TRY(build_tree(cloud, &(rho_tree){0}, &answers, fresh));
  return add_ghosts(cloud, &answers);
}
