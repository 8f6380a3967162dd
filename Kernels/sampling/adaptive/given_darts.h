/* Points as the darts of a process: a cloud to be thinned, or a mesh's corners. */
#ifndef RHO_SAMPLING_ADAPTIVE_GIVEN_DARTS_H
#define RHO_SAMPLING_ADAPTIVE_GIVEN_DARTS_H

#include "sampling/adaptive/patches.h"

/* The points are the rows `ids` of these arrays, of which all but the first may be missing. */
typedef struct rho_loose_points {
  rho_indices ids;
  rho_array position[3];
  const int64_t *numbers; /* which decide when they arrive; without them, the ids */
  const int64_t *sources; /* without them, the numbers */
  rho_array radii;
} rho_loose_points;

/* Collective. Takes over the ids, and gives their bounds over all ranks. */
rho_status rho_line_up_darts(rho_context *context, uint64_t seed, const rho_loose_points *loose,
                             rho_given_darts *given, rho_bounds *bounds);

/* This rank's points, where those at one position count once. */
int64_t rho_count_distinct(const rho_given_darts *given);

#endif
