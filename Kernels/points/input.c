#include "points/input.h"

#include "base/call.h"
#include "base/tasks.h"
#include "parallel/communication.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

/* Products of three lengths must fit in a double. */
static const double LARGEST_COORDINATE = 1e90;

/* A plane through three rounded points misses the others by a few times their rounding errors.
 * Particles thicker than FLATTEST_VOLUME for their width are not flat, however coarsely rounded. */
static const double FLOAT_ROUNDING = 4 * FLT_EPSILON, DOUBLE_ROUNDING = 1e-14,
                    FLATTEST_VOLUME = 1e-3;

typedef struct tally {
  rho_bounds bounds;
  long double mass;
  int64_t skipped, wrapped; /* the second at most */
} tally;

typedef struct reading {
  rho_context *context;
  const rho_input *input;
  tally *tallies;
  rho_points *points;
} reading;

rho_particles rho_particles_defaults(void) {
  return (rho_particles){.uniform_mass = 1};
}

static int64_t task_count(const rho_input *input) {
  return rho_divide_up(input->particles.count, RHO_INPUT_TASK);
}

rho_status rho_check_particles(rho_context *context, const rho_particles *particles,
                               int *channels) {
  if (particles->count < 0 || particles->averaged_count < 0)
    return RHO_REFUSE(context, "The count of particles or of averaged arrays is negative.");
  if (!particles->mass.data && !isfinite(particles->uniform_mass))
    return RHO_REFUSE(context, "ParticleMass is %g; it must be finite.", particles->uniform_mass);
  *channels = 1;
  for (int i = 0; i < particles->averaged_count; i++) {
    if (particles->averaged_components[i] < 1)
      return RHO_REFUSE(context, "Averaged array %d has no components.", i);
    *channels += particles->averaged_components[i];
  }
  for (int i = 0; particles->count > 0 && i < 2 + *channels; i++)
    if (!(i < 3 ? particles->position[i] : particles->averaged[i - 3]).data)
      return RHO_REFUSE(context, "The particles lack %s.",
                        i < 3 ? "positions" : "an averaged array");
  return RHO_OK;
}

static rho_status turn_periodic_box(rho_context *context, const rho_periodicity *periodic,
                                    rho_input *input) {
  for (int given = 0; given < 3; given++) {
    if (!periodic->axes[given])
      continue;
    RHO_TRY(rho_check_bounds(context, "PeriodicBox", periodic->box, given));
    const int axis = rho_frame_axis_along(input->frame, given);
    const double low = periodic->box[2 * given], high = periodic->box[2 * given + 1];
    input->box_low[axis] = input->frame[axis][given] > 0 ? low : -high;
    input->period[axis] = high - low;
  }
  return RHO_OK;
}

static rho_status tally_task(void *data, int64_t task, int thread) {
  (void)thread;
  const reading *read = data;
  tally sum = {.bounds = rho_no_bounds()};
  rho_chunk chunk;
  for (int64_t next = task * RHO_INPUT_TASK;
       rho_next_chunk(read->context, read->input, &next, (task + 1) * RHO_INPUT_TASK, &chunk);) {
    double mass = 0;
#pragma omp simd reduction(+ : mass) simdlen(8)
    for (int i = 0; i < chunk.count; i++)
      mass += chunk.mass[i];
    sum.mass += mass;
    sum.skipped += chunk.skipped;
    sum.wrapped += chunk.was_wrapped ? chunk.count : 0;
    rho_bounds_join(&sum.bounds, &chunk.bounds);
    read->input->task_starts[task + 1] += chunk.count;
  }
  read->tallies[task] = sum;
  return RHO_OK;
}

double rho_rounding_of(const rho_bounds *bounds, bool has_floats) {
  const double width = rho_max(rho_bounds_longest_side(bounds), 0);
  double farthest = 0;
  for (int axis = 0; axis < 3; axis++)
    farthest = hypot(farthest, rho_max(-bounds->low[axis], bounds->high[axis]));
  return has_floats ? rho_min(FLOAT_ROUNDING * farthest, FLATTEST_VOLUME * width)
                    : DOUBLE_ROUNDING * width;
}

