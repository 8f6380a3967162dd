/* Adaptive cloud in cell, after Peterka and others, "Self-Adaptive Density Estimation of Particle
 * Data": a box around the least cube of grid cells that holds the neighbours. */
#include "density/estimators/neighbors.h"
#include "density/estimators/windows.h"

static rho_status prepare_acic(rho_estimate *estimate, rho_finder *finders) {
  const rho_lattice *lattice = estimate->lattice;
  rho_space *space = &estimate->cloud.space;
  rho_bounds cell = {0};
  for (int axis = 0; axis < 3; axis++) {
    space->cell_origin[axis] = lattice->origin[axis];
    space->cell_size[axis] = cell.high[axis] = lattice->resolution[axis];
  }
  space->centres_depth_cells = lattice->centres_depth_cells;
  if (lattice->is_oblique) {
    space->cell_frame = lattice->frame;
    cell = rho_bounds_turned(&cell, lattice->frame, true);
  }
  for (int axis = 0; axis < 3; axis++)
    space->cell_extent[axis] = rho_bounds_side(&cell, axis);
  return rho_prepare_neighbors(estimate, finders, estimate->options->neighbors, true);
}

static rho_status find_acic(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                            rho_window *window) {
  /* A little past the last particle's cube, and past 0 too. */
  const double guess = 1.2 * finder->last_limit + 0.5;
  const double cells = sqrt(rho_find_last_neighbor(estimate, finder, visit, guess));
  *window = rho_acic_window(estimate->lattice, estimate->options->weighting, cells);
  return visit->certain || cells == 0
             ? RHO_OK
             : rho_require_ball(visit, visit->position, rho_square(cells - 0.5));
}

/* To the corner of a box that has as many cells on each axis as the distance takes of the smallest.
 */
static double reach_acic(const rho_estimate *estimate, double distance) {
  const double *sides = estimate->lattice->resolution;
  return (distance / rho_min(sides[0], rho_min(sides[1], sides[2])) + 3) *
         sqrt(rho_dot(sides, sides));
}

static const char *lacking_for_acic(const rho_estimate *estimate) {
  return estimate->lattice->is_oblique ? "ACIC in an oblique view of a periodic box"
                                       : rho_lacking_for_neighbors(estimate);
}

/* The window is a cell wider, on each side, than the cube that holds the neighbours. */
const rho_estimator_type rho_acic_estimator = {.name = "ACIC",
                                               .prepare = prepare_acic,
                                               .find = find_acic,
                                               .finding_cost = 10000,
                                               .rooms_per_neighbor = 2.5,
                                               .uses_neighbors = true,
                                               .counts_in_cells = true,
                                               .reach = reach_acic,
                                               .device_job = RHO_JOB_BOXES,
                                               .lacking_on_device = lacking_for_acic};
