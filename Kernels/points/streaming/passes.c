#include "points/streaming/passes.h"

#include "base/machine.h"
#include "base/tasks.h"
#include "parallel/communication.h"

/* The rest is for the threads' workspaces, and for what the estimates of bytes miss. */
static const double PLANNED_SHARE = 0.85;
/* Where fewer rows than this yield a particle, a part has no more rows for it. */
static const double LEAST_SHARE = 1.0 / 16;
static const double NO_LENGTH = 0;
/* Parts of the usual size hide the cost of a request, and are not much slower to allocate. */
enum { USUAL_PART = 1 << 22, FIRST_PART = 1 << 14, SMALLEST_PART = 256 };

typedef struct passing {
  rho_context *context;
  const rho_input *whole;
  const rho_streaming *streaming;
  const rho_pass *pass;
  int64_t longest;  /* rows of one rank's part */
  double done, all; /* rows */
  rho_progress_span span;
  bool has_ended;
} passing;

rho_status rho_find_budget(rho_context *context, double *bytes) {
  double spare = rho_spare_memory(context);
  if (context->memory_limit > 0)
    spare = rho_min(context->memory_limit - (double)context->bytes_held, spare);
  RHO_TRY(rho_reduce(context, RHO_MIN, &spare, 1));
  *bytes = PLANNED_SHARE * rho_max(spare, 0);
  return RHO_OK;
}

rho_status rho_refuse_budget(rho_context *context, double bytes) {
  return RHO_FAIL(context, RHO_ERROR_MEMORY,
                  "Only %.3g MB of memory are left beside the grid, which is too little to stream "
                  "the particles through. %s, or lower Dimensions.",
                  bytes / 1e6, context->memory_limit > 0 ? "Raise MemoryLimit" : "Free some");
}

rho_status rho_own_streaming(rho_context *context, rho_input *input, rho_streaming **streaming) {
  RHO_NEW(context, *streaming, 1);
  **streaming = *input->streaming;
  input->streaming = *streaming;
  return RHO_OK;
}

static bool goes_on(double fraction, void *context) {
  (void)fraction;
  return rho_poll(context) == RHO_OK;
}

static rho_status request(const passing *job, int block, rho_range rows, rho_stream_part *part) {
  rho_context *context = job->context;
  const rho_stream *stream = job->streaming->stream;
  *part = (rho_stream_part){0};
  const rho_stream_request asked = {block,   rows,   job->pass->with_averaged, context->threads,
                                    goes_on, context};
  const rho_status status = stream->read(stream->user, &asked, part);
  if (status != RHO_OK)
    return RHO_FAIL(context, status, "%s", part->error ? part->error : "The stream has failed.");
  return RHO_OK;
}

static rho_status read_part(const passing *job, int block, rho_range rows, rho_part *part) {
  const rho_stream *stream = job->streaming->stream;
  const rho_particles *like = &job->whole->particles;
  rho_stream_part got;
  RHO_TRY(request(job, block, rows, &got));
  *part = (rho_part){*job->whole, got.labels};
  part->input.streaming = NULL;
  rho_particles *particles = &part->input.particles;
  *particles = got.particles;
  particles->ignored = NULL;
  particles->averaged_count =
      job->pass->with_averaged && like->averaged_count > 0 ? stream->averaged_count : 0;
  particles->averaged_components = stream->averaged_components;
  const double own_mass = stream->blocks[block].uniform_mass;
  particles->uniform_mass = !like->mass.data  ? like->uniform_mass
                            : isnan(own_mass) ? job->streaming->particle_mass
                                              : own_mass;
  if (!like->mass.data)
    particles->mass = (rho_array){0};
  if (!like->smoothing_length.data)
    particles->smoothing_length = (rho_array){0};
  else if (!stream->blocks[block].has_lengths)
    particles->smoothing_length = (rho_array){&NO_LENGTH, RHO_DOUBLE, 0};
  return rho_check_particles(job->context, particles, &part->input.channels);
}

typedef struct filtering {
  const passing *job;
  const rho_part *part;
  uint8_t *ignored;
} filtering;

static rho_status filter_task(void *data, int64_t task, int thread) {
  (void)thread;
  const filtering *own = data;
  const rho_streaming *streaming = own->job->streaming;
  const rho_input *input = &own->part->input;
  const int64_t first = task * RHO_INPUT_TASK,
                end = rho_min_index(first + RHO_INPUT_TASK, input->particles.count);
  for (int64_t i = first; i < end && streaming->has_label; i++)
    own->ignored[i] = rho_array_at(&own->part->labels, i) != streaming->label;
  rho_chunk chunk;
  for (int64_t next = first;
       streaming->filter && rho_next_chunk(own->job->context, input, &next, end, &chunk);) {
    bool is_kept[RHO_CHUNK];
    streaming->filter(streaming->filter_data, &chunk, is_kept);
    for (int i = 0; i < chunk.count; i++)
      own->ignored[chunk.id[i]] |= !is_kept[i];
  }
  return RHO_OK;
}

