#include "points/redistribution.h"

#include "base/random.h"
#include "base/tasks.h"
#include "parallel/communication.h"
#include "spatial/search.h"

/* All ranks wait while one weighs a sample, so a few points in a row of its tree share a search. */
enum { SAMPLE_NEIGHBORS = 4, POINTS_PER_SEARCH = 4 };

/* Which doubles of a travelling particle hold what; 0 for what it does not carry. The position
 * comes first. */
typedef struct layout {
  int mass, radius, origin, averaged, width;
} layout;

typedef struct sampling {
  rho_context *context;
  const rho_input *input;
  rho_work_function *work;
  const void *work_data;
} sampling;

/* The particles that one of a sample stands for. */
static double stride_for(const rho_input *input, double size) {
  return rho_max((double)input->total / size, 1);
}

static rho_status draw_sample(const void *data, double size, rho_weighted_points *sample) {
  rho_context *context = ((const sampling *)data)->context;
  const rho_input *input = ((const sampling *)data)->input;
  const double stride = stride_for(input, size);
  for (int64_t run = 0; (double)run * stride < (double)input->particles.count; run++) {
    double jitter[2];
    rho_random_pair((uint64_t)size, (uint64_t)run, (uint64_t)context->rank, jitter);
    int64_t id = (int64_t)(((double)run + jitter[0]) * stride);
    rho_chunk chunk;
    if (rho_next_chunk(context, input, &id, id + 1, &chunk) && chunk.count > 0)
      RHO_PUSH(context, *sample,
               (rho_weighted_point){{chunk.x[0][0], chunk.x[1][0], chunk.x[2][0]}, 1});
  }
  return RHO_OK;
}

static rho_status weigh_sample(const void *data, double size, rho_weighted_point *items,
                               int64_t count) {
  const sampling *job = data;
  rho_context *context = job->context;
  const double stride = stride_for(job->input, size);
  rho_points points;
  rho_tree tree;
  RHO_TRY(rho_points_allocate(context, count, &points));
  for (int64_t i = 0; i < count; i++)
    rho_point_set(&points, i, items[i].x, i);
  RHO_TRY(rho_tree_build(context, &points, &tree));
  const rho_space space = {.trees = {&tree}};
  rho_search search = {.wanted = SAMPLE_NEIGHBORS + 1};
  RHO_TRY(rho_search_open(context, &search));
  double squared = 0;
  for (int64_t i = 0; i < count && count > SAMPLE_NEIGHBORS; i += POINTS_PER_SEARCH) {
    const rho_weighted_point *item = &items[points.id[i]];
    RHO_SELECT(context, rho_search_at_least)(&space, item->x, 2 * squared, search.wanted, &search);
    squared = RHO_SELECT(context, rho_search_last_distance)(&search);
    const double work = job->work(job->work_data, 4 * RHO_PI / 3 * squared * sqrt(squared) /
                                                      (SAMPLE_NEIGHBORS * stride));
    for (int64_t k = i; k < rho_min_index(i + POINTS_PER_SEARCH, count); k++)
      items[points.id[k]].weight = work;
  }
  rho_tree_release(context, &tree);
  return RHO_OK;
}

/* A rank without particles cannot tell which arrays the others have. */
static rho_status agree_on_layout(rho_context *context, const rho_input *input, bool with_origins,
                                  layout *fields) {
  const rho_particles *particles = &input->particles;
  double has[2] = {particles->mass.data != NULL, particles->smoothing_length.data != NULL};
  RHO_TRY(rho_reduce(context, RHO_MAX, has, 2));
  if (has[1] > 0 && !particles->smoothing_length.data && input->count > 0)
    return RHO_REFUSE(context, "SmoothingLengthArray is missing on rank %d.", context->rank);
  *fields = (layout){.width = 3};
  fields->mass = has[0] > 0 ? fields->width++ : 0;
  fields->radius = has[1] > 0 ? fields->width++ : 0;
  fields->origin = with_origins ? fields->width : 0;
  fields->averaged = fields->width + 2 * with_origins;
  fields->width = fields->averaged + input->channels - 1;
  return RHO_OK;
}

