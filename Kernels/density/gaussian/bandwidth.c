#include "density/gaussian/bandwidth.h"

#include "base/tasks.h"
#include "parallel/communication.h"
#include "points/streaming/passes.h"

#include <string.h>

/* Particles whose mean on the circle is shorter than this have no direction but for rounding. */
static const double LEAST_RESULTANT = 1e-6;

/* Weighted sums. Each pass fills those that it needs. */
enum {
  WEIGHTS,
  SQUARED_WEIGHTS,
  SQUARES,
  OFFSETS = SQUARES + 3,
  COSINES = OFFSETS + 3,
  SINES = COSINES + 3,
  SUMS = SINES + 3
};

typedef struct moments {
  rho_bounds bounds; /* of the offsets of the particles that have weight */
  double heaviest, sums[SUMS];
} moments;

typedef struct measuring {
  rho_context *context;
  const rho_input *whole;
  rho_input input; /* a part of that, in the particles' own frame, since the rule must not depend on
                      the view */
  double centre[3];
  double heaviest; /* the unit of the weights; with 0, all are 1 */
  void (*add)(const struct measuring *job, const rho_chunk *chunk, moments *own);
  moments *parts, *all;
} measuring;

static void add_heaviest(const measuring *job, const rho_chunk *chunk, moments *own) {
  (void)job;
  for (int i = 0; i < chunk->count; i++)
    own->heaviest = rho_max(fabs(chunk->mass[i]), own->heaviest);
}

static void weigh(const measuring *job, const rho_chunk *chunk, double *weights, moments *own) {
  double sum = 0, squares = 0;
#pragma omp simd reduction(+ : sum, squares) simdlen(8)
  for (int i = 0; i < chunk->count; i++) {
    weights[i] = job->heaviest > 0 ? fabs(chunk->mass[i]) / job->heaviest : 1;
    sum += weights[i];
    squares += rho_square(weights[i]);
  }
  own->sums[WEIGHTS] += sum;
  own->sums[SQUARED_WEIGHTS] += squares;
}

static void add_directions(const measuring *job, const rho_chunk *chunk, moments *own) {
  double weights[RHO_CHUNK];
  weigh(job, chunk, weights, own);
  for (int axis = 0; axis < 3; axis++)
    for (int i = 0; i < chunk->count && job->input.period[axis] > 0; i++) {
      const double angle =
          2 * RHO_PI * (chunk->x[axis][i] - job->centre[axis]) / job->input.period[axis];
      own->sums[COSINES + axis] += weights[i] * cos(angle);
      own->sums[SINES + axis] += weights[i] * sin(angle);
    }
}

static void add_offsets(const measuring *job, const rho_chunk *chunk, moments *own) {
  double weights[RHO_CHUNK];
  weigh(job, chunk, weights, own);
  for (int axis = 0; axis < 3; axis++) {
    const double period = job->input.period[axis];
    double sum = 0, squares = 0, low = own->bounds.low[axis], high = own->bounds.high[axis];
#pragma omp simd reduction(+ : sum, squares) reduction(min : low) reduction(max : high) simdlen(8)
    for (int i = 0; i < chunk->count; i++) {
      double offset = chunk->x[axis][i] - job->centre[axis];
      offset += 2 * offset > period ? -period : 2 * offset < -period ? period : 0;
      sum += weights[i] * offset;
      squares += weights[i] * rho_square(offset);
      low = weights[i] > 0 && offset < low ? offset : low;
      high = weights[i] > 0 && offset > high ? offset : high;
    }
    own->sums[OFFSETS + axis] += sum;
    own->sums[SQUARES + axis] += squares;
    own->bounds.low[axis] = low;
    own->bounds.high[axis] = high;
  }
}

static rho_status measure_task(void *data, int64_t task, int thread) {
  (void)thread;
  const measuring *job = data;
  moments own = {rho_no_bounds()};
  rho_chunk chunk;
  for (int64_t next = task * RHO_INPUT_TASK;
       rho_next_chunk(job->context, &job->input, &next, (task + 1) * RHO_INPUT_TASK, &chunk);)
    job->add(job, &chunk, &own);
  job->parts[task] = own;
  return RHO_OK;
}

static rho_status measure_part(void *data, rho_part *part) {
  measuring *job = data;
  job->input.particles = part->input.particles;
  const int64_t tasks = rho_divide_up(job->input.particles.count, RHO_INPUT_TASK);
  RHO_NEW(job->context, job->parts, tasks);
  RHO_TRY(rho_run_tasks(job->context, tasks, measure_task, job));
  for (const moments *own = job->parts; own < job->parts + tasks; own++) {
    rho_bounds_join(&job->all->bounds, &own->bounds);
    job->all->heaviest = rho_max(own->heaviest, job->all->heaviest);
    for (int k = 0; k < SUMS; k++)
      job->all->sums[k] += own->sums[k];
  }
  return RHO_OK;
}

