/* Shrinking spheres, after Power et al., "The inner structure of LambdaCDM haloes I": each sphere
 * is a little smaller than the last, and lies about the centre of the mass in that. */
#include "rho/center.h"

#include "base/call.h"
#include "base/memory.h"
#include "parallel/communication.h"
#include "points/particle_set.h"

#include <string.h>

static const double SHRINKING = 0.95;
/* The last sphere holds so many particles, or this share of them if that is fewer. */
static const double LAST_COUNT = 100, LAST_SHARE = 0.1;
/* A particle that is this many radii away does not come into a later sphere. */
static const double KEPT_RADII = 2;
/* Of the largest coordinate: particles that coincide end the search there. */
static const double LEAST_RADIUS = 1e-14;
/* Of the sum of the particles' own angular momenta. Less is rounding. */
static const double LEAST_SPIN = 1e-12;
/* The next level of a zoom run has particles of eight times the mass. */
static const double COARSE_MASS = 7;
enum { SHELLS_PER_OCTAVE = 8, SHELLS = 48 * SHELLS_PER_OCTAVE };

typedef struct particle {
  double x[3], mass;
} particle;

typedef struct searching {
  rho_context *context;
  rho_input input;
  rho_periodic_cell cell;
  const rho_search_box *box;
  RHO_LIST(particle) near;
} searching;

/* From `center` to the nearest image of `x`. Returns the square of its length. */
RHO_INLINE double offset_of(const rho_periodic_cell *cell, const double center[3],
                            const double x[3], double offset[3]) {
  for (int axis = 0; axis < 3; axis++)
    offset[axis] = x[axis] - center[axis];
  rho_shorten_offset(cell, offset);
  return rho_dot(offset, offset);
}

static bool is_in_box(const searching *job, const double x[3]) {
  double offset[3];
  offset_of(&job->cell, job->box->center, x, offset);
  for (int i = 0; i < 3; i++) {
    const double *edge = job->box->half_edges[i];
    if (!(fabs(rho_dot(offset, edge)) <= rho_dot(edge, edge)))
      return false;
  }
  return true;
}

