/* Particles fall into fixed waves of potential in a periodic box of side 1, and form a web.
 * Usage: mpirun -n 3 simulation SCRIPT.py [STEPS] */
#include "adaptor.h"

#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 32, TOTAL = SIDE * SIDE * SIDE, WAVES = 6, DEFAULT_STEPS = 20 };
static const double TURN = 6.283185307179586, DURATION = 1, STRENGTH = 0.2;
static const double WAVE_NUMBERS[WAVES][3] = {{1, 0, 0},  {0, 1, 0}, {1, 2, 0},
                                              {2, -1, 1}, {3, 1, 0}, {-1, 3, 1}};

static void kick(const double x[3], double duration, double velocity[3]) {
  for (int wave = 0; wave < WAVES; wave++) {
    const double *k = WAVE_NUMBERS[wave];
    const double phase = TURN * (k[0] * x[0] + k[1] * x[1] + k[2] * x[2]) + wave;
    const double force = -STRENGTH * sin(phase) / (k[0] * k[0] + k[1] * k[1] + k[2] * k[2]);
    for (int axis = 0; axis < 3; axis++)
      velocity[axis] += duration * force * k[axis];
  }
}

/* By the leapfrog method. A particle stays on its rank wherever it goes, since Rho sorts them. */
static void advance(int64_t count, double duration, double *positions, double *velocities) {
  for (int64_t i = 0; i < count; i++) {
    double *x = positions + 3 * i, *velocity = velocities + 3 * i;
    kick(x, duration / 2, velocity);
    for (int axis = 0; axis < 3; axis++) {
      x[axis] += duration * velocity[axis];
      x[axis] -= floor(x[axis]);
    }
    kick(x, duration / 2, velocity);
  }
}

static void place_on_lattice(int64_t first, int64_t count, double *positions) {
  for (int64_t i = 0; i < count; i++)
    for (int64_t axis = 0, rest = first + i; axis < 3; axis++, rest /= SIDE)
      positions[3 * i + axis] = ((double)(rest % SIDE) + 0.5) / SIDE;
}

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const long steps = argc > 2 ? strtol(argv[2], NULL, 10) : DEFAULT_STEPS;
  if (argc < 2 || steps < 1) {
    if (rank == 0)
      fprintf(stderr, "Usage: mpirun -n 3 %s SCRIPT.py [STEPS]\n", argv[0]);
    MPI_Finalize();
    return 2;
  }
  const int64_t first = (int64_t)TOTAL * rank / ranks,
                count = (int64_t)TOTAL * (rank + 1) / ranks - first;
  static double positions[3 * TOTAL], velocities[3 * TOTAL];
  place_on_lattice(first, count, positions);

  bool is_fine = start_catalyst(argv[1]);
  for (int step = 0; step <= steps && is_fine; step++) {
    is_fine = show_particles(step, step * DURATION / (double)steps, count, positions);
    advance(count, DURATION / (double)steps, positions, velocities);
  }
  stop_catalyst();
  MPI_Finalize();
  return !is_fine;
}
