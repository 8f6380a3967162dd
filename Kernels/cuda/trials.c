/* A made-up job of each kind, by which Auto learns whether a device is right, and faster. */
#include "rho/clusters.h"
#include "rho/particles.h"
#include "rho/poisson.h"

#include "base/errors.h"
#include "base/random.h"
#include "parallel/device.h"

#include <stdio.h>
#include <stdlib.h>

/* The first run is tiny. It has the driver load the kernels, and takes those for large windows and
 * fine tolerances. The most bound the trial's memory. */
enum { FEWEST_ITEMS = 36, MOST_ITEMS = 1 << 22, MEMBERS = 4 };
static const double TOLERANCE = 1e-5;
/* A trial is short, and its times vary by about this much. */
static const double LEAST_GAIN = 1.25;

typedef struct trial trial;

typedef struct kind {
  double seconds_per_item; /* on one core; a round figure from the benchmarks */
  rho_status (*run)(const trial *own, double *digest);
  int choice;             /* the estimator, or the number of axes */
  double points_per_item; /* of the grid */
} kind;

struct trial {
  rho_context *context;
  rho_device_job job;
  const kind *settings;
  int64_t items;
  double *positions; /* of the particles, or of the triangles' corners */
  int64_t *corners, *members;
};

/* A sum in which every value has a weight of its own. */
static double digest_of(const double *values, int64_t count) {
  double sum = 0;
  for (int64_t i = 0; i < count; i++)
    sum += values[i] * (double)(7 + i % 13);
  return sum;
}

static rho_grid grid_of(const trial *own) {
  const double points = own->settings->points_per_item * (double)own->items;
  const int64_t side = (int64_t)rho_max(cbrt(points), own->job == RHO_JOB_NEAREST ? 4 : 16);
  return (rho_grid){{side, side, side}, .bounds = {0, 1, 0, 1, 0, 1}};
}

static rho_array coordinates(const trial *own, int axis) {
  return (rho_array){own->positions + axis, RHO_DOUBLE, 3};
}

static rho_status run_particles(const trial *own, double *digest) {
  const rho_particles particles = {own->items,
                                   {coordinates(own, 0), coordinates(own, 1), coordinates(own, 2)},
                                   .uniform_mass = 1};
  const rho_grid grid = grid_of(own);
  rho_density_options options = rho_density_defaults();
  options.estimator = (rho_estimator)own->settings->choice;
  rho_density density;
  RHO_TRY(rho_particle_density(own->context, &particles, &grid, &options, &density));
  *digest = digest_of(density.field.values, rho_field_count(&density.field));
  rho_density_free(&density);
  return RHO_OK;
}

static rho_status run_surfaces(const trial *own, double *digest) {
  const rho_mesh mesh = {3 * own->items,
                         {coordinates(own, 0), coordinates(own, 1), coordinates(own, 2)},
                         own->items,
                         own->corners,
                         own->members};
  const rho_ensemble ensemble = {MEMBERS, 1, &mesh};
  const rho_grid grid = grid_of(own);
  const rho_surface_options options = {.selection =
                                           own->job == RHO_JOB_PAIRS ? RHO_LSCV : RHO_MANUAL,
                                       .bandwidth = 1 / (double)grid.dimensions[0],
                                       .tolerance = own->job == RHO_JOB_CLOSED_FORM ? 0
                                                    : own->items > FEWEST_ITEMS     ? 1e-3
                                                                                    : 1e-5};
  if (own->job == RHO_JOB_MEMBERS) {
    rho_clusters clusters;
    RHO_TRY(rho_cluster_ensemble(own->context, &ensemble, &grid, &options, &clusters));
    *digest = clusters.merges[MEMBERS - 2].height;
    rho_clusters_free(&clusters);
    return RHO_OK;
  }
  rho_surface_result result;
  RHO_TRY(rho_surface_density(own->context, &ensemble, &grid, &options, &result));
  *digest = digest_of(result.field.values, rho_field_count(&result.field));
  rho_surface_result_free(&result);
  return RHO_OK;
}

/* The points' order may differ. */
static rho_status run_sampling(const trial *own, double *digest) {
  const rho_poisson_box box = {own->settings->choice, {0, 1, 0, 1, 0, 1}};
  const rho_poisson_options options = {RHO_BY_COUNT, .count = own->items};
  rho_sample sample;
  RHO_TRY(rho_poisson_sample_box(own->context, &box, &options, &sample));
  *digest = 0;
  for (int64_t i = 0; i < 3 * sample.count; i++)
    *digest += sample.points[i];
  rho_sample_free(&sample);
  return RHO_OK;
}

