#include "density/estimators/estimator.h"

rho_bounds rho_outer_walls(const rho_lattice *lattice, const rho_input *input) {
  rho_bounds box;
  for (int axis = 0; axis < 3; axis++) {
    /* An oblique domain has no end, and the grid is what there is to hold. */
    const int64_t low = lattice->is_oblique ? 0 : lattice->filled.low[axis],
                  high = lattice->is_oblique ? lattice->size[axis] : lattice->filled.high[axis];
    box.low[axis] = lattice->origin[axis] + ((double)low - 0.5) * lattice->spacing[axis];
    box.high[axis] = lattice->origin[axis] + ((double)high - 0.5) * lattice->spacing[axis];
  }
  if (lattice->is_oblique)
    box = rho_bounds_turned(&box, lattice->frame, true);
  for (int axis = 0; axis < 3 && lattice->is_oblique && lattice->has_open_edges; axis++)
    if (input->period[axis] == 0) { /* The walls must not depend on the view. */
      box.low[axis] = input->bounds.low[axis] - 0.5 * lattice->resolution[0];
      box.high[axis] = input->bounds.high[axis] + 0.5 * lattice->resolution[0];
    }
  rho_bounds_join(&box, &input->bounds);
  return box;
}

rho_status rho_count_missing_lengths(const rho_estimate *estimate, double *missing) {
  const rho_particles *particles = &estimate->input->particles;
  const rho_array *given = &particles->smoothing_length;
  int64_t count = given->data ? 0 : particles->count;
  for (int64_t i = 0;
       given->data && estimate->options->finds_missing_lengths && i < particles->count; i++)
    count += rho_array_at(given, i) == 0 && !(particles->ignored && particles->ignored[i]);
  *missing = (double)count;
  return rho_reduce(estimate->context, RHO_SUM, missing, 1);
}

double rho_plain_reach(const rho_estimate *estimate, double distance) {
  (void)estimate;
  return distance;
}
