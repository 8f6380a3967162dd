/* For the estimators whose windows reach a number of neighbours. */
#ifndef RHO_DENSITY_ESTIMATORS_NEIGHBORS_H
#define RHO_DENSITY_ESTIMATORS_NEIGHBORS_H

#include "density/estimators/estimator.h"

/* Sets the estimate's needs and opens the searches. `wanted` counts the particle itself. They
 * list the particles' values, if the cloud has any. */
rho_status rho_prepare_neighbors(rho_estimate *estimate, rho_finder *finders, int64_t wanted,
                                 bool in_cells);

/* A `lacking_on_device` for them. */
const char *rho_lacking_for_neighbors(const rho_estimate *estimate);

/* The next particle is a near one, so a little over the last squared radius mostly holds enough. */
#define RHO_GUESS_MARGIN 1.35

/* The squared distance of the last of them. The search starts with `guess` at it. */
double rho_find_last_neighbor(const rho_estimate *estimate, rho_finder *finder,
                              const rho_visit *visit, double guess);

#endif
