#include "density/pyramid/wide_balls.h"

#include "base/sort.h"
#include "base/tasks.h"
#include "density/deposit/copies.h"
#include "density/pyramid/levels.h"
#include "density/pyramid/sample_ball.h"

/* Balls are taken block by block of their level, which keeps its sums in the cache. */
enum { BALLS_PER_TASK = 256, BLOCK_BITS = 6, KEY_BITS = 28 };

rho_box rho_wide_ball_box(const rho_lattice *lattice, const rho_wide_ball *ball) {
  rho_bounds reach;
  for (int axis = 0; axis < 3; axis++) { /* Subdivision spreads a point by two of its spacings. */
    reach.high[axis] = ball->radius[axis] + (axis < 2 ? ldexp(3, ball->level) : 0);
    reach.low[axis] = -reach.high[axis];
  }
  return rho_window_box(&reach, ball->at, &lattice->domain);
}

static bool suits_pyramid(const rho_lattice *lattice, const rho_window *window,
                          rho_wide_ball *ball) {
  const double least = rho_least_radius(window->kernel), *radius = window->reach.high,
               narrowest = rho_min(radius[0], radius[1]);
  const bool is_cut =
      !rho_lattice_sees_every_depth(lattice) &&
      (ball->at[2] - radius[2] < -0.5 || ball->at[2] + radius[2] > (double)lattice->size[2] - 0.5);
  ball->level = ilogb(narrowest / least);
  if (window->kernel == RHO_GAUSSIAN && is_cut && ball->level > 0)
    ball->level = (int)rho_max_index(ilogb(narrowest / RHO_LEAST_CUT_GAUSSIAN_RADIUS), 0);
  /* The other kernels have their line integral on the finest level anyway. */
  bool suits = ball->level >= (window->kernel == RHO_GAUSSIAN ? 0 : 1) &&
               ball->level < RHO_MOST_LEVELS && radius[2] >= least &&
               rho_max(radius[0], radius[1]) <= RHO_LONGEST_ASPECT * narrowest;
  for (int axis = 0; axis < 2; axis++)
    suits &= !lattice->collapsed[axis] &&
             (lattice->repeat[axis] == 0 || 2 * radius[axis] <= (double)lattice->repeat[axis]);
  return suits && (lattice->repeat[2] == 0 || radius[2] <= 4 * (double)lattice->repeat[2]);
}

rho_status rho_take_wide_ball(const rho_lattice *lattice, const rho_accumulator *accumulator,
                              const rho_window *window, const double at[3], const double *amounts,
                              rho_wide_balls *taken, bool *is_taken) {
  const double *radius = window->reach.high;
  rho_wide_ball ball = {{at[0], at[1], at[2]}, {radius[0], radius[1], radius[2]}};
  *is_taken = suits_pyramid(lattice, window, &ball);
  for (int channel = 0; channel < accumulator->channels; channel++)
    *is_taken &= isfinite(amounts[channel]);
  if (!*is_taken)
    return RHO_OK;
  const rho_box box = rho_wide_ball_box(lattice, &ball);
  rho_box copies = rho_lattice_copies(lattice, &box);
  if (rho_box_is_empty(&box) || rho_box_is_empty(&copies))
    return RHO_OK;
  for (int axis = 0; axis < 3; axis++)
    if (axis == 2 || rho_pyramid_wraps(lattice, axis))
      copies.high[axis] = (copies.low[axis] = 0) + 1;
  RHO_FOR_POINTS(copy, copies) {
    for (int axis = 0; axis < 2; axis++)
      ball.at[axis] = at[axis] + (double)(copy[axis] * lattice->repeat[axis]);
    RHO_PUSH(accumulator->context, taken->balls, ball);
    for (int channel = 0; channel < accumulator->channels; channel++)
      RHO_PUSH(accumulator->context, taken->amounts, amounts[channel]);
  }
  return RHO_OK;
}

typedef struct depositing {
  rho_context *context;
  rho_wide_balls *const *taken;
  rho_entries order; /* of each ball's number in its list, times the threads, plus its thread */
  rho_pyramid pyramid;
  rho_ball_sampler *samplers;
} depositing;

static rho_status sample_balls(void *data, int64_t task, int thread) {
  const depositing *job = data;
  const int64_t tasks = rho_divide_up(job->order.count, BALLS_PER_TASK);
  task = task % 2 ? tasks - 1 - task / 2 : task / 2; /* far apart, or they would wait for locks */
  for (int64_t i = task * BALLS_PER_TASK;
       i < rho_min_index((task + 1) * BALLS_PER_TASK, job->order.count); i++) {
    const rho_wide_balls *list = job->taken[job->order.items[i].value % job->context->threads];
    const int64_t number = job->order.items[i].value / job->context->threads;
    RHO_SELECT(job->context, rho_sample_ball)
    (&job->pyramid, &list->balls.items[number],
     list->amounts.items + number * job->pyramid.channels, &job->samplers[thread]);
  }
  return RHO_OK;
}

static uint64_t key_of(const rho_wide_ball *ball) {
  uint64_t key = (uint64_t)ball->level;
  for (int axis = 1; axis >= 0; axis--)
    key = key << KEY_BITS |
          ((uint64_t)rho_floor_index(ldexp(ball->at[axis], -ball->level - BLOCK_BITS)) &
           ((1U << KEY_BITS) - 1));
  return key;
}

rho_status rho_deposit_wide_balls(const rho_lattice *lattice, rho_kernel kernel,
                                  rho_wide_balls *const *taken, rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  depositing job = {context, taken};
  rho_box reached = {{INT64_MAX, INT64_MAX, 0}, {INT64_MIN, INT64_MIN, 1}};
  int finest = RHO_MOST_LEVELS, coarsest = 1;
  for (int thread = 0; thread < context->threads; thread++)
    for (int64_t i = 0; i < taken[thread]->balls.count; i++) {
      const rho_wide_ball *ball = &taken[thread]->balls.items[i];
      const rho_box box = rho_wide_ball_box(lattice, ball);
      rho_box_include(&reached, &box);
      finest = (int)rho_min_index(ball->level, finest);
      coarsest = (int)rho_max_index(ball->level, coarsest);
      RHO_PUSH(context, job.order, (rho_entry){key_of(ball), i * context->threads + thread});
    }
  if (job.order.count == 0)
    return RHO_OK;
  RHO_TRY(rho_sort(context, &job.order));
  RHO_TRY(rho_pyramid_open(lattice, accumulator, &reached, finest == 0, coarsest, &job.pyramid));
  RHO_NEW(context, job.samplers, context->threads);
  for (int thread = 0; thread < context->threads; thread++)
    job.samplers[thread].kernel = kernel;
  rho_stage(context, 0.95);
  RHO_TRY(
      rho_run_tasks(context, rho_divide_up(job.order.count, BALLS_PER_TASK), sample_balls, &job));
  for (int thread = 0; thread < context->threads; thread++) {
    rho_release(context, taken[thread]->balls.items);
    rho_release(context, taken[thread]->amounts.items);
  }
  rho_release(context, job.order.items);
  rho_release(context, job.samplers);
  return rho_pyramid_close(&job.pyramid, accumulator);
}
