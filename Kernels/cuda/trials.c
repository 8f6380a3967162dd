/* A made-up job of each kind, by which Auto learns whether a device is right, and faster. */
#include "rho/clusters.h"
#include "rho/particles.h"
#include "rho/poisson.h"

#include "base/errors.h"
#include "base/random.h"
#include "density/pyramid/wide_balls.h"
#include "parallel/device.h"

#include <stdio.h>
#include <stdlib.h>

/* The first run is tiny. It has the driver load the kernels, and takes those for large windows and
 * fine tolerances. The most bound the trial's memory. */
enum { FEWEST_ITEMS = 36, MOST_ITEMS = 1 << 22, MOST_VALUES = 1 << 24, MEMBERS = 4 };
/* Each side has its own way to a line integral. */
static const double TOLERANCE = 1e-5, IMAGE_TOLERANCE = 3e-4;
/* To weigh a window at one point. A column costs three, and the pyramid bounds their number. */
static const double SECONDS_PER_POINT = 3e-10, WIDEST_IN_IMAGE = 4 * RHO_LEAST_GAUSSIAN_RADIUS;
/* A trial is short, and its times vary by about this much. */
static const double LEAST_GAIN = 1.25;

typedef struct trial trial;

typedef struct kind {
  double seconds_per_item; /* on one core; a round figure from the benchmarks */
  rho_status (*run)(const trial *own, double *digest);
  int choice;             /* the estimator, or the number of axes */
  double points_per_item; /* of the grid, at least */
  double window_side;     /* if it adapts: in distances between particles */
} kind;

struct trial {
  rho_context *context;
  rho_device_job job;
  double fineness;
  bool is_image;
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
  const double points =
      rho_max(own->settings->points_per_item, pow(own->fineness, 3)) * (double)own->items;
  const int64_t side = (int64_t)rho_max(cbrt(points), own->job == RHO_JOB_NEAREST ? 4 : 16);
  return (rho_grid){{side, side, side},
                    .bounds = {0, 1, 0, 1, 0, 1},
                    .projection = own->is_image ? RHO_PROJECT_Z : RHO_PROJECT_NONE};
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
    [RHO_JOB_CELLS] = {5e-6, run_particles, RHO_TESS, 16, 1.7},
    [RHO_JOB_NEAREST] = {5e-7, run_particles, RHO_TESS, 1},
    [RHO_JOB_BALLS] = {1.5e-6, run_particles, RHO_SPH, 8, 3.9},
    [RHO_JOB_BOXES] = {2e-6, run_particles, RHO_ACIC, 8, 4.3},
    [RHO_JOB_SPLINES] = {3e-8, run_particles, RHO_CIC, 1},
    [RHO_JOB_FAST_PATH] = {1e-6, run_surfaces, .points_per_item = 4},
    [RHO_JOB_CLOSED_FORM] = {1e-4, run_surfaces, .points_per_item = 4},
    [RHO_JOB_MEMBERS] = {1e-6, run_surfaces, .points_per_item = 4},
    [RHO_JOB_PAIRS] = {1e-6, run_surfaces, .points_per_item = 0.01},
    [RHO_JOB_DARTS_IN_2D] = {7e-7, run_sampling, 2},
    [RHO_JOB_DARTS_IN_3D] = {4e-6, run_sampling, 3}};

double rho_seconds_per_item(const rho_device_load *load) {
  const double side = KINDS[load->job].window_side * load->fineness;
  return KINDS[load->job].seconds_per_item +
         SECONDS_PER_POINT *
             (load->is_image ? 3 * rho_square(rho_min(side, WIDEST_IN_IMAGE)) : pow(side, 3));
}

/* The power of two that stands for a load's fineness in its trial. */
static int doublings_of(const rho_device_load *load) {
  return KINDS[load->job].window_side == 0
             ? 0
             : (int)rho_clamp(round(log2(load->fineness)), 1, load->is_image ? 7 : 4);
}

int rho_size_class_of(const rho_device_load *load) {
  return 2 * doublings_of(load) + load->is_image;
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

static rho_verdict compare(const trial *own, char reason[RHO_TEXT_SIZE]) {
  rho_context *context = own->context;
  double digests[2] = {0}, seconds[2];
  if (own->settings->run != run_sampling)
    (own->corners ? place_triangles : place_particles)(own);
  for (int side = 0; side < 2; side++) {
    context->device_wanted = side ? RHO_DEVICE_CUDA : RHO_DEVICE_CPU;
    seconds[side] = -context->clock();
    if (own->settings->run(own, &digests[side]) != RHO_OK) {
      snprintf(reason, RHO_TEXT_SIZE, "%s", context->error);
      return RHO_HAS_FAILED;
    }
    seconds[side] += context->clock();
  }
  if (fabs(digests[1] - digests[0]) <= (own->is_image ? IMAGE_TOLERANCE : TOLERANCE) * digests[0])
    return LEAST_GAIN * seconds[1] < seconds[0] ? RHO_IS_FASTER : RHO_IS_SLOWER;
  snprintf(reason, RHO_TEXT_SIZE, "It gave %.9g for %.9g.", digests[1], digests[0]);
  return RHO_IS_WRONG;
}

rho_verdict rho_try_device(const rho_context *context, const rho_device_load *load, double seconds,
                           char reason[RHO_TEXT_SIZE]) {
  const rho_device_job job = load->job;
  rho_device_load like = *load;
  like.fineness = ldexp(1, doublings_of(load));
  const double most = like.is_image ? pow(MOST_VALUES / rho_square(like.fineness), 1.5)
                                    : MOST_VALUES / pow(like.fineness, 3);
  const int64_t items = (int64_t)rho_clamp(seconds * context->threads / rho_seconds_per_item(&like),
                                           FEWEST_ITEMS + 1, rho_min(most, MOST_ITEMS));
  const bool has_triangles = KINDS[job].run == run_surfaces;
  trial own = {rho_context_create(),
               job,
               like.fineness,
               like.is_image,
               &KINDS[job],
               FEWEST_ITEMS,
               malloc((size_t)items * (has_triangles ? 9 : 3) * sizeof(double))};
  own.corners = has_triangles ? malloc((size_t)items * 4 * sizeof(int64_t)) : NULL;
  rho_verdict verdict = RHO_UNTRIED;
  if (own.context && own.positions && (own.corners || !has_triangles)) {
    own.members = has_triangles ? own.corners + 3 * items : NULL;
    own.context->threads = context->threads;
    own.context->isa = context->isa;
    own.context->clock = context->clock;
    own.context->device_rank = context->device_rank;
    own.context->device_ranks = context->device_ranks;
    verdict = compare(&own, reason);
    own.items = items;
    if (verdict == RHO_IS_FASTER || verdict == RHO_IS_SLOWER)
      verdict = compare(&own, reason);
  }
  rho_context_free(own.context);
  free(own.positions);
  free(own.corners);
  return verdict;
}
