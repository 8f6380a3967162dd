/* The SPH density of a model halo, with librho alone. */
#include <rho/deposit.h>
#include <rho/halo.h>

#include <stdio.h>

int main(void) {
  const rho_halo halo = rho_halo_cnfw();
  const rho_grid grid = rho_grid_defaults();
  rho_context *context = rho_context_create();
  rho_settings *settings = rho_settings_create();
  rho_particle_set *set = rho_particle_set_create();
  rho_deposit *deposit = rho_deposit_create(&grid);
  if (!context || !settings || !set || !deposit)
    return 1;
  rho_particles particles = rho_particles_defaults();
  rho_density density = {0};
  double *positions = NULL;

  rho_settings_set(settings, RHO_SETTING_ESTIMATOR, RHO_EXPLICIT, &(double){RHO_SPH}, 1);
  particles.count = 10000;
  rho_status status = rho_halo_sample(context, &halo, 0, 0, particles.count, &positions);
  if (status == RHO_OK) {
    for (int axis = 0; axis < 3; axis++)
      particles.position[axis] = (rho_array){positions + axis, RHO_DOUBLE, 3};
    rho_particle_set_assign(set, &particles);
    status = rho_deposit_finish(context, deposit, set, settings, &density);
  }
  if (status == RHO_OK)
    printf("The grid holds a mass of %g.\n", density.grid_mass);
  else
    fprintf(stderr, "%s\n", rho_context_error(context));

  rho_density_free(&density);
  rho_free(positions);
  rho_deposit_free(deposit);
  rho_particle_set_free(set);
  rho_settings_free(settings);
  rho_context_free(context);
  return status != RHO_OK;
}
