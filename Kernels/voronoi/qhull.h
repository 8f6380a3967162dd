/* Running Qhull on points of any degeneracy, without letting it print. */
#ifndef RHO_VORONOI_QHULL_H
#define RHO_VORONOI_QHULL_H

#include "rho/context.h"

#include <libqhull_r/libqhull_r.h>

/* Reads a finished run. A vertex's qh_pointid is its place among the points. */
typedef rho_status (*rho_qhull_reader)(qhT *qh, void *data);

/* Runs Qhull on the first `dimension` coordinates of [count][3] `points`, with each set of options
 * of a NULL-ended list in turn until one succeeds. `succeeded` tells whether any did. */
rho_status rho_run_qhull(rho_context *context, const double *points, int64_t count, int dimension,
                         const char *const *options, rho_qhull_reader reader, void *data,
                         bool *succeeded);

#endif
