#include "points/streaming/survey.h"

#include "base/memory.h"

/* Stands for the arrays of a likeness, which has no particle to read. */
static const double NOTHING = 0;

/* With more particles than any rule asks for, a count need not be exact. */
enum { MANY = 1 << 10 };

static rho_array array_of(bool is_there, bool has_floats) {
  return is_there ? (rho_array){&NOTHING, has_floats ? RHO_FLOAT : RHO_DOUBLE, 0} : (rho_array){0};
}

rho_particles rho_stream_likeness(const rho_stream *stream, const bool *blocks,
                                  double particle_mass) {
  bool has_masses = false, has_lengths = false, float_positions = true, float_values = true;
  double uniform_mass = particle_mass;
  bool is_first = true, has_uniform = false;
  for (int i = 0; i < stream->block_count; i++) {
    const rho_stream_block *block = &stream->blocks[i];
    if (blocks && !blocks[i])
      continue;
    const double mass = isnan(block->uniform_mass) ? particle_mass : block->uniform_mass;
    has_masses |= block->has_masses || (!is_first && mass != uniform_mass);
    has_uniform |= !block->has_masses;
    has_lengths |= block->has_lengths;
    float_positions &= block->has_float_positions;
    float_values &= block->has_float_values;
    uniform_mass = mass;
    is_first = false;
  }
  const rho_array positions = array_of(true, float_positions);
  return (rho_particles){0,
                         {positions, positions, positions},
                         array_of(has_masses, float_values && !has_uniform),
                         has_masses ? particle_mass : uniform_mass,
                         array_of(has_lengths, float_values),
                         NULL,
                         stream->averaged_count,
                         stream->averaged_components};
}

typedef struct glancing {
  rho_block_tally sum;
  int64_t enough; /* negative if all are to be seen */
  double least_side;
} glancing;

static void add_tally(const rho_block_tally *more, rho_block_tally *sum) {
  rho_bounds_join(&sum->bounds, &more->bounds);
  sum->mass += more->mass;
  sum->total += more->total;
  sum->skipped += more->skipped;
}

static rho_status glance_at(void *data, rho_part *part) {
  glancing *job = data;
  add_tally(&(rho_block_tally){true, part->own_bounds, part->input.mass, part->input.total},
            &job->sum);
  part->ends_pass = job->enough >= 0 && job->sum.total > job->enough;
  for (int axis = 0; axis < 3; axis++)
    part->ends_pass &= rho_bounds_side(&job->sum.bounds, axis) > job->least_side;
  job->sum.is_known = !part->ends_pass;
  return RHO_OK;
}

static void take_tally(const rho_block_tally *sum, rho_input *input) {
  input->bounds = sum->bounds;
  input->mass = (double)sum->mass;
  input->total = sum->total;
  input->skipped = sum->skipped;
  input->rounding = rho_rounding_of(&sum->bounds, input->particles.position[0].type == RHO_FLOAT);
}

/* Makes a pass over the blocks that none has gone through yet. */
static rho_status tally_blocks(rho_context *context, rho_input *input) {
  const rho_streaming *streaming = input->streaming;
  const int count = streaming->stream->block_count;
  rho_input rest = *input;
  rho_streaming *own;
  bool *blocks, is_any = false;
  RHO_TRY(rho_own_streaming(context, &rest, &own));
  RHO_NEW(context, blocks, count);
  for (int i = 0; i < count; i++)
    is_any |= blocks[i] = streaming->blocks[i] && !streaming->tallies[i].is_known;
  own->blocks = blocks;
  if (is_any)
    RHO_TRY(rho_for_each_part(context, &rest, &(rho_pass){.share = 0.25}));
  rho_block_tally sum = {true, rho_no_bounds()};
  for (int i = 0; i < count; i++)
    if (streaming->blocks[i])
      add_tally(&streaming->tallies[i], &sum);
  take_tally(&sum, input);
  return RHO_OK;
}

