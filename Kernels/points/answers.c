#include "points/answers.h"

#include "base/tasks.h"

/* Enough to hide the cost of taking a task. */
enum { BALLS_PER_TASK = 64 };

typedef struct marking {
  const rho_answerer *answerer;
  const rho_ball *balls;
  int64_t count;
  uint64_t *wanted; /* a bit for each place in the tree */
} marking;

rho_bounds rho_ball_bounds(const rho_space *space, const rho_search *kind, const rho_ball *ball) {
  const double radius = sqrt(ball->limit);
  rho_bounds bounds;
  for (int axis = 0; axis < 3; axis++) {
    const double reach = kind->in_cells ? (floor(radius) + 1) * space->cell_extent[axis] : radius;
    bounds.low[axis] = ball->centre[axis] - reach;
    bounds.high[axis] = ball->centre[axis] + reach;
  }
  return bounds;
}

rho_status rho_answerer_open(rho_context *context, const rho_space *space, const rho_search *kind,
                             rho_answerer *answerer) {
  *answerer = (rho_answerer){context, *space,
                             .queue.size = (space->trees[0]->values ? 4 : 3) * sizeof(double)};
  answerer->space.trees[1] = NULL;
  rho_search with_indices = *kind;
  with_indices.with_indices = true;
  return rho_searches_open(context, &with_indices, &answerer->searches);
}

static rho_status mark_answers(void *data, int64_t task, int thread) {
  const marking *job = data;
  const rho_answerer *answerer = job->answerer;
  rho_search *search = &answerer->searches[thread];
  for (int64_t i = task * BALLS_PER_TASK;
       i < rho_min_index((task + 1) * BALLS_PER_TASK, job->count); i++) {
    RHO_SELECT(answerer->context, rho_search_nearest)
    (&answerer->space, job->balls[i].centre, job->balls[i].limit, search);
    for (int64_t found = 0; found < search->count; found++) {
      const int64_t index = (int64_t)search->indices[found];
      const uint64_t bit = UINT64_C(1) << index % 64;
      if (!(__atomic_load_n(&job->wanted[index / 64], __ATOMIC_RELAXED) & bit))
        __atomic_fetch_or(&job->wanted[index / 64], bit, __ATOMIC_RELAXED);
    }
  }
  return RHO_OK;
}

rho_status rho_answer_balls(rho_answerer *answerer, const rho_ball *balls, int64_t count, int rank,
                            uint64_t *sent) {
  rho_context *context = answerer->context;
  const rho_tree *tree = answerer->space.trees[0];
  const int64_t words = rho_divide_up(tree->points.count, 64);
  marking job = {answerer, balls, count};
  RHO_NEW(context, job.wanted, words);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(count, BALLS_PER_TASK), mark_answers, &job));
  for (int64_t word = 0; word < words; word++)
    for (uint64_t bits = job.wanted[word]; bits; bits &= bits - 1) {
      const int64_t i = 64 * word + __builtin_ctzll(bits), id = tree->points.id[i];
      if (sent[id / 64] >> id % 64 & 1)
        continue;
      sent[id / 64] |= UINT64_C(1) << id % 64;
      double point[4] = {[3] = tree->values ? tree->values[i] : 0};
      rho_point_at(&tree->points, i, point);
      RHO_TRY(rho_pack_copy(context, &answerer->queue, rank, point));
    }
  rho_release(context, job.wanted);
  return RHO_OK;
}