static const kind KINDS[RHO_DEVICE_JOBS] = {
    [RHO_JOB_CELLS] = {5e-6, run_particles, RHO_TESS, 16},
    [RHO_JOB_NEAREST] = {5e-7, run_particles, RHO_TESS, 1},
    [RHO_JOB_BALLS] = {1.5e-6, run_particles, RHO_SPH, 8},
    [RHO_JOB_BOXES] = {2e-6, run_particles, RHO_ACIC, 8},
    [RHO_JOB_SPLINES] = {3e-8, run_particles, RHO_CIC, 1},
    [RHO_JOB_FAST_PATH] = {1e-6, run_surfaces, .points_per_item = 4},
    [RHO_JOB_CLOSED_FORM] = {1e-4, run_surfaces, .points_per_item = 4},
    [RHO_JOB_MEMBERS] = {1e-6, run_surfaces, .points_per_item = 4},
    [RHO_JOB_PAIRS] = {1e-6, run_surfaces, .points_per_item = 0.01},
    [RHO_JOB_DARTS_IN_2D] = {7e-7, run_sampling, 2},
    [RHO_JOB_DARTS_IN_3D] = {4e-6, run_sampling, 3}};

double rho_seconds_per_item(rho_device_job job) {
  return KINDS[job].seconds_per_item;
}

/* Particles fill the unit cube, more densely towards one corner. */
static void place_particles(const trial *own) {
  for (int64_t i = 0; i < 3 * own->items; i++) {
    double draws[2];
    rho_random_pair(0, (uint64_t)i, 0, draws);
    own->positions[i] = draws[0] * (1 + draws[0]) / 2;
  }
}

/* Each member is a wavy sheet, of triangles that cover half of each square of a lattice. */
static void place_triangles(const trial *own) {
  const int64_t side = (int64_t)ceil(sqrt((double)own->items / MEMBERS));
  for (int64_t i = 0; i < 3 * own->items; i++) {
    const int64_t square = i / 3, row = square / side, member = row / side;
    double *x = own->positions + 3 * i;
    x[0] = (double)(square % side + (i % 3 == 1)) / (double)side;
    x[1] = (double)(row % side + (i % 3 == 2)) / (double)side;
    x[2] = 0.5 + 0.1 * (double)member * sin(5 * x[0] + 3 * x[1]);
    own->corners[i] = i;
    own->members[square] = member;
  }
}

/* Gives the seconds of the processor and of the device. */
static void compare(const trial *own, double seconds[2], char reason[RHO_TEXT_SIZE]) {
  rho_context *context = own->context;
  double digests[2] = {0};
  if (own->settings->run != run_sampling)
    (own->corners ? place_triangles : place_particles)(own);
  for (int side = 0; side < 2 && !*reason; side++) {
    context->device_wanted = side ? RHO_DEVICE_CUDA : RHO_DEVICE_CPU;
    seconds[side] = -context->clock();
    if (own->settings->run(own, &digests[side]) != RHO_OK)
      snprintf(reason, RHO_TEXT_SIZE, "%s", context->error);
    seconds[side] += context->clock();
  }
  if (!*reason && !(fabs(digests[1] - digests[0]) <= TOLERANCE * digests[0]))
    snprintf(reason, RHO_TEXT_SIZE, "It gave %.9g for %.9g.", digests[1], digests[0]);
}

rho_verdict rho_try_device(const rho_context *context, rho_device_job job, double seconds,
                           char reason[RHO_TEXT_SIZE]) {
  const int64_t items = (int64_t)rho_clamp(seconds * context->threads / KINDS[job].seconds_per_item,
                                           FEWEST_ITEMS + 1, MOST_ITEMS);
  const bool has_triangles = KINDS[job].run == run_surfaces;
  trial own = {rho_context_create(), job, &KINDS[job], FEWEST_ITEMS,
               malloc((size_t)items * (has_triangles ? 9 : 3) * sizeof(double))};
  own.corners = has_triangles ? malloc((size_t)items * 4 * sizeof(int64_t)) : NULL;
  rho_verdict verdict = RHO_UNTRIED;
  if (own.context && own.positions && (own.corners || !has_triangles)) {
    double times[2] = {0};
    own.members = has_triangles ? own.corners + 3 * items : NULL;
    own.context->threads = context->threads;
    own.context->isa = context->isa;
    own.context->clock = context->clock;
    own.context->rank_on_node = context->rank_on_node;
    own.context->ranks_on_node = context->ranks_on_node;
    compare(&own, times, reason);
    own.items = items;
    compare(&own, times, reason);
    verdict = *reason                            ? RHO_IS_WRONG
              : LEAST_GAIN * times[1] < times[0] ? RHO_IS_FASTER
                                                 : RHO_IS_SLOWER;
  }
  rho_context_free(own.context);
  free(own.positions);
  free(own.corners);
  return verdict;
}
