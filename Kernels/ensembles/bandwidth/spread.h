/* The spread: the mean distance from a place on one member to another member. Each probe is
 * measured against a few other members, in turn, so that all pairs of members count alike. */
#ifndef RHO_ENSEMBLES_BANDWIDTH_SPREAD_H
#define RHO_ENSEMBLES_BANDWIDTH_SPREAD_H

#include "ensembles/triangles.h"

/* Collective. It needs two members that are not empty. */
rho_status rho_measure_spread(rho_context *context, const rho_triangles *triangles, double *spread);

#endif
