/* One job that grows by whole cubes, shared out among the ranks, and what they spent on it as JSON.
 * The same job on one rank gives the same digest. */
#include "rho/analysis.h"
#include "rho/mpi.h"
#include "rho/poisson.h"
#include "rho/surfaces.h"

#include "base/numbers.h"
#include "base/random.h"
#include "geometry/box.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

typedef struct job {
  rho_context *context;
  int64_t side;     /* of a cube, in grid points; it has about side^3 particles */
  int64_t cubes[3]; /* along each axis, of side 1 */
  rho_box own;      /* this rank's cubes */
  int64_t own_count;
  int rank, ranks;
  /* The results' sum with random weights, and that of their squares. The first differs between two
   * results by about the root of their squared distance. */
  double digest[2];
  double seconds; /* of the last run */
  double work;    /* the least of the runs, since a busy machine only adds to it */
} job;

static void check(const job *own, rho_status status) {
  if (status == RHO_OK)
    return;
  fprintf(stderr, "%s\n", rho_context_error(own->context));
  MPI_Abort(MPI_COMM_WORLD, 1);
}

static double uniform(uint64_t stream, int64_t i) {
  double pair[2];
  rho_random_pair(1, (uint64_t)i, stream, pair);
  return pair[0];
}

static void add_to_digest(job *own, double value, double key) {
  own->digest[0] += value * sin(1000 * key);
  own->digest[1] += value * value / 2;
}

static void digest_field(job *own, const rho_field *field) {
  const int64_t *extent = field->extent;
  const double *value = field->values;
  for (int64_t k = extent[4]; k <= extent[5]; k++)
    for (int64_t j = extent[2]; j <= extent[3]; j++)
      for (int64_t i = extent[0]; i <= extent[1]; i++)
        add_to_digest(own, *value++, uniform(0, i + (j << 20) + (k << 40)));
}

static void start_clock(job *own) {
  MPI_Barrier(MPI_COMM_WORLD);
  own->seconds = -MPI_Wtime();
}

static void stop_clock(job *own, rho_status status) {
  own->seconds += MPI_Wtime();
  check(own, status);
}

static rho_grid grid_of(const job *own) {
  rho_grid grid = {.use_extent = true};
  for (int axis = 0; axis < 3; axis++) {
    grid.dimensions[axis] = own->cubes[axis] * own->side;
    grid.bounds[2 * axis + 1] = (double)own->cubes[axis] - 1 / (double)own->side;
    grid.extent[2 * axis] = own->own.low[axis] * own->side;
    grid.extent[2 * axis + 1] = own->own.high[axis] * own->side - 1;
  }
  return grid;
}

static uint64_t stream_of(const int64_t cube[3]) {
  return 1 + (uint64_t)(cube[0] + (cube[1] << 16) + (cube[2] << 32));
}

static void *allocate(int64_t count, size_t size) {
  void *room = calloc((size_t)count + 1, size);
  if (!room)
    MPI_Abort(MPI_COMM_WORLD, 1);
  return room;
}

/* A cube has half to one and a half times the mean count, and half of that in eight clumps. */
static rho_particles clustered_particles(const job *own) {
  const int64_t mean = own->side * own->side * own->side;
  double *positions = allocate(5 * mean * own->own_count, sizeof(double)), *x = positions;
  RHO_FOR_POINTS(cube, own->own) {
    const uint64_t stream = stream_of(cube);
    const int64_t count = (int64_t)((double)mean * (0.5 + uniform(stream, -1)));
    for (int64_t i = 0; i < 3 * count; i++) {
      const double offset = uniform(stream, 24 + i), centre = uniform(stream, i % 24);
      *x++ = (double)cube[i % 3] + (i < 3 * (count / 2) ? 0.8 * centre + 0.2 * offset : offset);
    }
  }
  return (rho_particles){
      (x - positions) / 3,
      {{positions, RHO_DOUBLE, 3}, {positions + 1, RHO_DOUBLE, 3}, {positions + 2, RHO_DOUBLE, 3}},
      .uniform_mass = 1};
}

static void density(job *own, rho_estimator estimator) {
  const rho_particles particles = clustered_particles(own);
  const rho_grid grid = grid_of(own);
  rho_density_options options = rho_density_defaults();
  options.estimator = estimator;
  for (int axis = 0; axis < 3; axis++) {
    options.periodic.axes[axis] = true;
    options.periodic.box[2 * axis + 1] = (double)own->cubes[axis];
  }
  rho_density result;
  start_clock(own);
  stop_clock(own, rho_particle_density(own->context, &particles, &grid, &options, &result));
  digest_field(own, &result.field);
  rho_density_free(&result);
  free((void *)particles.position[0].data);
}

static void spectrum(job *own) {
  const rho_particles particles = clustered_particles(own);
  /* Up to a quarter of the particles' mean spacing, in wave number. */
  rho_spectrum_options options = {.shells = (int)(own->cubes[2] * own->side / 4)};
  for (int axis = 0; axis < 3; axis++)
    options.bounds[2 * axis + 1] = (double)own->cubes[axis];
  rho_spectrum result;
  start_clock(own);
  stop_clock(own, rho_point_spectrum(own->context, &particles, 1, &options, &result));
  for (int64_t i = 0; i < result.count && own->rank == 0; i++)
    add_to_digest(own, log(result.power[i]), uniform(0, i));
  rho_spectrum_free(&result);
  free((void *)particles.position[0].data);
}

