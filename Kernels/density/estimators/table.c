/* Every estimator. A new one has a row here. */
#include "density/estimators/estimator.h"

extern const rho_estimator_type rho_tess_estimator, rho_sph_estimator, rho_acic_estimator;

static const rho_estimator_type *const ESTIMATORS[] = {
    [RHO_TESS] = &rho_tess_estimator,
    [RHO_SPH] = &rho_sph_estimator,
    [RHO_ACIC] = &rho_acic_estimator,
    [RHO_CIC] = &(const rho_estimator_type){"CIC", .spline_order = 2},
    [RHO_NGP] = &(const rho_estimator_type){"NGP", .spline_order = 1},
    [RHO_TSC] = &(const rho_estimator_type){"TSC", .spline_order = 3},
    [RHO_PCS] = &(const rho_estimator_type){"PCS", .spline_order = 4},
    [RHO_KDE] = &(const rho_estimator_type){"KDE", .uses_bandwidth = true},
};
enum { COUNT = sizeof ESTIMATORS / sizeof *ESTIMATORS };

const char *rho_estimator_name(rho_estimator estimator) {
  return (unsigned)estimator < COUNT ? ESTIMATORS[estimator]->name : NULL;
}

rho_status rho_check_estimator(rho_context *context, const rho_density_options *options,
                               const rho_estimator_type **type) {
  RHO_TRY(rho_check_choice(context, "Estimator", (int)options->estimator, COUNT - 1));
  *type = ESTIMATORS[options->estimator];
  RHO_TRY(rho_check_choice(context, "Kernel", (int)options->kernel, RHO_WENDLAND_C2));
  RHO_TRY(rho_check_choice(context, "Weighting", (int)options->weighting, RHO_WEIGHT_UNIFORM));
  if (options->neighbors < 1 && (*type)->uses_neighbors)
    return RHO_REFUSE(context, "Neighbors is %d; it must be at least 1.", options->neighbors);
  if (!(options->smoothing_length_factor > 0 && isfinite(options->smoothing_length_factor)))
    return RHO_REFUSE(context, "SmoothingLengthFactor is %g; it must be positive and finite.",
                      options->smoothing_length_factor);
  return RHO_OK;
}
