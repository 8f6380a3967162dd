/* A domain in parts of rising dimension: corners, edges, faces, and a volume. Each is sampled until
 * it is full, and its points are presets to the next. */
#ifndef RHO_SAMPLING_ADAPTIVE_STRATA_H
#define RHO_SAMPLING_ADAPTIVE_STRATA_H

#include "sampling/adaptive/patches.h"
#include "sampling/domains/features.h"

typedef struct rho_stratum {
  rho_patch_sampler sampler; /* as each run starts */
  rho_given_darts given;     /* in dimension 0 */
  int64_t wedge_count;
  double rim, length; /* a solid's boundary and all wedges' lengths, in local radii */
} rho_stratum;

typedef struct rho_strata {
  const rho_sampling_request *request;
  const rho_sizing *sizing; /* or NULL */
  bool radius_varies;
  int count;
  rho_stratum items[4];
  rho_darts
      presets; /* of all ranks, as ghosts but for this one's, with radii that are not scaled */
} rho_strata;

/* Appends a stratum with what all have in common. */
rho_stratum *rho_add_stratum(rho_strata *strata, int axes, const rho_bounds *bounds,
                             double least_radius, double greatest_radius);

/* Collective. Appends those of a skin that have anything. */
rho_status rho_add_skin(rho_strata *strata, const rho_skin *skin);

/* Collective. Sets the presets, with a radius of 1 or the sizing's. */
rho_status rho_take_presets(rho_strata *strata);

/* Collective. Completes a process with its widest scale, and runs it. But for a solid, the sample's
 * `triangles` get the points' sources. */
rho_status rho_sample_strata(rho_strata *strata, rho_process process, rho_run_result *result);

/* Collective. Moves the points to the ranks of their sources, where presets are already, and leaves
 * each the index of its source there. */
rho_status rho_send_home(rho_context *context, rho_run_result *result);

#endif
