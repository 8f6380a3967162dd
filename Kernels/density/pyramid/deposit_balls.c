#include "density/pyramid/deposit_balls.h"

#include "base/sort.h"
#include "base/tasks.h"
#include "density/pyramid/sample_ball.h"

/* Balls are taken block by block of their level, which keeps its sums in the cache. */
enum { BALLS_PER_TASK = 256, BLOCK_BITS = 6, KEY_BITS = 28 };

typedef struct depositing {
  rho_context *context;
  rho_wide_balls *const *taken;
  rho_entries order; /* of each ball's number in its list, times the threads, plus its thread */
  rho_pyramid pyramid;
  rho_ball_sampler *samplers;
} depositing;

static rho_status sample_balls(void *data, int64_t task, int thread) {
  const depositing *job = data;
  task = rho_from_both_ends(task, rho_divide_up(job->order.count, BALLS_PER_TASK));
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
