/* The TESS density of a model halo, with librho alone. */
#include <rho/halo.h>
#include <rho/particles.h>

#include <stdio.h>

int main(void) {
  rho_context *context = rho_context_create();
  if (!context)
    return 1;
  const rho_halo halo = rho_halo_cnfw();
  const rho_grid grid = rho_grid_defaults();
  const rho_density_options options = rho_density_defaults();
  rho_particles particles = rho_particles_defaults();
  rho_density density = {0};
  double *positions = NULL;

  particles.count = 10000;
  rho_status status = rho_halo_sample(context, &halo, 0, 0, particles.count, &positions);
  if (status == RHO_OK) {
    for (int axis = 0; axis < 3; axis++)
      particles.position[axis] = (rho_array){positions + axis, RHO_DOUBLE, 3};
    status = rho_particle_density(context, &particles, &grid, &options, &density);
  }
  if (status == RHO_OK)
    printf("The grid holds a mass of %g.\n", density.grid_mass);
  else
    fprintf(stderr, "%s\n", rho_context_error(context));

  rho_density_free(&density);
  rho_free(positions);
  rho_context_free(context);
  return status != RHO_OK;
}