/* Collective: one pass with the job's `add`. */
static rho_status measure(measuring *job, moments *all) {
  *all = (moments){rho_no_bounds()};
  job->all = all;
  RHO_TRY(rho_for_each_part(job->context, job->whole, &(rho_pass){measure_part, job, 0.15}));
  RHO_TRY(rho_reduce(job->context, RHO_MAX, &all->heaviest, 1));
  RHO_TRY(rho_reduce(job->context, RHO_SUM, all->sums, SUMS));
  return rho_reduce_bounds(job->context, &all->bounds);
}

static void turn_back(const rho_input *input, measuring *job) {
  job->input = (rho_input){.particles = input->particles};
  memcpy(job->input.frame, RHO_IDENTITY, sizeof job->input.frame);
  for (int own = 0; own < 3; own++)
    for (int axis = 0; axis < 3; axis++) {
      const double cosine = input->frame[axis][own], period = input->period[axis];
      job->centre[own] += cosine * 0.5 * (input->bounds.low[axis] + input->bounds.high[axis]);
      if (period > 0 && fabs(cosine) == 1) {
        job->input.period[own] = period;
        job->input.box_low[own] =
            cosine > 0 ? input->box_low[axis] : -input->box_low[axis] - period;
      }
    }
}

static rho_status find_heaviest(measuring *job) {
  double has_masses = job->input.particles.mass.data != NULL;
  RHO_TRY(rho_reduce(job->context, RHO_MAX, &has_masses, 1));
  if (has_masses == 0)
    return RHO_OK;
  moments all;
  job->add = add_heaviest;
  RHO_TRY(measure(job, &all));
  job->heaviest = all.heaviest;
  return RHO_OK;
}

static rho_status move_to_circular_mean(measuring *job) {
  moments all;
  job->add = add_directions;
  RHO_TRY(measure(job, &all));
  for (int axis = 0; axis < 3; axis++) {
    const double cosine = all.sums[COSINES + axis], sine = all.sums[SINES + axis];
    if (hypot(cosine, sine) > LEAST_RESULTANT * all.sums[WEIGHTS])
      job->centre[axis] += job->input.period[axis] * atan2(sine, cosine) / (2 * RHO_PI);
  }
  return RHO_OK;
}

rho_status rho_find_bandwidth(rho_context *context, const rho_input *input, double given,
                              const double scales[3], double *sigma) {
  *sigma = given;
  if (given != 0 && !(given > 1e-90 && given < 1e90))
    return RHO_REFUSE(
        context, "Bandwidth is %g; it must be positive and finite, or 0 for Scott's rule.", given);
  if (given > 0 || input->total == 0)
    return RHO_OK;
  measuring job = {context, input};
  moments all;
  turn_back(input, &job);
  RHO_TRY(find_heaviest(&job));
  if (rho_input_is_periodic(input))
    RHO_TRY(move_to_circular_mean(&job));
  job.add = add_offsets;
  RHO_TRY(measure(&job, &all));
  const double weight = all.sums[WEIGHTS];
  double axes = 0, variance = 0;
  for (int axis = 0; axis < 3; axis++) {
    axes += rho_bounds_side(&all.bounds, axis) > input->rounding;
    const double mean = job.input.period[axis] > 0 ? 0 : all.sums[OFFSETS + axis] / weight;
    variance += (all.sums[SQUARES + axis] / weight - mean * mean) / rho_square(scales[axis]);
  }
  if (axes > 0)
    *sigma = sqrt(rho_max(variance, 0) / axes) *
             pow(rho_square(weight) / all.sums[SQUARED_WEIGHTS], -1 / (axes + 4));
  return RHO_OK;
}

rho_status rho_find_bandwidth_in_cell(rho_context *context, const rho_input *input,
                                      const rho_periodic_cell *cell, double given,
                                      const double scales[3], double *bandwidth) {
  rho_input wrapped = *input;
  const rho_periodic_cell reduced = rho_cell_repeats(cell) ? rho_reduced_cell(cell) : *cell;
  if (given == 0 && rho_cell_repeats(cell))
    RHO_TRY(rho_images_around(context, input, &reduced, &reduced, 0, 0, &wrapped));
  return rho_find_bandwidth(context, &wrapped, given, scales, bandwidth);
}
