/* A user's program, which test_released_interface.py compiles against the headers of release 1.1.
 * It passes each struct for particles with a guard behind it, and checks closed forms. */
#include <rho/analysis.h>
#include <rho/readers.h>
#include <rho/voronoi.h>

#include <math.h>
#include <stdio.h>

enum { SIDE = 4, COUNT = SIDE * SIDE * SIDE, GUARD = 0x5eed };

#define GUARDED(type)                                                                              \
  struct {                                                                                         \
    type result;                                                                                   \
    int64_t guard;                                                                                 \
  }

#define REQUIRE(condition)                                                                         \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      printf("not %s\n", #condition);                                                              \
      return 1;                                                                                    \
    }                                                                                              \
  } while (0)

/* Takes a table of a cubic lattice with SIDE points on each axis, whose spacing is 1. */
int main(int count, char **arguments) {
  rho_snapshot *snapshot;
  GUARDED(rho_frame) frame = {.guard = GUARD};
  REQUIRE(count == 2 && rho_snapshot_open(arguments[1], NULL, &snapshot) == RHO_OK);
  REQUIRE(rho_snapshot_read(snapshot, &(rho_read_options){0}, &frame.result) == RHO_OK);
  REQUIRE(frame.result.types[0].count == COUNT && frame.guard == GUARD);

  rho_context *context = rho_context_create();
  rho_particles particles = rho_particles_defaults();
  particles.count = COUNT;
  particles.uniform_mass = 3;
  for (int axis = 0; axis < 3; axis++)
    particles.position[axis] =
        (rho_array){(double *)frame.result.types[0].columns[0].values + axis, RHO_DOUBLE, 3};
  rho_grid grid = rho_grid_defaults();
  grid.dimensions[0] = grid.dimensions[1] = grid.dimensions[2] = SIDE;
  rho_density_options options = rho_density_defaults();
  options.periodic = (rho_periodicity){{true, true, true}, {0, SIDE, 0, SIDE, 0, SIDE}};
  for (int estimator = RHO_TESS; estimator <= RHO_KDE; estimator++) {
    GUARDED(rho_density) density = {.guard = GUARD};
    options.estimator = (rho_estimator)estimator;
    REQUIRE(rho_particle_density(context, &particles, &grid, &options, &density.result) == RHO_OK);
    REQUIRE(fabs(((double *)density.result.field.values)[5] - 3) < 0.01 && density.guard == GUARD);
    rho_density_free(&density.result);
  }

  GUARDED(rho_local_density) local = {.guard = GUARD};
  REQUIRE(rho_density_at_particles(context, &particles, &options, &local.result) == RHO_OK);
  REQUIRE(fabs(local.result.density[5] - 3) < 0.01 && local.guard == GUARD);

  GUARDED(rho_voronoi) cells = {.guard = GUARD};
  rho_voronoi_options cell_options = rho_voronoi_defaults();
  cell_options.periodic = options.periodic;
  REQUIRE(rho_voronoi_cells(context, &particles, &cell_options, &cells.result) == RHO_OK);
  REQUIRE(fabs(cells.result.density[5] - 3) < 1e-9 && cells.guard == GUARD);

  GUARDED(rho_spectrum) spectrum = {.guard = GUARD};
  const rho_spectrum_options modes = {.bounds = {0, SIDE, 0, SIDE, 0, SIDE}, .shells = 2};
  REQUIRE(rho_point_spectrum(context, &particles, 1, &modes, &spectrum.result) == RHO_OK);
  REQUIRE(spectrum.result.power[0] < 1e-6 && spectrum.guard == GUARD);
  printf("Release %s is served.\n", RHO_VERSION_STRING);
  return 0;
}