static void pack(const rho_context *context, const rho_particles *particles, const layout *fields,
                 const rho_chunk *chunk, int i, double *record) {
  for (int axis = 0; axis < 3; axis++)
    record[axis] = chunk->x[axis][i];
  if (fields->mass)
    record[fields->mass] = chunk->mass[i];
  if (fields->radius)
    record[fields->radius] = rho_array_at(&particles->smoothing_length, chunk->id[i]);
  if (fields->origin) {
    record[fields->origin] = context->rank;
    record[fields->origin + 1] = (double)chunk->id[i];
  }
  for (int at = fields->averaged; at < fields->width; at++)
    record[at] = rho_array_at(&particles->averaged[at - fields->averaged], chunk->id[i]);
}

/* Advances each block's cursor for its particles, and packs them there if there are `records`. */
static rho_status sort_by_block(rho_context *context, const rho_input *input,
                                const rho_blocks *blocks, const layout *fields, int64_t *cursors,
                                double *records) {
  rho_chunk chunk;
  for (int64_t next = 0; rho_next_chunk(context, input, &next, INT64_MAX, &chunk);) {
    RHO_TRY(rho_poll(context));
    for (int i = 0; i < chunk.count; i++) {
      const double point[3] = {chunk.x[0][i], chunk.x[1][i], chunk.x[2][i]};
      const int64_t at = cursors[rho_block_of(blocks, point)]++;
      if (records)
        pack(context, &input->particles, fields, &chunk, i, records + at * fields->width);
    }
  }
  return RHO_OK;
}

static rho_status send_particles(rho_context *context, const rho_input *input,
                                 const rho_blocks *blocks, const layout *fields,
                                 rho_message_buffer *received) {
  const size_t size = (size_t)fields->width * sizeof(double);
  rho_message_buffer sent = {0};
  RHO_NEW(context, sent.first, context->ranks + 2);
  RHO_TRY(sort_by_block(context, input, blocks, fields, sent.first + 2, NULL));
  RHO_TRY(rho_buffer_lay_out(context, size, &sent));
  RHO_TRY(sort_by_block(context, input, blocks, fields, sent.first + 1, sent.items));
  RHO_TRY(rho_exchange(context, size, &sent, received));
  rho_buffer_release(context, &sent);
  return RHO_OK;
}

static rho_array column(const rho_message_buffer *records, const layout *fields, int at) {
  return (rho_array){(const double *)records->items + at, RHO_DOUBLE, fields->width};
}

static rho_status adopt(rho_context *context, const rho_message_buffer *records,
                        const layout *fields, rho_input *input) {
  rho_particles particles = input->particles;
  rho_array *averaged;
  RHO_NEW(context, averaged, input->channels);
  particles.count = records->count;
  particles.ignored = NULL;
  particles.averaged = averaged;
  for (int axis = 0; axis < 3; axis++)
    particles.position[axis] = column(records, fields, axis);
  if (fields->mass)
    particles.mass = column(records, fields, fields->mass);
  if (fields->radius)
    particles.smoothing_length = column(records, fields, fields->radius);
  for (int i = 0; i < input->channels - 1; i++)
    averaged[i] = column(records, fields, fields->averaged + i);
  return rho_input_replace(context, &particles, input);
}

rho_status rho_redistribute_particles(rho_context *context, rho_work_function *work,
                                      const void *work_data, const rho_box *owners,
                                      bool with_origins, rho_input *input,
                                      rho_redistribution *redistribution) {
  *redistribution = (rho_redistribution){0};
  const sampling job = {context, input, work, work_data};
  RHO_TRY(rho_blocks_balance(context,
                             &(rho_work){draw_sample, work ? weigh_sample : NULL, &job, owners},
                             &redistribution->blocks));
  if (context->ranks == 1)
    return RHO_OK;
  rho_message_buffer records;
  layout fields;
  RHO_TRY(agree_on_layout(context, input, with_origins, &fields));
  RHO_TRY(send_particles(context, input, &redistribution->blocks, &fields, &records));
  if (with_origins) {
    redistribution->origin_rank = column(&records, &fields, fields.origin);
    redistribution->origin_id = column(&records, &fields, fields.origin + 1);
  }
  return adopt(context, &records, &fields, input);
}