static rho_status collect(searching *job) {
  rho_chunk chunk;
  job->near.count = 0;
  for (int64_t next = 0; rho_next_chunk(job->context, &job->input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++) {
      const particle one = {{chunk.x[0][i], chunk.x[1][i], chunk.x[2][i]}, chunk.mass[i]};
      if (one.mass < 0)
        return RHO_REFUSE(job->context, "A mass is negative, so the particles have no centre.");
      if (one.mass > 0 && is_in_box(job, one.x))
        job->near.items[job->near.count++] = one;
    }
  return RHO_OK;
}

/* The centre of mass, which along an edge that repeats is the circular mean. */
static rho_status find_start(searching *job, double center[3], double *count) {
  const rho_periodic_cell *cell = &job->cell;
  double sums[8] = {[6] = (double)job->near.count};
  for (const particle *one = job->near.items; one < job->near.items + job->near.count; one++) {
    for (int edge = 0; edge < 3; edge++) {
      const double fraction = rho_fraction_of(cell, edge, one->x);
      sums[edge] += one->mass * (cell->repeats[edge] ? sin(2 * RHO_PI * fraction) : fraction);
      sums[3 + edge] += cell->repeats[edge] ? one->mass * cos(2 * RHO_PI * fraction) : 0;
    }
    sums[7] += one->mass;
  }
  RHO_TRY(rho_reduce(job->context, RHO_SUM, sums, 8));
  *count = sums[6];
  if (*count == 0)
    return RHO_REFUSE(job->context, "There is no particle with a mass to find a centre among.");
  rho_cell_corner(cell, 0, center);
  for (int edge = 0; edge < 3; edge++)
    rho_move_by_edge(cell, edge,
                     cell->repeats[edge] ? atan2(sums[edge], sums[3 + edge]) / (2 * RHO_PI)
                                         : sums[edge] / sums[7],
                     center);
  return RHO_OK;
}

/* Sums the offsets times the masses, the masses and the count in a sphere, and drops far particles.
 */
static rho_status weigh_sphere(searching *job, const double center[3], double radius,
                               double sums[5]) {
  int64_t kept = 0;
  memset(sums, 0, 5 * sizeof *sums);
  for (int64_t i = 0; i < job->near.count; i++) {
    const particle one = job->near.items[i];
    double offset[3];
    const double square = offset_of(&job->cell, center, one.x, offset),
                 is_inside = square <= rho_square(radius);
    for (int axis = 0; axis < 3; axis++)
      sums[axis] += is_inside * one.mass * offset[axis];
    sums[3] += is_inside * one.mass;
    sums[4] += is_inside;
    job->near.items[kept] = one;
    kept += square <= rho_square(KEPT_RADII * radius);
  }
  job->near.count = kept;
  return rho_reduce(job->context, RHO_SUM, sums, 5);
}

static rho_status find_farthest(searching *job, const double center[3], double *radius) {
  double square = 0, offset[3];
  for (int64_t i = 0; i < job->near.count; i++)
    square = rho_max(offset_of(&job->cell, center, job->near.items[i].x, offset), square);
  *radius = sqrt(square);
  return rho_reduce(job->context, RHO_MAX, radius, 1);
}

/* In a zoom run, the spheres may close on the coarse particles around the fine region. */
static rho_status warn_if_coarse(searching *job, const double center[3], double radius) {
  double least = INFINITY, counts[2] = {0, (double)job->near.count}, offset[3];
  for (const particle *one = job->near.items; one < job->near.items + job->near.count; one++)
    if (offset_of(&job->cell, center, one->x, offset) <= rho_square(radius))
      least = rho_min(one->mass, least);
  RHO_TRY(rho_reduce(job->context, RHO_MIN, &least, 1));
  for (int64_t i = 0; i < job->near.count; i++)
    counts[0] += COARSE_MASS * job->near.items[i].mass < least;
  RHO_TRY(rho_reduce(job->context, RHO_SUM, counts, 2));
  if (isfinite(least) && 2 * counts[0] > counts[1])
    rho_warn(job->context,
             "The centre lies among particles that are far heavier than most, as they are outside "
             "the fine region of a zoom run. Search among the gas or the stars, or within bounds.");
  return RHO_OK;
}

/* Where the circular velocity peaks, among the spheres that hold `fewest` particles. */
static rho_status find_radius(searching *job, double fewest, rho_center *center) {
  double outer, shells[SHELLS][2] = {0}, offset[3];
  RHO_TRY(find_farthest(job, center->position, &outer));
  for (int64_t i = 0; i < job->near.count && outer > 0; i++) {
    const double square = offset_of(&job->cell, center->position, job->near.items[i].x, offset);
    double *shell =
        shells[(int)rho_clamp(-SHELLS_PER_OCTAVE * log2(sqrt(square) / outer), 0, SHELLS - 1)];
    shell[0] += job->near.items[i].mass;
    shell[1]++;
  }
  RHO_TRY(rho_reduce(job->context, RHO_SUM, shells[0], 2 * SHELLS));
  double mass = 0, count = 0, peak = 0;
  for (int shell = SHELLS - 1; shell >= 0 && outer > 0; shell--) {
    const double radius = outer * exp2(-(double)shell / SHELLS_PER_OCTAVE);
    mass += shells[shell][0];
    count += shells[shell][1];
    if (count >= fewest && mass / radius > peak) {
      peak = mass / radius;
      center->radius = radius;
    }
  }
  return RHO_OK;
}

static rho_status open_input(rho_context *context, rho_particle_set *set,
                             const rho_settings *settings, rho_input *input,
                             rho_periodic_cell *cell) {
  rho_particles particles;
  RHO_TRY(rho_particle_set_open_in_memory(context, set, settings, &particles));
  particles.smoothing_length = (rho_array){0};
  RHO_TRY(rho_input_open_in_cell(context, &particles, settings, input, cell, &(int){0}));
  const rho_periodic_cell given = rho_cell_of(settings);
  *cell = rho_reduced_cell(&given);
  return RHO_OK;
}

static rho_status find_center(searching *job, rho_particle_set *set, const rho_settings *settings,
                              rho_center *center) {
  rho_context *context = job->context;
  const rho_input *input = &job->input;
  RHO_TRY(open_input(context, set, settings, &job->input, &job->cell));
  RHO_TRY(
      rho_require_memory(context, (double)input->count * sizeof(particle), "Finding the centre"));
  RHO_NEW(context, job->near.items, input->count);
  double *place = center->position, count, radius, sums[5];
  RHO_TRY(collect(job));
  RHO_TRY(find_start(job, place, &count));
  RHO_TRY(find_farthest(job, place, &radius));
  const double fewest = rho_clamp(LAST_SHARE * count, 2, LAST_COUNT),
               least = LEAST_RADIUS * (radius + sqrt(rho_dot(place, place)));
  while (radius > least) {
    RHO_TRY(weigh_sphere(job, place, radius, sums));
    if (sums[4] < fewest)
      break;
    for (int axis = 0; axis < 3; axis++)
      place[axis] += sums[axis] / sums[3];
    radius *= SHRINKING;
  }
  const rho_periodic_cell given = rho_cell_of(settings);
  rho_wrap_into_cell(&given, place);
  RHO_TRY(collect(job));
  RHO_TRY(warn_if_coarse(job, place, radius));
  return find_radius(job, fewest, center);
}

rho_status rho_find_center(rho_context *context, rho_particle_set *set,
                           const rho_settings *settings, const rho_search_box *box,
                           rho_center *center) {
  *center = (rho_center){0};
  rho_begin(context);
  find_center(&(searching){context, .box = box}, set, settings, center);
  return rho_end_with(context, center, sizeof *center);
}

/* Each term has its particle's mass as a factor. */
typedef struct moments {
  double mass, offset[3], velocity[3], spin[3], spin_sizes;
} moments;

static void add_moments(const double offset[3], const double velocity[3], double mass,
                        moments *sums) {
  double spin[3];
  rho_cross(offset, velocity, spin);
  sums->mass += mass;
  sums->spin_sizes += fabs(mass) * sqrt(rho_dot(offset, offset) * rho_dot(velocity, velocity));
  for (int k = 0; k < 3; k++) {
    sums->offset[k] += mass * offset[k];
    sums->velocity[k] += mass * velocity[k];
    sums->spin[k] += mass * spin[k];
  }
}

static rho_status find_spin(rho_context *context, rho_particle_set *set,
                            const rho_settings *settings, const rho_center *sphere,
                            double axis[3]) {
  rho_input input;
  rho_periodic_cell cell;
  RHO_TRY(open_input(context, set, settings, &input, &cell));
  const rho_particles *particles = &input.particles;
  if (particles->averaged_count < 1 || particles->averaged_components[0] != 3)
    return RHO_REFUSE(context, "The spin axis needs a velocity with three components.");
  if (!(sphere->radius > 0) || !isfinite(rho_dot(sphere->position, sphere->position)))
    return RHO_REFUSE(context, "The spin axis needs a finite centre and a radius above 0.");
  moments sums = {0};
  rho_chunk chunk;
  for (int64_t next = 0; rho_next_chunk(context, &input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++) {
      double x[3], offset[3], velocity[3];
      for (int k = 0; k < 3; k++) {
        x[k] = chunk.x[k][i];
        velocity[k] = rho_array_at(&particles->averaged[k], chunk.id[i]);
      }
      if (offset_of(&cell, sphere->position, x, offset) <= rho_square(sphere->radius) &&
          isfinite(rho_dot(velocity, velocity)))
        add_moments(offset, velocity, chunk.mass[i], &sums);
    }
  RHO_TRY(rho_reduce(context, RHO_SUM, (double *)&sums, sizeof sums / sizeof(double)));
  if (!(sums.mass > 0))
    return RHO_REFUSE(context,
                      "No particle with a mass and a velocity lies within %g of the centre.",
                      sphere->radius);
  double drift[3];
  rho_cross(sums.offset, sums.velocity, drift);
  for (int k = 0; k < 3; k++)
    axis[k] = sums.spin[k] - drift[k] / sums.mass;
  if (!(rho_normalize(axis) > LEAST_SPIN * sums.spin_sizes))
    return RHO_REFUSE(context, "The particles within %g of the centre do not turn about it.",
                      sphere->radius);
  return RHO_OK;
}

rho_status rho_spin_axis(rho_context *context, rho_particle_set *set, const rho_settings *settings,
                         const rho_center *sphere, rho_spin *spin) {
  rho_begin(context);
  find_spin(context, set, settings, sphere, spin->direction);
  return rho_end_with(context, spin, sizeof *spin);
}