static rho_status count_all_as_usable(rho_context *context, rho_input *input) {
  input->count = input->particles.count;
  RHO_NEW(context, input->task_starts, task_count(input) + 1);
  for (int64_t task = 0; task <= task_count(input); task++)
    input->task_starts[task] = rho_min_index(task * RHO_INPUT_TASK, input->count);
  return RHO_OK;
}

static rho_status survey_anew(rho_context *context, rho_input *input, bool *was_wrapped) {
  reading read = {.context = context, .input = input};
  RHO_NEW(context, read.tallies, task_count(input));
  RHO_NEW(context, input->task_starts, task_count(input) + 1);
  RHO_TRY(rho_run_tasks(context, task_count(input), tally_task, &read));
  tally sum = {.bounds = rho_no_bounds()};
  for (int64_t task = 0; task < task_count(input); task++) {
    rho_bounds_join(&sum.bounds, &read.tallies[task].bounds);
    sum.mass += read.tallies[task].mass;
    sum.skipped += read.tallies[task].skipped;
    sum.wrapped += read.tallies[task].wrapped;
    input->task_starts[task + 1] += input->task_starts[task];
  }
  input->count = input->task_starts[task_count(input)];
  input->bounds = sum.bounds;
  const bool has_floats = input->count > 0 && input->particles.position[0].type == RHO_FLOAT;
  double totals[5] = {(double)sum.mass, (double)input->count, (double)sum.skipped,
                      (double)sum.wrapped, has_floats};
  RHO_TRY(rho_reduce(context, RHO_SUM, totals, 5));
  input->mass = totals[0];
  input->total = (int64_t)totals[1];
  input->skipped = (int64_t)totals[2];
  *was_wrapped = 2 * totals[3] > totals[1];
  RHO_TRY(rho_reduce_bounds(context, &input->bounds));
  input->rounding = rho_rounding_of(&input->bounds, totals[4] > 0);
  return RHO_OK;
}

rho_status rho_input_survey(rho_context *context, rho_input *input, bool *was_wrapped) {
  rho_surveys *surveys = input->surveys;
  if (!surveys)
    return survey_anew(context, input, was_wrapped);
  input->key = input->identity;
  for (int i = 0; i < 9; i++)
    input->key = rho_mix_number(input->key, input->frame[i / 3][i % 3]);
  for (int axis = 0; axis < 3; axis++)
    input->key =
        rho_mix_number(rho_mix_number(input->key, input->box_low[axis]), input->period[axis]);
  for (const rho_survey *kept = surveys->kept; kept < surveys->kept + RHO_KEPT_SURVEYS; kept++)
    if (kept->key == input->key) {
      input->bounds = kept->bounds;
      input->rounding = kept->rounding;
      input->mass = kept->mass;
      input->total = input->particles.count;
      input->skipped = 0;
      *was_wrapped = kept->was_wrapped;
      return count_all_as_usable(context, input);
    }
  RHO_TRY(survey_anew(context, input, was_wrapped));
  if (input->count == input->particles.count)
    surveys->kept[surveys->next++ % RHO_KEPT_SURVEYS] =
        (rho_survey){input->key, input->bounds, input->rounding, input->mass, *was_wrapped};
  return RHO_OK;
}

