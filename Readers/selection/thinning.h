/* Short runs of rows from all over a file: to count what a plan keeps, and for a preview. */
#ifndef RHO_SELECTION_THINNING_H
#define RHO_SELECTION_THINNING_H

#include "selection/plan.h"

/* Sets the counts of the plan's kinds. They are exact where that is cheap. */
bool rho_estimate_counts(rho_plan *plan, const rho_read_options *options);

/* With those counts, changes the plan so that it keeps at most about `limit` particles. */
bool rho_thin_plan(rho_plan *plan, int64_t limit);

#endif
