/* The density of CNFW particles that are split by index, with what each rank did, as JSON. */
#include "rho/halo.h"
#include "rho/mpi.h"
#include "rho/particles.h"

#include "base/numbers.h"

#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 256 };

static void check(const rho_context *context, rho_status status) {
  if (status == RHO_OK)
    return;
  fprintf(stderr, "%s\n", rho_context_error(context));
  MPI_Abort(MPI_COMM_WORLD, 1);
}

/* The arguments are the estimator's number and the count of particles. */
int main(int count, char **arguments) {
  if (count != 3)
    return 2;
  int rank, ranks;
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  rho_context *context = rho_context_create();
  check(context, rho_context_set_communicator(context, MPI_COMM_WORLD));
  rho_context_set_threads(context, 1);
  rho_context_set_device(context, RHO_DEVICE_CPU);
  const rho_halo halo = rho_halo_cnfw();
  const int64_t all = atoll(arguments[2]), first = rho_part_start(all, rank, ranks);
  rho_particles particles = rho_particles_defaults();
  double *positions;
  particles.count = rho_part_start(all, rank + 1, ranks) - first;
  check(context, rho_halo_sample(context, &halo, 0, first, particles.count, &positions));
  for (int axis = 0; axis < 3; axis++)
    particles.position[axis] = (rho_array){positions + axis, RHO_DOUBLE, 3};
  const rho_grid grid = {{SIDE, SIDE, SIDE},
                         true,
                         .use_extent = true,
                         {0, SIDE - 1, 0, SIDE - 1, rho_part_start(SIDE, rank, ranks),
                          rho_part_start(SIDE, rank + 1, ranks) - 1}};
  rho_density_options options = rho_density_defaults();
  options.estimator = (rho_estimator)atoi(arguments[1]);
  rho_density density;
  const double start = MPI_Wtime();
  check(context, rho_particle_density(context, &particles, &grid, &options, &density));
  const double seconds = MPI_Wtime() - start;
  rho_density_free(&density);
  const rho_statistics own = rho_context_statistics(context);
  double sums[2] = {own.work_seconds, (double)own.bytes_sent},
         most[2] = {own.work_seconds, (double)own.peak_bytes};
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  MPI_Allreduce(MPI_IN_PLACE, most, 2, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  if (rank == 0)
    printf("{\"seconds\": %g, \"imbalance\": %g, \"sent\": %g, \"peak\": %g}\n", seconds,
           most[0] * ranks / sums[0], sums[1], most[1]);
  rho_free(positions);
  rho_context_free(context);
  return MPI_Finalize();
}
