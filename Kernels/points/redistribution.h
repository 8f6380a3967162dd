/* Moving particles to the ranks that will work on them. */
#ifndef RHO_POINTS_REDISTRIBUTION_H
#define RHO_POINTS_REDISTRIBUTION_H

#include "parallel/blocks.h"
#include "points/input.h"

/* The work for a particle that has `room`, a volume, to itself. Only ratios matter. */
typedef double rho_work_function(const void *data, double room);

typedef struct rho_redistribution {
  rho_blocks blocks;
  rho_array origin_rank, origin_id; /* for each particle, if they were asked for on several ranks */
} rho_redistribution;

/* Where this rank's particle `id` came from, if origins were asked for. */
typedef struct rho_origin {
  int rank;
  int64_t id;
} rho_origin;

RHO_INLINE rho_origin rho_origin_of(const rho_redistribution *redistribution, int64_t id) {
  return redistribution->origin_id.data
             ? (rho_origin){(int)rho_array_at(&redistribution->origin_rank, id),
                            (int64_t)rho_array_at(&redistribution->origin_id, id)}
             : (rho_origin){0, id};
}

/* Collective: cuts space into blocks of equal work and leaves `input` with the particles of this
 * rank's block. With `work` NULL all particles count the same. The blocks follow the `owners` of
 * a grid, if those are given. */
rho_status rho_redistribute_particles(rho_context *context, rho_work_function *work,
                                      const void *work_data, const rho_box *owners,
                                      bool with_origins, rho_input *input,
                                      rho_redistribution *redistribution);

#endif
