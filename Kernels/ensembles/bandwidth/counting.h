/* The processor's count of the pairs. A triangle lists the probes that may be near it once, and
 * narrows that list down from level to level. */
#ifndef RHO_ENSEMBLES_BANDWIDTH_COUNTING_H
#define RHO_ENSEMBLES_BANDWIDTH_COUNTING_H

#include "ensembles/bandwidth/shells.h"
#include "spatial/search.h"

typedef struct rho_counting {
  const rho_triangles *triangles;
  rho_shell_plan plan;
  rho_space space;
  const rho_scored_probe *probes; /* in the order of the space's tree */
  /* The probes' places and their numbers once more, for each remainder by the stride in turn. */
  double *strided[4];
} rho_counting;

/* Where those of a remainder start there. */
RHO_INLINE int64_t rho_strided_start(const rho_counting *job, int64_t remainder) {
  return rho_part_start(job->space.trees[0]->points.count, remainder, job->plan.stride);
}

/* Adds the pairs of some triangles. The search has offsets and indices, and room for all probes. */
typedef void rho_counting_function(const rho_counting *job, rho_range triangles, rho_search *search,
                                   rho_pair_masses *histogram);
RHO_DECLARE_VARIANTS(rho_counting_function, rho_count_triangles);

#endif
