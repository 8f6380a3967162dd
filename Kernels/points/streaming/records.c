#include "points/streaming/records.h"

#include "base/tasks.h"
#include "parallel/communication.h"

#include <string.h>

/* Beyond its even share of an estimate, a rank has room for so many more. */
static const double SLACK = 1.02;
enum { SPARE_RECORDS = 4096 };

rho_record_layout rho_layout_of(const rho_input *streamed) {
  const rho_particles *like = &streamed->particles;
  const rho_array *mass = &like->mass, *length = &like->smoothing_length;
  const bool has_floats = like->position[0].type == RHO_FLOAT && streamed->channels == 1 &&
                          (!mass->data || mass->type == RHO_FLOAT) &&
                          (!length->data || length->type == RHO_FLOAT);
  rho_record_layout layout = {has_floats ? RHO_FLOAT : RHO_DOUBLE, .width = 3};
  layout.mass = mass->data ? layout.width++ : 0;
  layout.length = length->data ? layout.width++ : 0;
  layout.averaged = layout.width;
  layout.width += streamed->channels - 1;
  layout.size = layout.width * (int64_t)(has_floats ? sizeof(float) : sizeof(double));
  return layout;
}

void rho_write_records(const rho_record_layout *layout, const rho_input *part, const int64_t *ids,
                       const int64_t *places, int count, void *records) {
  const rho_particles *particles = &part->particles;
  const int64_t width = layout->width;
  for (int field = 0; field < width; field++) {
    const rho_array array = field < 3               ? particles->position[field]
                            : field == layout->mass ? particles->mass
                            : field == layout->length
                                ? particles->smoothing_length
                                : particles->averaged[field - layout->averaged];
    const double constant = field == layout->mass ? particles->uniform_mass : 0;
    for (int i = 0; i < count; i++) {
      const double value = array.data ? rho_array_at(&array, ids[i]) : constant;
      if (layout->type == RHO_FLOAT)
        ((float *)records)[places[i] * width + field] = (float)value;
      else
        ((double *)records)[places[i] * width + field] = value;
    }
  }
}

static rho_array column(const rho_record_layout *layout, const void *records, int field) {
  return (rho_array){(const char *)records + field * (layout->size / layout->width), layout->type,
                     layout->width};
}

rho_status rho_view_records(rho_context *context, const rho_input *streamed, const void *records,
                            int64_t count, rho_input *input) {
  const rho_record_layout layout = rho_layout_of(streamed);
  rho_input view = *streamed;
  rho_particles particles = streamed->particles;
  rho_array *averaged;
  RHO_NEW(context, averaged, streamed->channels);
  particles.count = count;
  particles.averaged = averaged;
  for (int axis = 0; axis < 3; axis++)
    particles.position[axis] = column(&layout, records, axis);
  if (layout.mass)
    particles.mass = column(&layout, records, layout.mass);
  if (layout.length)
    particles.smoothing_length = column(&layout, records, layout.length);
  for (int i = 0; i < streamed->channels - 1; i++)
    averaged[i] = column(&layout, records, layout.averaged + i);
  RHO_TRY(rho_input_replace(context, &particles, &view));
  memcpy(view.frame, streamed->frame, sizeof view.frame);
  *input = view;
  return RHO_OK;
}

typedef struct copying {
  rho_context *context;
  const rho_record_layout *layout;
  const rho_input *part;
  void *records;
} copying;

static rho_status copy_task(void *data, int64_t task, int thread) {
  (void)thread;
  const copying *job = data;
  int64_t at = job->part->task_starts[task], places[RHO_CHUNK];
  rho_chunk chunk;
  for (int64_t next = task * RHO_INPUT_TASK;
       at < job->part->task_starts[task + 1] &&
       rho_next_chunk(job->context, job->part, &next, (task + 1) * RHO_INPUT_TASK, &chunk);) {
    for (int i = 0; i < chunk.count; i++)
      places[i] = at++;
    rho_write_records(job->layout, job->part, chunk.id, places, chunk.count, job->records);
  }
  return RHO_OK;
}

typedef struct loading {
  rho_context *context;
  rho_record_layout layout;
  char *records;
  int64_t count, capacity, total;
} loading;

/* A file may be sorted in space, so one rank may have read all of a zoom. Each gets an even share.
 */
static rho_status deal_out(const loading *job, char **records, int64_t *count) {
  rho_context *context = job->context;
  rho_message_buffer sent = {*records, *count}, received;
  RHO_NEW(context, sent.first, context->ranks + 2);
  for (int rank = 0; rank <= context->ranks; rank++)
    sent.first[rank] = rho_part_start(*count, rank, context->ranks);
  RHO_TRY(rho_exchange(context, (size_t)job->layout.size, &sent, &received));
  *records = received.items;
  *count = received.count;
  return RHO_OK;
}

static rho_status make_room(loading *job, int64_t more) {
  if (job->count + more <= job->capacity)
    return RHO_OK;
  job->capacity = job->count + more + job->count / 4;
  char *larger;
  RHO_NEW(job->context, larger, job->capacity * job->layout.size);
  memcpy(larger, job->records, (size_t)(job->count * job->layout.size));
  rho_release(job->context, job->records);
  rho_make_oldest(job->context, job->records = larger);
  return RHO_OK;
}

static rho_status load_part(void *data, rho_part *part) {
  loading *job = data;
  rho_context *context = job->context;
  int64_t count = part->input.count;
  char *records;
  job->total += part->input.total;
  if (context->ranks == 1) {
    RHO_TRY(make_room(job, count));
    records = job->records + job->count * job->layout.size;
  } else {
    RHO_NEW(context, records, count * job->layout.size);
  }
  RHO_TRY(rho_run_tasks(context, rho_divide_up(part->input.particles.count, RHO_INPUT_TASK),
                        copy_task, &(copying){context, &job->layout, &part->input, records}));
  if (context->ranks > 1) {
    RHO_TRY(deal_out(job, &records, &count));
    RHO_TRY(make_room(job, count));
    memcpy(job->records + job->count * job->layout.size, records,
           (size_t)(count * job->layout.size));
  }
  job->count += count;
  return RHO_OK;
}

rho_status rho_load_input(rho_context *context, rho_input *input) {
  loading job = {context, rho_layout_of(input)};
  job.capacity = (int64_t)(SLACK * (double)input->total / context->ranks) +
                 rho_min_index(SPARE_RECORDS, input->total / 8);
  RHO_NEW(context, job.records, job.capacity * job.layout.size);
  RHO_TRY(
      rho_for_each_part(context, input, &(rho_pass){load_part, &job, 0.25, .with_averaged = true}));
  rho_detach(context, job.records); /* It is to go with what is allocated from here on. */
  rho_attach(context, job.records);
  input->total = job.total;
  return rho_view_records(context, input, job.records, job.count, input);
}
