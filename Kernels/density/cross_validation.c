#include "density/cross_validation.h"

#include "base/random.h"
#include "base/tasks.h"
#include "grid/grid.h"
#include "parallel/communication.h"

#include <string.h>

enum { FEWEST = 8, MOST = 4096 };
/* Of the progress bar: the search's share, and each estimate's share of what is left of that. */
static const double SEARCH_SHARE = 0.75, ESTIMATE_SHARE = 0.12;

typedef struct validating {
  rho_context *context;
  rho_settings settings;
  rho_grid grid;              /* with a slab for this rank, so that each point counts once */
  rho_particle_set halves[2]; /* which keep nothing */
  rho_grid_sums whole;        /* by CIC, which has placed the lattice */
  int64_t points;
  double *counts[2], *estimates[2], *weights; /* [points] */
  rho_progress_span span;
  double progress;
} validating;

/* By a hash of the position, which is the same on any rank. Gives the number of all particles. */
static rho_status split(validating *job, const rho_particle_set *set,
                        const rho_particles *particles, double *total) {
  uint8_t *ignored;
  RHO_NEW(job->context, ignored, 2 * particles->count);
  for (int64_t i = 0; i < particles->count; i++) {
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++)
      hash = rho_hash(hash, rho_array_at(&particles->position[axis], i));
    const bool is_ghost = particles->ignored && particles->ignored[i],
               is_first = rho_random_words(0, hash, 0).v[0] & 1;
    ignored[i] = is_ghost || !is_first;
    ignored[particles->count + i] = is_ghost || is_first;
    *total += !is_ghost;
  }
  for (int half = 0; half < 2; half++) {
    job->halves[half] = (rho_particle_set){*particles, set->block_counts, set->block_count,
                                           set->declared, set->labels};
    job->halves[half].particles.ignored = ignored + half * particles->count;
  }
  return rho_reduce(job->context, RHO_SUM, total, 1);
}

/* Scaled to the whole mass. */
static rho_status estimate_half(validating *job, int half, double *values) {
  char *mark;
  /* As a step, a half brings its own images of a skewed cell. */
  rho_grid_sums sums = {.is_step = rho_settings_have_skewed_cell(&job->settings)};
  RHO_NEW(job->context, mark, 1);
  const double share = ESTIMATE_SHARE * (1 - job->progress);
  rho_start_within(job->context, &job->span, job->progress, share);
  job->progress += share;
  RHO_TRY(rho_sum_on_grid(job->context, &job->halves[half], &job->settings, &job->grid, &job->whole,
                          &sums));
  const double ratio = job->whole.totals.input_mass / sums.totals.input_mass,
               scale = ratio >= 1 && isfinite(ratio) ? ratio : 2;
  for (int64_t i = 0; i < job->points; i++)
    values[i] = scale * sums.sums[0][i];
  rho_release_newer(job->context, mark);
  return RHO_OK;
}

/* The first estimates are the pilot. */
static rho_status weigh(validating *job) {
  double sums[2] = {0, (double)job->points};
  RHO_NEW(job->context, job->weights, job->points);
  for (int64_t i = 0; i < job->points; i++)
    sums[0] += job->weights[i] = fabs(job->estimates[0][i] + job->estimates[1][i]) / 2;
  RHO_TRY(rho_reduce(job->context, RHO_SUM, sums, 2));
  for (int64_t i = 0; i < job->points; i++)
    job->weights[i] = sums[0] > 0 ? 1 / rho_max(job->weights[i], sums[0] / sums[1]) : 0;
  return RHO_OK;
}

/* A half has the same windows with half the neighbours. It has twice the whole's variance, and the
 * last term takes out the excess. The score goes to its place among the earlier ones. */
static rho_status try_neighbors(validating *job, int neighbors, rho_neighbor_choice *choice) {
  rho_set_number(&job->settings, RHO_SETTING_NEIGHBORS, 0.5 * neighbors);
  for (int half = 0; half < 2; half++)
    RHO_TRY(estimate_half(job, half, job->estimates[half]));
  if (!job->weights)
    RHO_TRY(weigh(job));
  double score = 0;
  for (int64_t i = 0; i < job->points; i++) {
    const double a = job->estimates[0][i], b = job->estimates[1][i];
    score +=
        job->weights[i] * ((a * (a - 2 * job->counts[1][i]) + b * (b - 2 * job->counts[0][i])) / 2 -
                           rho_square(a - b) / 4);
  }
  RHO_TRY(rho_reduce(job->context, RHO_SUM, &score, 1));
  int place = choice->count++;
  for (; place > 0 && choice->tried[place - 1] > neighbors; place--) {
    choice->tried[place] = choice->tried[place - 1];
    choice->scores[place] = choice->scores[place - 1];
  }
  choice->tried[place] = neighbors;
  choice->scores[place] = score;
  return RHO_OK;
}

static int best_of(const rho_neighbor_choice *choice) {
  int best = 0;
  for (int i = 1; i < choice->count; i++)
    best = choice->scores[i] < choice->scores[best] ? i : best;
  return best;
}