/* Particles outside a box are usual, but not most of them outside one that nobody has set. */
rho_status rho_check_default_box(rho_context *context, const rho_periodicity *periodic,
                                 const rho_input *input) {
  for (int axis = 0; axis < 3; axis++)
    if (periodic->axes[axis] && (periodic->box[2 * axis] != 0 || periodic->box[2 * axis + 1] != 1))
      return RHO_OK;
  rho_input unwrapped = {.particles = input->particles};
  memcpy(unwrapped.frame, RHO_IDENTITY, sizeof unwrapped.frame);
  rho_bounds bounds = rho_no_bounds();
  double outside = 0;
  rho_chunk chunk;
  for (int64_t next = 0; rho_next_chunk(context, &unwrapped, &next, INT64_MAX, &chunk);) {
    rho_bounds_join(&bounds, &chunk.bounds);
    for (int i = 0; i < chunk.count; i++) {
      bool is_outside = false;
      for (int axis = 0; axis < 3; axis++)
        is_outside |= periodic->axes[axis] & ((chunk.x[axis][i] < 0) | (chunk.x[axis][i] > 1));
      outside += is_outside;
    }
  }
  RHO_TRY(rho_reduce(context, RHO_SUM, &outside, 1));
  RHO_TRY(rho_reduce_bounds(context, &bounds));
  if (2 * outside > (double)input->total)
    rho_warn(context,
             "PeriodicBox is left at 0 to 1, and most particles lie outside it and are wrapped "
             "into it. Their bounds are " RHO_BOUNDS_FORMAT
             ". Set PeriodicBox to the box that repeats.",
             RHO_BOUNDS_VALUES(bounds));
  return RHO_OK;
}

rho_status rho_input_describe(rho_context *context, const rho_particles *particles,
                              const rho_periodicity *periodic, const double frame[3][3],
                              rho_input *input) {
  *input = (rho_input){.particles = *particles};
  memcpy(input->frame, frame, sizeof input->frame);
  RHO_TRY(rho_check_particles(context, particles, &input->channels));
  return turn_periodic_box(context, periodic, input);
}

rho_status rho_report_survey(rho_context *context, const rho_input *input) {
  for (int axis = 0; axis < 3; axis++) {
    const double farthest = rho_max(-input->bounds.low[axis], input->bounds.high[axis]);
    if (farthest > LARGEST_COORDINATE)
      return RHO_REFUSE(context, "A particle has a coordinate of %g; the limit is %g.", farthest,
                        LARGEST_COORDINATE);
  }
  if (input->skipped > 0)
    rho_warn(context,
             "Skipped %" PRId64
             " particles whose position or mass is not finite, or whose smoothing "
             "length or radius is negative or not finite.",
             input->skipped);
  return RHO_OK;
}

rho_status rho_input_open(rho_context *context, const rho_particles *particles,
                          const rho_periodicity *periodic, const double frame[3][3],
                          rho_input *input) {
  return rho_input_reopen(context, particles, periodic, frame, NULL, input);
}

rho_status rho_input_reopen(rho_context *context, const rho_particles *particles,
                            const rho_periodicity *periodic, const double frame[3][3],
                            rho_surveys *surveys, rho_input *input) {
  RHO_TRY(rho_input_describe(context, particles, periodic, frame, input));
  input->surveys = surveys;
  input->identity = surveys ? surveys->stamp : 0;
  bool was_wrapped;
  RHO_TRY(rho_input_survey(context, input, &was_wrapped));
  if (was_wrapped)
    RHO_TRY(rho_check_default_box(context, periodic, input));
  return rho_report_survey(context, input);
}

static void skip(rho_array *array, int64_t count) {
  array->data = array->data ? rho_array_address(array, count) : NULL;
}

rho_status rho_input_select(rho_context *context, const rho_input *whole, rho_range range,
                            const uint8_t *ignored, rho_input *input) {
  *input = *whole;
  rho_particles *particles = &input->particles;
  rho_array *averaged;
  RHO_NEW(context, averaged, input->channels);
  for (int i = 0; i < input->channels - 1; i++) {
    averaged[i] = particles->averaged[i];
    skip(&averaged[i], range.first);
  }
  for (int axis = 0; axis < 3; axis++)
    skip(&particles->position[axis], range.first);
  skip(&particles->mass, range.first);
  skip(&particles->smoothing_length, range.first);
  particles->count = range.end - range.first;
  particles->ignored = ignored;
  particles->averaged = averaged;
  input->surveys = ignored ? NULL : whole->surveys; /* The stamp does not cover these flags. */
  input->identity =
      input->surveys
          ? rho_mix_word(rho_mix_word(whole->identity, (uint64_t)range.first), (uint64_t)range.end)
          : 0;
  input->key = 0;
  return rho_input_survey(context, input, &(bool){false});
}

