#include "density/estimators/estimator.h"

rho_bounds rho_outer_walls(const rho_lattice *lattice, const rho_input *input) {
  rho_bounds box;
  for (int axis = 0; axis < 3; axis++) {
    /* An oblique domain has no end, and the grid is what there is to hold. */
    const int64_t low = lattice->is_oblique ? 0 : lattice->domain.low[axis],
                  high = lattice->is_oblique ? lattice->size[axis] : lattice->domain.high[axis];
    box.low[axis] = lattice->origin[axis] + ((double)low - 0.5) * lattice->spacing[axis];
    box.high[axis] = lattice->origin[axis] + ((double)high - 0.5) * lattice->spacing[axis];
  }
  if (lattice->is_oblique)
    box = rho_bounds_turned(&box, lattice->frame, true);
  rho_bounds_join(&box, &input->bounds);
  return box;
}

double rho_plain_reach(const rho_estimate *estimate, double distance) {
  (void)estimate;
  return distance;
}
