#include "density/gaussian/bandwidth.h"

#include "base/tasks.h"
#include "parallel/communication.h"

#include <string.h>

/* Of the positions, from a centre among them. */
typedef struct moments {
  rho_bounds bounds;
  double sums[3], squares;
} moments;

typedef struct measuring {
  const rho_context *context;
  rho_input input; /* in the particles' own frame, since the rule must not depend on the view */
  double centre[3];
  moments *parts;
} measuring;

static rho_status measure_part(void *data, int64_t task, int thread) {
  (void)thread;
  const measuring *job = data;
  moments own = {rho_no_bounds()};
  rho_chunk chunk;
  for (int64_t next = task * RHO_INPUT_TASK;
       rho_next_chunk(job->context, &job->input, &next, (task + 1) * RHO_INPUT_TASK, &chunk);) {
    rho_bounds_join(&own.bounds, &chunk.bounds);
    for (int axis = 0; axis < 3; axis++) {
      double sum = 0, squares = 0;
#pragma omp simd reduction(+ : sum, squares) simdlen(8)
      for (int i = 0; i < chunk.count; i++) {
        sum += chunk.x[axis][i] - job->centre[axis];
        squares += rho_square(chunk.x[axis][i] - job->centre[axis]);
      }
      own.sums[axis] += sum;
      own.squares += squares;
    }
  }
  job->parts[task] = own;
  return RHO_OK;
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

rho_status rho_find_bandwidth(rho_context *context, const rho_input *input, double given,
                              double *sigma) {
  *sigma = given;
  if (given != 0 && !(given > 1e-90 && given < 1e90))
    return RHO_REFUSE(
        context, "Bandwidth is %g; it must be positive and finite, or 0 for Scott's rule.", given);
  if (given > 0 || input->total == 0)
    return RHO_OK;
  const int64_t tasks = rho_divide_up(input->particles.count, RHO_INPUT_TASK);
  measuring job = {context};
  turn_back(input, &job);
  RHO_NEW(context, job.parts, tasks);
  RHO_TRY(rho_run_tasks(context, tasks, measure_part, &job));
  rho_bounds bounds = rho_no_bounds();
  double means[4] = {0}; /* of the coordinates, and of the square */
  for (const moments *part = job.parts; part < job.parts + tasks; part++) {
    rho_bounds_join(&bounds, &part->bounds);
    for (int k = 0; k < 4; k++)
      means[k] += (k < 3 ? part->sums[k] : part->squares) / (double)input->total;
  }
  RHO_TRY(rho_reduce(context, RHO_SUM, means, 4));
  RHO_TRY(rho_reduce_bounds(context, &bounds));
  double axes = 0;
  for (int axis = 0; axis < 3; axis++)
    axes += rho_bounds_side(&bounds, axis) > input->rounding;
  if (axes > 0)
    *sigma = sqrt(rho_max(means[3] - rho_dot(means, means), 0) / axes) *
             pow((double)input->total, -1 / (axes + 4));
  return RHO_OK;
}