static rho_status find_bounds(rho_context *context, const rho_particles *particles,
                              rho_input *input) {
  input->particles = (rho_particles){particles->count, .ignored = particles->ignored};
  memcpy(input->particles.position, particles->position, sizeof particles->position);
  memcpy(input->frame, RHO_IDENTITY, sizeof input->frame);
  RHO_TRY(rho_check_particles(context, &input->particles, &input->channels));
  return rho_input_survey(context, input, &(bool){false});
}

rho_status rho_particle_bounds(rho_context *context, const rho_particles *particles, int64_t *count,
                               double bounds[6]) {
  rho_input input = {0};
  rho_begin(context);
  find_bounds(context, particles, &input);
  const rho_status status = rho_end(context);
  *count = status == RHO_OK ? input.total : 0;
  const rho_bounds found = status == RHO_OK ? input.bounds : rho_no_bounds();
  for (int axis = 0; axis < 3; axis++) {
    bounds[2 * axis] = found.low[axis];
    bounds[2 * axis + 1] = found.high[axis];
  }
  return status;
}

rho_status rho_input_replace(rho_context *context, const rho_particles *particles,
                             rho_input *input) {
  input->particles = *particles;
  input->memo = NULL;
  input->streaming = NULL;
  input->surveys = NULL;
  input->identity = input->key = 0;
  memcpy(input->frame, RHO_IDENTITY, sizeof input->frame);
  return count_all_as_usable(context, input);
}

static rho_status copy_task(void *data, int64_t task, int thread) {
  (void)thread;
  const reading *read = data;
  int64_t at = read->input->task_starts[task];
  rho_chunk chunk;
  for (int64_t next = task * RHO_INPUT_TASK;
       rho_next_chunk(read->context, read->input, &next, (task + 1) * RHO_INPUT_TASK, &chunk);
       at += chunk.count) {
    for (int axis = 0; axis < 3; axis++)
      memcpy(read->points->x[axis] + at, chunk.x[axis], (size_t)chunk.count * sizeof(double));
    memcpy(read->points->id + at, chunk.id, (size_t)chunk.count * sizeof(int64_t));
  }
  return RHO_OK;
}

rho_status rho_input_points(rho_context *context, const rho_input *input, rho_points *points) {
  RHO_TRY(rho_require_memory(context, 40.0 * (double)input->count, "Sorting %" PRId64 " particles",
                             input->count));
  RHO_TRY(rho_points_allocate(context, input->count, points));
  reading read = {.context = context, .input = input, .points = points};
  return rho_run_tasks(context, task_count(input), copy_task, &read);
}

static rho_status pick_task(void *data, int64_t task, int thread) {
  (void)thread;
  const reading *read = data;
  const rho_points *points = read->points;
  const int64_t end = rho_min_index((task + 1) * RHO_INPUT_TASK, points->count);
  rho_chunk chunk;
  for (int64_t at = task * RHO_INPUT_TASK; at < end; at += RHO_CHUNK) {
    const int count = (int)rho_min_index(RHO_CHUNK, end - at);
    uint32_t picks[RHO_CHUNK];
    for (int i = 0; i < count; i++)
      picks[i] = (uint32_t)points->id[at + i];
    RHO_SELECT(read->context, rho_read_chunk)(read->input, 0, picks, count, &chunk);
    for (int axis = 0; axis < 3; axis++)
      memcpy(points->x[axis] + at, chunk.x[axis], (size_t)count * sizeof(double));
  }
  return RHO_OK;
}

rho_status rho_read_again(rho_context *context, const rho_input *input, rho_points *points) {
  rho_input places = *input;
  places.particles = (rho_particles){input->particles.count};
  memcpy(places.particles.position, input->particles.position, sizeof places.particles.position);
  for (int axis = 0; axis < 3; axis++)
    RHO_NEW(context, points->x[axis], points->count);
  return rho_run_tasks(context, rho_divide_up(points->count, RHO_INPUT_TASK), pick_task,
                       &(reading){context, &places, .points = points});
}
