/* Moving particles to the ranks that will work on them. */
#ifndef RHO_PARTICLES_SHARE_H
#define RHO_PARTICLES_SHARE_H

#include "core/blocks.h"
#include "particles/intake.h"

/* The work for a particle that has `room`, a volume, to itself. Only ratios matter. */
typedef double rho_work_function(const void *data, double room);

typedef struct rho_share {
  rho_blocks blocks;
  rho_array origin_rank, origin_id; /* for each particle, if there are ranks and no grid */
} rho_share;

/* Collective: cuts space into blocks of equal work and leaves `intake` with the particles of this
 * rank's block. With `work` NULL all particles count the same. With no `owners` of a grid the
 * results are for the particles themselves, so their origins are kept. */
rho_status rho_share_particles(rho_context *context, rho_work_function *work, const void *work_data,
                               const rho_box *owners, rho_intake *intake, rho_share *share);

#endif
