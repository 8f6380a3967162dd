/* What all domains share above their rounds: the choice of the radius, and an exact count.
 *
 * Every domain runs one process. In a round each uncovered cell gets a Poisson number of darts
 * (draws.h), which are settled by their arrivals (states.h) together with their ghosts (ghosts.h),
 * and cells are then halved. Only the search for disks comes in two kinds: uniform/ has a
 * background grid, for one radius in a box or a region, and adaptive/ has patches, for all else. */
#ifndef RHO_SAMPLING_PROCESS_H
#define RHO_SAMPLING_PROCESS_H

#include "rho/sampling.h"

#include "base/memory.h"
#include "parallel/messages.h"

/* A call's options, with its settings checked. */
typedef struct rho_sampling_request {
  rho_context *context;
  const rho_poisson_options *options;
  bool scales_axes, takes_smaller, samples_boundary;
  double feature_angle; /* in radians */
} rho_sampling_request;

typedef RHO_LIST(rho_round_record) rho_round_records;

/* This rank's points after a run, in blocks that are not yet results. */
typedef struct rho_run_result {
  rho_sample sample;
  double
      *times; /* [count], for an exact count: the round, plus the fraction of it that had passed */
  rho_round_records rounds;
} rho_run_result;

/* Presets arrive at this time. */
#define RHO_BEFORE_ALL (-1.0)

/* A `scale` is the radius, or the factor on radii that vary. */
typedef struct rho_process {
  const rho_sampling_request *request;
  int axes;
  bool radius_varies;
  double widest_scale; /* with which any one disk reaches across the domain */
  /* A count is met by repeated runs, and not by the estimate alone. It always is for an exact one.
   */
  bool repeats;
  int64_t presets; /* over all ranks */
  void *domain;
  double (*expected_points)(const void *domain, double scale); /* the same on every rank */
  rho_status (*run)(void *domain, double scale, rho_run_result *result); /* collective */
  bool has_most_points; /* Given points allow no more than `most_points`, whatever the scale. */
  double most_points;
} rho_process;

/* Collective. */
rho_status rho_run_process(const rho_process *process, rho_run_result *result);

/* Collective. Gives every rank all presets, of `width` numbers each. */
rho_status rho_gather_presets(const rho_sampling_request *request, int width,
                              rho_message_buffer *all);

/* The points of a saturated sample in a cube as wide as the radius. */
double rho_saturated_density(int axes);

/* A boundary holds as many more points as a layer of this many radii would. */
#define RHO_BOUNDARY_LAYER 0.27

/* Refuses a `radius` that the rounding of coordinates up to `farthest` would blur. */
rho_status rho_check_resolution(rho_context *context, double radius, double farthest);

/* Of one round, over all ranks. */
typedef struct rho_round_counts {
  double cells, darts, accepted;
} rho_round_counts;

rho_status rho_record_round(rho_context *context, int dimension, rho_round_counts counts,
                            rho_round_records *rounds);

/* Refuses a region whose `cells` multiply although hardly a dart of the round before has landed. */
rho_status rho_check_for_stall(rho_context *context, rho_round_counts before, double cells,
                               double usual_cells);

#endif
