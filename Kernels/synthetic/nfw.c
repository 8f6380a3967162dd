#include "synthetic/nfw.h"

#include "base/call.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/tasks.h"

#include <inttypes.h>

/* Enough to hide the cost of taking a task. */
enum { PARTICLES_PER_TASK = 4096 };
/* The paper's cap; and past this elongation most draws in the enclosing sphere would miss. */
static const double DENSITY_CAP = 1e6, GREATEST_ELONGATION = 100;

rho_halo rho_halo_nfw(void) {
  static const rho_halo_component sphere = {{0, 0, 0}, 1, {1.5, 1.5, 1.5}, 1};
  return (rho_halo){1, &sphere};
}

rho_halo rho_halo_cnfw(void) {
  static const rho_halo_component components[] = {
      {{-0.35, 0.00, 0.00}, 0.300, {1.15, 0.95, 0.85}, 0.440},
      {{0.55, 0.00, 0.00}, 0.200, {0.90, 0.70, 0.80}, 0.280},
      {{0.05, 0.55, 0.20}, 0.120, {0.55, 0.70, 0.45}, 0.070},
      {{-0.15, -0.70, -0.25}, 0.100, {0.65, 0.45, 0.50}, 0.055},
      {{-0.90, 0.50, -0.30}, 0.080, {0.40, 0.50, 0.35}, 0.035},
      {{0.80, -0.60, 0.35}, 0.080, {0.45, 0.38, 0.40}, 0.035},
      {{0.85, 0.70, -0.15}, 0.060, {0.35, 0.30, 0.38}, 0.025},
      {{-0.95, -0.55, 0.40}, 0.060, {0.30, 0.36, 0.28}, 0.020},
      {{-0.40, 1.00, 0.50}, 0.050, {0.32, 0.24, 0.26}, 0.015},
      {{0.30, -1.05, -0.55}, 0.050, {0.24, 0.28, 0.30}, 0.015},
      {{1.20, 0.20, 0.60}, 0.040, {0.20, 0.26, 0.22}, 0.010}};
  return (rho_halo){sizeof components / sizeof *components, components};
}

static double longest_cut(const rho_halo_component *part) {
  return rho_max(part->cut[0], rho_max(part->cut[1], part->cut[2]));
}

rho_status rho_halo_check(rho_context *context, const rho_halo *halo, double *mass) {
  if (halo->count < 1)
    return RHO_REFUSE(context, "Components is empty; a custom halo needs at least one row.");
  *mass = 0;
  for (int i = 0; i < halo->count; i++) {
    const rho_halo_component *part = &halo->components[i];
    const double shortest = rho_min(part->cut[0], rho_min(part->cut[1], part->cut[2]));
    const double sum = rho_dot(part->centre, part->centre) + rho_dot(part->cut, part->cut) +
                       part->scale + part->mass;
    if (!isfinite(sum) || !(part->scale > 0 && shortest > 0 && part->mass > 0))
      return RHO_REFUSE(
          context,
          "Row %d of Components must be finite, with a positive scale, semi-axes and mass.", i + 1);
    if (longest_cut(part) > GREATEST_ELONGATION * shortest || shortest < 1e-3 * part->scale)
      return RHO_REFUSE(context,
                        "Row %d of Components has a semi-axis under a hundredth of another, or a "
                        "thousandth of its scale.",
                        i + 1);
    *mass += part->mass;
  }
  return RHO_OK;
}

/* Newton's method in log(1 + r), in which the mass is convex. */
static double radius_holding(double mass) {
  double s = mass + sqrt(2 * mass);
  for (int step = 0; step < 8; step++)
    s -= (rho_halo_mass_within(expm1(s)) - mass) / -expm1(-s);
  return expm1(s);
}

/* Draws in the sphere around the ellipsoid until a draw is inside and under the cap. */
static void draw_in(const rho_halo_component *part, uint64_t seed, uint64_t particle,
                    double position[3]) {
  for (uint64_t draw = 1;; draw += 2) {
    double radial[2], angular[2], reach = 0;
    rho_random_pair(seed, particle, draw, radial);
    rho_random_pair(seed, particle, draw + 1, angular);
    const double r =
        radius_holding(radial[0] * rho_halo_mass_within(longest_cut(part) / part->scale));
    const double cosine = 2 * angular[0] - 1, sine = sqrt(1 - cosine * cosine),
                 turn = 2 * RHO_PI * angular[1];
    const double direction[3] = {sine * cos(turn), sine * sin(turn), cosine};
    for (int axis = 0; axis < 3; axis++) {
      position[axis] = part->centre[axis] + r * part->scale * direction[axis];
      reach += rho_square(r * part->scale * direction[axis] / part->cut[axis]);
    }
    if (reach <= 1 && radial[1] < DENSITY_CAP * r * rho_square(1 + r))
      return;
  }
}

typedef struct sampling {
  const rho_halo *halo;
  uint64_t seed;
  int64_t first, count;
  double mass, *positions;
} sampling;

static rho_status draw_particles(void *data, int64_t task, int thread) {
  (void)thread;
  const sampling *job = data;
  for (int64_t i = task * PARTICLES_PER_TASK;
       i < rho_min_index((task + 1) * PARTICLES_PER_TASK, job->count); i++) {
    double choice[2];
    rho_random_pair(job->seed, (uint64_t)(job->first + i), 0, choice);
    int part = 0;
    for (double left = choice[0] * job->mass;
         part + 1 < job->halo->count && left > job->halo->components[part].mass;)
      left -= job->halo->components[part++].mass;
    draw_in(&job->halo->components[part], job->seed, (uint64_t)(job->first + i),
            job->positions + 3 * i);
  }
  return RHO_OK;
}

static rho_status sample(rho_context *context, sampling *job) {
  if (job->first < 0 || job->count < 0)
    return RHO_REFUSE(context, "NumberOfParticles is negative.");
  RHO_TRY(rho_halo_check(context, job->halo, &job->mass));
  RHO_TRY(rho_require_memory(context, 48.0 * (double)job->count, "NumberOfParticles = %" PRId64,
                             job->count));
  RHO_NEW_RESULT(context, job->positions, 3 * job->count);
  rho_stage(context, 1);
  return rho_run_tasks(context, rho_divide_up(job->count, PARTICLES_PER_TASK), draw_particles, job);
}

rho_status rho_halo_sample(rho_context *context, const rho_halo *halo, uint64_t seed, int64_t first,
                           int64_t count, double **positions) {
  sampling job = {halo, seed, first, count};
  rho_begin(context);
  sample(context, &job);
  const rho_status status = rho_end(context);
  *positions = status == RHO_OK ? job.positions : NULL;
  return status;
}