static bool are_tallied(const rho_streaming *streaming) {
  bool are = true;
  for (int i = 0; i < streaming->stream->block_count; i++)
    are &= !streaming->blocks[i] || streaming->tallies[i].is_known;
  return are;
}

/* What stands for the survey once the particles are known to be many, and to have a volume. */
static rho_block_tally estimate_of(const rho_input *input, const rho_bounds *box, int64_t least) {
  const rho_stream *stream = input->streaming->stream;
  double total = 0;
  for (int i = 0; i < stream->block_count; i++)
    if (input->streaming->blocks[i])
      total += stream->blocks[i].share * (double)stream->blocks[i].rows;
  return (rho_block_tally){false, *box, 0, rho_max_index((int64_t)ceil(total), least)};
}

static rho_status survey(rho_context *context, int64_t enough, rho_input *input) {
  const rho_streaming *streaming = input->streaming;
  const bool may_wait = input->period[0] > 0 && input->period[1] > 0 && input->period[2] > 0;
  if (!streaming->has_label && (!may_wait || are_tallied(streaming)))
    return tally_blocks(context, input);
  rho_bounds box;
  for (int axis = 0; axis < 3; axis++) {
    box.low[axis] = input->box_low[axis];
    box.high[axis] = input->box_low[axis] + input->period[axis];
  }
  glancing job = {{true, rho_no_bounds()},
                  streaming->has_label ? -1 : rho_max_index(enough, MANY),
                  rho_rounding_of(&box, input->particles.position[0].type == RHO_FLOAT)};
  RHO_TRY(rho_for_each_part(
      context, input,
      &(rho_pass){glance_at, &job, job.enough < 0 ? 0.1 : 0, .may_end_early = job.enough >= 0}));
  if (!job.sum.is_known)
    job.sum = estimate_of(input, &box, job.sum.total);
  take_tally(&job.sum, input);
  return RHO_OK;
}

rho_status rho_input_open_any(rho_context *context, const rho_stream *stream,
                              const rho_particles *particles, const rho_periodicity *periodic,
                              const double frame[3][3], rho_input *input) {
  if (!stream)
    return rho_input_open(context, particles, periodic, frame, input);
  RHO_TRY(rho_input_describe(context, particles, periodic, frame, input));
  rho_streaming *streaming;
  bool *blocks;
  RHO_NEW(context, streaming, 1);
  RHO_NEW(context, blocks, stream->block_count);
  *streaming = (rho_streaming){stream, particles->uniform_mass, *periodic, .blocks = blocks};
  RHO_NEW(context, streaming->tallies, stream->block_count);
  for (int i = 0; i < stream->block_count; i++)
    blocks[i] = true;
  input->streaming = streaming;
  RHO_TRY(survey(context, 0, input));
  return are_tallied(streaming) ? rho_complete_survey(context, input) : RHO_OK;
}

rho_status rho_input_select_streamed(rho_context *context, const rho_input *whole,
                                     const bool *blocks, const double *label, int64_t enough,
                                     rho_input *input) {
  *input = *whole;
  rho_streaming *own;
  RHO_TRY(rho_own_streaming(context, input, &own));
  own->blocks = blocks;
  own->has_label = label != NULL;
  own->label = label ? *label : 0;
  const rho_particles like = rho_stream_likeness(own->stream, blocks, own->particle_mass);
  if (input->particles.mass.data) {
    input->particles.mass = like.mass;
    input->particles.uniform_mass = like.uniform_mass;
  }
  if (input->particles.smoothing_length.data)
    input->particles.smoothing_length = like.smoothing_length;
  return survey(context, enough, input);
}

rho_status rho_complete_survey(rho_context *context, rho_input *input) {
  if (!input->streaming)
    return RHO_OK;
  RHO_TRY(tally_blocks(context, input));
  return rho_report_survey(context, input);
}