/* Adds all its particles to the block's tally, unless that is NULL, and then leaves its own. */
static rho_status survey_part(const passing *job, rho_block_tally *tally, rho_part *part) {
  rho_context *context = job->context;
  rho_input *input = &part->input;
  const bool filters = job->streaming->has_label || job->streaming->filter;
  bool was_wrapped = false;
  if (tally || !filters)
    RHO_TRY(rho_input_survey(context, input, &was_wrapped));
  if (tally) {
    if (was_wrapped && tally->total == 0)
      RHO_TRY(rho_check_default_box(context, &job->streaming->periodic, input));
    rho_bounds_join(&tally->bounds, &input->bounds);
    tally->mass += input->mass;
    tally->total += input->total;
    tally->skipped += input->skipped;
  }
  if (filters) {
    filtering flagging = {job, part};
    RHO_NEW(context, flagging.ignored, input->particles.count);
    RHO_TRY(rho_run_tasks(context, rho_divide_up(input->particles.count, RHO_INPUT_TASK),
                          filter_task, &flagging));
    input->particles.ignored = flagging.ignored;
    RHO_TRY(rho_input_survey(context, input, &was_wrapped));
  }
  part->own_bounds = input->bounds;
  input->bounds = job->whole->bounds;
  input->rounding = job->whole->rounding;
  return RHO_OK;
}

/* All ranks share the `rows`. */
static rho_status visit_rows(passing *job, int block, rho_range rows, rho_block_tally *tally) {
  rho_context *context = job->context;
  const rho_streaming *streaming = job->streaming;
  const rho_range own = rho_context_part(context, rows.end - rows.first);
  const double count = (double)(rows.end - rows.first);
  rho_start_within(context, &job->span, job->done / job->all, count / job->all);
  job->done += count;
  char *mark;
  RHO_NEW(context, mark, 1);
  rho_part part;
  RHO_TRY(read_part(job, block, (rho_range){rows.first + own.first, rows.first + own.end}, &part));
  RHO_TRY(survey_part(job, tally, &part));
  if (part.input.total > 0 && job->pass->with_averaged && streaming->expand)
    RHO_TRY(streaming->expand(context, streaming->expand_data, block, &part.input));
  if (part.input.total > 0 && job->pass->visit)
    RHO_TRY(job->pass->visit(job->pass->data, &part));
  job->has_ended = part.ends_pass;
  rho_release_newer(context, mark);
  rho_release(context, mark);
  return RHO_OK;
}

static rho_status visit_block(passing *job, int block) {
  const int64_t rows = job->streaming->stream->blocks[block].rows;
  rho_block_tally *known = &job->streaming->tallies[block], tally = {true, rho_no_bounds()};
  int64_t first = 0, length = job->pass->may_end_early ? FIRST_PART : job->longest;
  while (first < rows && !job->has_ended) {
    length = rho_min_index(length, job->longest);
    const int64_t end = rho_min_index(first + length * job->context->ranks, rows);
    RHO_TRY(visit_rows(job, block, (rho_range){first, end}, known->is_known ? NULL : &tally));
    first = end;
    length *= 4;
  }
  if (first == rows && !known->is_known)
    *known = tally;
  return RHO_OK;
}

static rho_status size_parts(passing *job) {
  const rho_stream *stream = job->streaming->stream;
  double budget, share = 0;
  RHO_TRY(rho_find_budget(job->context, &budget));
  for (int block = 0; block < stream->block_count; block++)
    if (job->streaming->blocks[block]) {
      job->all += (double)stream->blocks[block].rows;
      share = rho_max(stream->blocks[block].share, share);
    }
  /* Expanded channels are copies, and ranks hold what they send and what they get. */
  const double record = 8.0 * (4 + (job->pass->with_averaged ? job->whole->channels : 1)),
               copies = (job->pass->with_averaged && job->streaming->expand) +
                        (job->context->ranks > 1 ? 3.0 : 0),
               rows =
                   budget / (stream->row_bytes + share * (1 + job->pass->bytes + copies * record));
  if (rows < rho_min(SMALLEST_PART, job->all))
    return rho_refuse_budget(job->context, budget);
  const double wanted =
      rho_max(job->pass->fitting_count, USUAL_PART) / rho_clamp(share, LEAST_SHARE, 1);
  job->longest = (int64_t)rho_clamp(wanted, 1, rows + 1);
  return RHO_OK;
}

rho_status rho_for_each_part(rho_context *context, const rho_input *input, const rho_pass *pass) {
  if (!input->streaming)
    return pass->visit(pass->data, &(rho_part){*input, .own_bounds = input->bounds});
  passing job = {context, input, input->streaming, pass,
                 .span = rho_open_span(context, pass->share)};
  RHO_TRY(size_parts(&job));
  const int blocks = job.streaming->stream->block_count;
  for (int block = 0; block < blocks && !job.has_ended; block++)
    if (job.streaming->blocks[block])
      RHO_TRY(visit_block(&job, block));
  rho_close_span(context, &job.span);
  /* That lets the reader free its memory. */
  return blocks > 0 ? request(&job, 0, (rho_range){0}, &(rho_stream_part){0}) : RHO_OK;
}
