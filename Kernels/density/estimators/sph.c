/* Smoothed particle hydrodynamics: a ball that ends at a neighbour, or at the smoothing length. */
#include "density/estimators/neighbors.h"
#include "parallel/communication.h"

static rho_status prepare_sph(rho_estimate *estimate, rho_finder *finders) {
  const rho_array *given = &estimate->input->particles.smoothing_length;
  const rho_points *own = &estimate->cloud.own.points;
  double missing = given->data ? 0 : (double)own->count;
  for (int64_t i = 0; given->data && estimate->options->finds_missing_lengths && i < own->count;
       i++)
    missing += rho_array_at(given, own->id[i]) == 0;
  RHO_TRY(rho_reduce(estimate->context, RHO_SUM, &missing, 1));
  if (missing == 0)
    return RHO_OK;
  return rho_prepare_neighbors(estimate, finders, (int64_t)estimate->options->neighbors + 1, false);
}

/* Returns false if the visit's first particle has none. Counts those that share the answer. */
static bool find_given_radius(const rho_estimate *estimate, rho_visit *visit, double *radius) {
  const rho_array *given = &estimate->input->particles.smoothing_length;
  if (!given->data)
    return false;
  const int64_t *ids = estimate->cloud.own.points.id + visit->particle;
  const double length = rho_array_at(given, ids[0]),
               factor = estimate->options->smoothing_length_factor;
  const bool is_missing = length == 0 && estimate->options->finds_missing_lengths;
  int64_t alike = 1;
  while (is_missing && alike < visit->coincident && rho_array_at(given, ids[alike]) == 0)
    alike++;
  visit->coincident = alike;
  *radius = length * (factor > 0 ? factor : 1);
  return !is_missing;
}

static rho_status find_sph(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                           rho_window *window) {
  double radius;
  const bool is_given = find_given_radius(estimate, visit, &radius);
  if (!is_given)
    radius = sqrt(
        rho_find_last_neighbor(estimate, finder, visit, RHO_GUESS_MARGIN * finder->last_limit));
  *window = rho_cic_window();
  if (radius < rho_lattice_largest_spacing(estimate->lattice))
    return RHO_OK;
  window->kind = RHO_BALL_WINDOW;
  window->kernel = estimate->options->kernel;
  for (int axis = 0; axis < 3; axis++) {
    window->reach.high[axis] = radius / estimate->lattice->spacing[axis];
    window->reach.low[axis] = -window->reach.high[axis];
  }
  return is_given || visit->certain ? RHO_OK
                                    : rho_require_ball(visit, visit->position, finder->last_limit);
}

/* A ball fills 1 / 1.9 of its box. */
const rho_estimator_type rho_sph_estimator = {.name = "SPH",
                                              .prepare = prepare_sph,
                                              .find = find_sph,
                                              .finding_cost = 5000,
                                              .rooms_per_neighbor = 1.9,
                                              .uses_neighbors = true,
                                              .uses_smoothing_length = true,
                                              .reach = rho_plain_reach};