/* Scores that differ only by rounding. */
static bool is_level(const rho_neighbor_choice *choice) {
  return choice->count == 2 &&
         fabs(choice->scores[0] - choice->scores[1]) <= 1e-12 * fabs(choice->scores[0]);
}

/* By factors of 2, and downwards first, since fewer neighbours cost less. */
static rho_status search(validating *job, double total, rho_neighbor_choice *choice) {
  const double most = rho_min(MOST, total / 4);
  int next = 2 * FEWEST;
  while (2 * next <= rho_min(1.4 * sqrt(total), most))
    next *= 2;
  while (next >= FEWEST && next <= most && !is_level(choice)) {
    RHO_TRY(try_neighbors(job, next, choice));
    const int best = best_of(choice);
    next = best == 0                   ? choice->tried[0] / 2
           : best == choice->count - 1 ? 2 * choice->tried[best]
                                       : 0;
  }
  return RHO_OK;
}

static rho_status score_candidates(validating *job, const rho_particle_set *set,
                                   const rho_particles *particles, rho_neighbor_choice *choice) {
  rho_context *context = job->context;
  const int estimator = rho_whole_setting(&job->settings, RHO_SETTING_ESTIMATOR);
  double total = 0;
  RHO_TRY(split(job, set, particles, &total));
  if (total < 8 * FEWEST)
    return RHO_OK;
  rho_set_number(&job->settings, RHO_SETTING_ESTIMATOR, RHO_CIC);
  rho_start_within(context, &job->span, 0, 0);
  RHO_TRY(rho_sum_on_grid(context, &(rho_particle_set){*particles}, &job->settings, &job->grid,
                          NULL, &job->whole));
  if (job->whole.totals.grid_mass == 0)
    return RHO_OK;
  const rho_box own = rho_field_box(&job->whole.totals.field);
  job->points = (int64_t)rho_box_volume(&own);
  RHO_TRY(rho_require_memory(context, 6.0 * sizeof(double) * (double)job->points,
                             "The grids of the cross-validation"));
  for (int half = 0; half < 2; half++) {
    RHO_NEW(context, job->counts[half], job->points);
    RHO_NEW(context, job->estimates[half], job->points);
    RHO_TRY(estimate_half(job, half, job->counts[half]));
  }
  rho_set_number(&job->settings, RHO_SETTING_ESTIMATOR, estimator);
  return search(job, total, choice);
}

static void take_slab(const rho_context *context, rho_grid *grid) {
  rho_box whole = {0};
  rho_grid_field_dimensions(grid, whole.high);
  const rho_box slab = rho_slab_of(context, whole, whole.high[2] > 1 ? 2 : whole.high[1] > 1);
  grid->use_extent = true;
  for (int axis = 0; axis < 3; axis++) {
    grid->extent[2 * axis] = slab.low[axis];
    grid->extent[2 * axis + 1] = slab.high[axis] - 1;
  }
}

/* The lowest point of the parabola through the best score and its two neighbours. */
static void conclude(rho_context *context, rho_neighbor_choice *choice) {
  if (choice->count < 2 || is_level(choice)) {
    rho_warn(context, "NeighborSelection has nothing to choose by, so Neighbors is %d: %s.",
             choice->neighbors,
             choice->count < 2
                 ? "there are too few particles, or none is on the grid"
                 : "the particles have smoothing lengths of their own, or the grid is too coarse");
    return;
  }
  const int best = best_of(choice);
  const double *scores = choice->scores + best;
  const bool is_inside = best > 0 && best < choice->count - 1;
  const double octaves =
      is_inside ? (scores[-1] - scores[1]) / (2 * (scores[-1] + scores[1] - 2 * scores[0])) : 0;
  choice->neighbors = (int)round(choice->tried[best] * exp2(octaves));
  if (best == choice->count - 1)
    rho_warn(context,
             "The score of NeighborSelection still falls at %d neighbours, which is the most that "
             "it tries here. The density is nearly even.",
             choice->neighbors);
}

rho_status rho_choose_neighbors(rho_context *context, rho_particle_set *set,
                                const rho_settings *settings, const rho_grid *grid,
                                rho_neighbor_choice *choice) {
  if (set->stream)
    return RHO_REFUSE(context, "Cross Validation needs the particles in memory, not in a stream. "
                               "Read a Region, or give Neighbors.");
  validating job = {context, *settings, *grid};
  rho_particles particles;
  RHO_TRY(rho_particle_set_open(context, set, settings, &particles));
  particles.averaged_count = 0;
  take_slab(context, &job.grid);
  char *warnings;
  RHO_NEW(context, warnings, sizeof context->warnings);
  memcpy(warnings, context->warnings, sizeof context->warnings);
  job.span = rho_open_span(context, SEARCH_SHARE);
  RHO_TRY(score_candidates(&job, set, &particles, choice));
  rho_close_span(context, &job.span);
  memcpy(context->warnings, warnings, sizeof context->warnings); /* The estimate gives its own. */
  rho_release_newer(context, warnings);
  conclude(context, choice);
  return RHO_OK;
}