/* Each cube has a wavy sheet of every member, of triangles one grid spacing wide. */
static void surfaces(job *own) {
  enum { MEMBERS = 4 };
  const int64_t side = own->side, count = MEMBERS * 2 * side * side * own->own_count;
  double *positions = allocate(9 * count, sizeof(double)), *x = positions;
  int64_t *corners = allocate(4 * count, sizeof(int64_t)), *members = corners + 3 * count, made = 0;
  const int steps[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
  RHO_FOR_POINTS(cube, own->own)
    for (int64_t i = 0; i < MEMBERS * side * side * 6; i++, made++) {
      const int64_t member = i / 6 / side / side, square[2] = {i / 6 % side, i / 6 / side % side};
      const double u = (double)(square[0] + steps[i % 6][0]) / (double)side,
                   v = (double)(square[1] + steps[i % 6][1]) / (double)side,
                   height = 0.2 + 0.6 * uniform(stream_of(cube), member);
      *x++ = (double)cube[0] + u;
      *x++ = (double)cube[1] + v;
      *x++ = (double)cube[2] + height + 0.15 * sin(6 * u) * cos(5 * v);
      corners[made] = made;
      members[made / 3] = member;
    }
  const rho_mesh mesh = {
      3 * count,
      {{positions, RHO_DOUBLE, 3}, {positions + 1, RHO_DOUBLE, 3}, {positions + 2, RHO_DOUBLE, 3}},
      count,
      corners,
      members};
  const rho_grid grid = grid_of(own);
  rho_surface_options options = rho_surface_defaults();
  options.selection = RHO_MANUAL;
  options.bandwidth = 1 / (double)side;
  rho_surface_result result;
  start_clock(own);
  stop_clock(own, rho_surface_density(own->context, &(rho_ensemble){MEMBERS, 1, &mesh}, &grid,
                                      &options, &result));
  digest_field(own, &result.field);
  rho_surface_result_free(&result);
  free(positions);
  free(corners);
}

/* In four dimensions the box is as long on the last axis as on the first. */
static void sampling(job *own, int dimension) {
  rho_poisson_box box = {dimension, .periodic = true};
  for (int axis = 0; axis < dimension; axis++)
    box.bounds[2 * axis + 1] = (double)own->cubes[axis % 3];
  const rho_poisson_options options = {.radius = 1.5 / (double)own->side};
  rho_sample sample;
  start_clock(own);
  stop_clock(own, rho_poisson_sample_box(own->context, &box, &options, &sample));
  for (const double *x = sample.points; x < sample.points + 3 * sample.count; x += 3)
    add_to_digest(own, 1, x[0] + 3 * x[1] + 7 * x[2]);
  rho_sample_free(&sample);
}

static void run(job *own, const char *name) {
  own->digest[0] = own->digest[1] = 0;
  if (strcmp(name, "TESS") == 0 || strcmp(name, "CIC") == 0)
    density(own, name[0] == 'T' ? RHO_TESS : RHO_CIC);
  else if (strcmp(name, "surfaces") == 0)
    surfaces(own);
  else if (strcmp(name, "spectrum") == 0)
    spectrum(own);
  else
    sampling(own, strcmp(name, "4D") == 0 ? 4 : 3);
  own->work = fmin(rho_context_statistics(own->context).work_seconds, own->work);
}

/* Halves the longest side again and again, as ParaView does for the pieces of an image. */
static void lay_out(job *own, int64_t cubes) {
  own->own_count = cubes / own->ranks;
  for (int axis = 2; cubes > 1; cubes /= 2, axis = (axis + 2) % 3)
    own->cubes[axis] *= 2;
  own->own = (rho_box){{0, 0, 0}, {own->cubes[0], own->cubes[1], own->cubes[2]}};
  for (int axis = 2, half = own->ranks / 2; half > 0; half /= 2, axis = (axis + 2) % 3)
    *(own->rank & half ? &own->own.low[axis] : &own->own.high[axis]) =
        (own->own.low[axis] + own->own.high[axis]) / 2;
}

static void report(job *own) {
  const rho_statistics spent = rho_context_statistics(own->context);
  const char *names[] = {"seconds", "work",        "messages",        "bytes",
                         "memory",  "collectives", "collective_bytes"};
  double sums[] = {own->seconds,
                   own->work,
                   (double)spent.messages_sent,
                   (double)spent.bytes_sent,
                   (double)spent.peak_bytes,
                   (double)spent.collectives,
                   (double)spent.collective_bytes};
  enum { COUNT = sizeof sums / sizeof *sums };
  double most[COUNT];
  MPI_Allreduce(sums, most, COUNT, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  MPI_Allreduce(MPI_IN_PLACE, sums, COUNT, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  MPI_Allreduce(MPI_IN_PLACE, own->digest, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  if (own->rank > 0)
    return;
  printf("{");
  for (int i = 0; i < COUNT; i++)
    printf("\"%s\": %g, \"mean_%s\": %g, ", names[i], most[i], names[i], sums[i] / own->ranks);
  printf("\"digest\": %.17g, \"norm\": %g}\n", own->digest[0], sqrt(own->digest[1]));
}

/* The arguments are the job's name, the cubes, their side, and the runs. The cubes and the ranks,
 * which are no more, are powers of two. */
int main(int count, char **arguments) {
  if (count != 5)
    return 2;
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0); /* Simulated ranks share one process's memory. */
  MPI_Init(&count, &arguments);
  job own = {rho_context_create(), atoll(arguments[3]), {1, 1, 1}, .work = INFINITY};
  MPI_Comm_rank(MPI_COMM_WORLD, &own.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &own.ranks);
  check(&own, rho_context_set_communicator(own.context, MPI_COMM_WORLD));
  rho_context_set_threads(own.context, 1);
  rho_context_set_device(own.context, RHO_DEVICE_CPU);
  lay_out(&own, atoll(arguments[2]));
  for (int i = 0; i < atoi(arguments[4]); i++)
    run(&own, arguments[1]);
  report(&own);
  rho_context_free(own.context);
  return MPI_Finalize();
}
