/* Smoothed particle hydrodynamics: a ball that ends at a neighbour, or at the smoothing length. */
#include "density/estimators/neighbors.h"

/* The next particle is a near one, so a little over the last squared radius mostly holds enough. */
static const double GUESS_MARGIN = 1.35;

static rho_status prepare_sph(rho_estimate *estimate, rho_finder *finders) {
  if (estimate->input->particles.smoothing_length.data)
    return RHO_OK;
  return rho_prepare_neighbors(estimate, finders, (int64_t)estimate->options->neighbors + 1, false);
}

static rho_status find_sph(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                           rho_window *window) {
  const rho_array *given = &estimate->input->particles.smoothing_length;
  double radius;
  if (given->data) {
    radius = rho_array_at(given, estimate->cloud.own.points.id[visit->particle]);
    visit->coincident = 1;
  } else {
    radius =
        sqrt(rho_find_last_neighbor(estimate, finder, visit, GUESS_MARGIN * finder->last_limit));
  }
  *window = rho_cic_window();
  if (radius < rho_lattice_largest_spacing(estimate->lattice))
    return RHO_OK;
  window->kind = RHO_BALL_WINDOW;
  window->kernel = estimate->options->kernel;
  for (int axis = 0; axis < 3; axis++) {
    window->reach.high[axis] = radius / estimate->lattice->spacing[axis];
    window->reach.low[axis] = -window->reach.high[axis];
  }
  return visit->certain ? RHO_OK : rho_require_ball(visit, visit->position, finder->last_limit);
}

/* A ball fills 1 / 1.9 of its box. */
const rho_estimator_type rho_sph_estimator = {.name = "SPH",
                                              .prepare = prepare_sph,
                                              .find = find_sph,
                                              .finding_cost = 5000,
                                              .rooms_per_neighbor = 1.9,
                                              .uses_neighbors = true,
                                              .uses_smoothing_length = true};
