#include "points/streaming/stored_ghosts.h"

#include <string.h>

typedef struct request {
  rho_ball ball;
  int bucket;
} request;

typedef struct answering {
  rho_stored_block *block;
  const rho_search *kind;
  rho_answerer answerer;
  rho_ball *balls; /* by bucket, and within that by rank */
  int *ranks;      /* that asked for each */
} answering;

rho_status rho_find_scouts(const rho_stored_block *block, rho_message_buffer *scouts) {
  const rho_block_store *store = block->store;
  double(*positions)[3];
  RHO_NEW(store->context, positions, rho_bucket_count(store));
  *scouts = (rho_message_buffer){positions};
  for (int i = 0; i < rho_bucket_count(store); i++)
    if (i / store->buckets_per_block != block->number && store->buckets[i].count > 0 &&
        !rho_is_in_shell(block, store->buckets[i].scout))
      memcpy(positions[scouts->count++], store->buckets[i].scout, sizeof *positions);
  return RHO_OK;
}

/* `met` has room for the blocks, and after them for a block's buckets. */
static rho_status address(const rho_stored_block *own, const rho_space *space,
                          const rho_search *kind, const rho_ball *ball, int *met,
                          rho_send_queue *queue) {
  const rho_block_store *store = own->store;
  const double *box_low = store->input.box_low;
  const rho_bounds bounds = rho_ball_bounds(space, kind, ball);
  const int blocks = rho_blocks_meeting(&store->blocks, &bounds, box_low, space->period, met);
  for (int *block = met, *buckets = met + blocks; block < met + blocks; block++) {
    if (*block == own->number)
      continue;
    const int count =
        rho_blocks_meeting(&store->cuts[*block], &bounds, box_low, space->period, buckets);
    for (int i = 0; i < count; i++) {
      const request asked = {*ball, *block * store->buckets_per_block + buckets[i]};
      rho_bounds part = bounds;
      if (rho_clip_to_bucket(store, &store->buckets[asked.bucket], &part))
        RHO_TRY(rho_pack_copy(store->context, queue, *block % store->context->ranks, &asked));
    }
  }
  return RHO_OK;
}

/* A tree of those particles of a bucket that are within `bounds`, and that the block lacks. */
static rho_status read_rim(const rho_stored_block *block, int bucket, const rho_bounds *bounds,
                           rho_tree *tree) {
  const rho_block_store *store = block->store;
  rho_context *context = store->context;
  rho_points points;
  rho_input input;
  rho_chunk chunk;
  char *mark;
  RHO_TRY(rho_points_allocate(context, store->buckets[bucket].count, &points));
  RHO_NEW(context, mark, 1);
  RHO_TRY(rho_store_read(store, bucket, bucket + 1, &input));
  points.count = 0;
  for (int64_t next = 0; rho_next_chunk(context, &input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++) {
      const double position[3] = {chunk.x[0][i], chunk.x[1][i], chunk.x[2][i]};
      const rho_bounds spot = rho_bounds_around(position, 0);
      rho_point_set(&points, points.count, position, chunk.id[i]);
      points.count += rho_bounds_hold(bounds, &spot) && !rho_is_in_shell(block, position);
    }
  rho_release_newer(context, mark);
  rho_release(context, mark);
  return rho_tree_build(context, &points, tree);
}

static rho_status find_sent(rho_stored_block *block, int bucket, int rank, uint64_t **sent) {
  const rho_block_store *store = block->store;
  if (!block->sent)
    RHO_NEW(store->context, block->sent, rho_bucket_count(store));
  if (!block->sent[bucket])
    RHO_NEW(store->context, block->sent[bucket], store->context->ranks);
  if (!block->sent[bucket][rank])
    RHO_NEW(store->context, block->sent[bucket][rank],
            rho_divide_up(store->buckets[bucket].count, 64));
  *sent = block->sent[bucket][rank];
  **sent |= 1; /* the scout */
  return RHO_OK;
}

static rho_status answer_bucket(answering *job, int bucket, int64_t first, int64_t end) {
  const rho_block_store *store = job->block->store;
  rho_space *space = &job->answerer.space;
  rho_bounds wanted = rho_no_bounds();
  for (int64_t i = first; i < end; i++) {
    rho_bounds part = rho_ball_bounds(space, job->kind, &job->balls[i]);
    if (rho_clip_to_bucket(store, &store->buckets[bucket], &part))
      rho_bounds_join(&wanted, &part);
  }
  rho_tree tree;
  RHO_TRY(read_rim(job->block, bucket, &wanted, &tree));
  space->trees[0] = &tree;
  for (int64_t last = first; first < end && tree.root; first = last) {
    while (last < end && job->ranks[last] == job->ranks[first])
      last++;
    uint64_t *sent;
    RHO_TRY(find_sent(job->block, bucket, job->ranks[first], &sent));
    RHO_TRY(rho_answer_balls(&job->answerer, job->balls + first, last - first, job->ranks[first],
                             sent));
  }
  space->trees[0] = NULL;
  rho_tree_release(store->context, &tree);
  return RHO_OK;
}

/* Frees the requests. */
static rho_status answer(answering *job, rho_message_buffer *received) {
  const rho_block_store *store = job->block->store;
  rho_context *context = store->context;
  const request *requests = received->items;
  int64_t *starts;
  RHO_NEW(context, starts, rho_bucket_count(store) + 2);
  RHO_NEW(context, job->balls, received->count);
  RHO_NEW(context, job->ranks, received->count);
  for (int64_t i = 0; i < received->count; i++)
    starts[requests[i].bucket + 2]++;
  for (int i = 0; i < rho_bucket_count(store); i++)
    starts[i + 2] += starts[i + 1];
  for (int rank = 0; rank < context->ranks; rank++)
    for (int64_t i = received->first[rank]; i < received->first[rank + 1]; i++) {
      const int64_t place = starts[requests[i].bucket + 1]++;
      job->balls[place] = requests[i].ball;
      job->ranks[place] = rank;
    }
  rho_buffer_release(context, received);
  for (int i = 0; i < rho_bucket_count(store); i++)
    if (starts[i] < starts[i + 1])
      RHO_TRY(answer_bucket(job, i, starts[i], starts[i + 1]));
  rho_release(context, starts);
  rho_release(context, job->balls);
  rho_release(context, job->ranks);
  return RHO_OK;
}

rho_status rho_ask_store(rho_stored_block *block, const rho_space *space, const rho_search *kind,
                         const rho_ball *balls, int64_t count, size_t stride,
                         rho_message_buffer *answers) {
  const rho_block_store *store = block->store;
  rho_context *context = store->context;
  rho_send_queue queue = {sizeof(request)};
  int *met;
  RHO_NEW(context, met, store->blocks.count + store->buckets_per_block);
  for (int64_t i = 0; i < count; i++)
    RHO_TRY(address(block, space, kind,
                    (const rho_ball *)((const char *)balls + (size_t)i * stride), met, &queue));
  rho_release(context, met);
  rho_message_buffer requests;
  RHO_TRY(rho_send_queued(context, &queue, 1, &requests));
  answering job = {block, kind};
  RHO_TRY(rho_answerer_open(context, space, kind, &job.answerer));
  RHO_TRY(answer(&job, &requests));
  return rho_send_queued(context, &job.answerer.queue, 1, answers);
}
