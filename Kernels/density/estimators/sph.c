/* Smoothed particle hydrodynamics: a ball that ends at a neighbour, or at the smoothing length. */
#include "density/estimators/neighbors.h"
#include "density/estimators/windows.h"

enum { PREFETCH_AHEAD = 4 };

static rho_status prepare_sph(rho_estimate *estimate, rho_finder *finders) {
  double missing;
  RHO_TRY(rho_count_missing_lengths(estimate, &missing));
  if (missing == 0)
    return RHO_OK;
  return rho_prepare_neighbors(estimate, finders, (int64_t)estimate->options->neighbors + 1, false);
}

/* Returns false if the visit's first particle has none. Counts those that share the answer. */
static bool find_given_radius(const rho_estimate *estimate, rho_visit *visit, double *radius) {
  const rho_particles *particles = &estimate->input->particles;
  if (!particles->smoothing_length.data)
    return false;
  const int64_t *ids = estimate->cloud.own.points.id + visit->particle;
  if (visit->particle + PREFETCH_AHEAD < estimate->cloud.own.points.count)
    __builtin_prefetch(rho_array_address(&particles->smoothing_length, ids[PREFETCH_AHEAD]));
  const bool is_given = rho_given_radius(particles, estimate->options, ids[0], radius);
  int64_t alike = 1;
  while (!is_given && alike < visit->coincident &&
         rho_array_at(&particles->smoothing_length, ids[alike]) == 0)
    alike++;
  visit->coincident = alike;
  return is_given;
}

static rho_status find_sph(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                           rho_window *window) {
  double radius;
  const bool is_given = find_given_radius(estimate, visit, &radius);
  if (!is_given)
    radius = sqrt(
        rho_find_last_neighbor(estimate, finder, visit, RHO_GUESS_MARGIN * finder->last_limit));
  *window = rho_sph_window(estimate->lattice, estimate->options->kernel, radius);
  if (is_given)
    return RHO_OK;
  for (int64_t i = 0; estimate->found_radii && i < visit->coincident; i++)
    estimate->found_radii[estimate->cloud.own.points.id[visit->particle + i]] =
        rho_radius_to_keep(radius);
  /* A ball that is too small for this grid may be resolved by a later one. */
  const bool must_be_exact =
      window->kind == RHO_BALL_WINDOW || (estimate->found_radii && radius > 0);
  return must_be_exact && !visit->certain
             ? rho_require_ball(visit, visit->position, finder->last_limit)
             : RHO_OK;
}

/* A ball fills 1 / 1.9 of its box. */
const rho_estimator_type rho_sph_estimator = {.name = "SPH",
                                              .prepare = prepare_sph,
                                              .find = find_sph,
                                              .finding_cost = 5000,
                                              .rooms_per_neighbor = 1.9,
                                              .uses_neighbors = true,
                                              .uses_smoothing_length = true,
                                              .reach = rho_plain_reach,
                                              .device_job = RHO_JOB_BALLS,
                                              .lacking_on_device = rho_lacking_for_neighbors};
