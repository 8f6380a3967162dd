/* The particles across a cell's faces. A ghost does not say who it is, so its place is sent to the
 * rank that has it. Each particle has its number as its one averaged value. */
#ifndef RHO_VORONOI_NEIGHBORS_NEIGHBORS_H
#define RHO_VORONOI_NEIGHBORS_NEIGHBORS_H

#include "rho/particle_set.h"

#include "parallel/send_queue.h"
#include "voronoi/cell.h"

typedef struct rho_pairing {
  rho_context *context;
  double least_area;
  int64_t first_number; /* of this rank's particles */
  rho_neighboring_cells *result;
  struct rho_pairing_workspace *workspaces; /* [threads] */
  RHO_LIST(rho_message_buffer) pairs;       /* those of each species */

  /* Of one species: */
  const rho_cloud *cloud;
  double thickness;
  bool is_flat;
  int64_t *numbers; /* for each place in the tree: of the particle that has the cell there */
} rho_pairing;

/* Collective: gives the particles their numbers. */
rho_status rho_pairing_open(rho_context *context, double least_area, rho_particles *particles,
                            rho_neighboring_cells *result, rho_pairing *pairing);

/* Before a walk. It forgets a walk that was not finished. */
rho_status rho_pairing_start(rho_pairing *pairing, const rho_cloud *cloud, double thickness,
                             bool is_flat);
void rho_forget_neighbors(const rho_pairing *pairing, int64_t particle);

/* Takes a cell whose volume has been found, and the rank that gave its particle. */
rho_status rho_pair_faces(rho_pairing *pairing, const rho_visit *visit, const rho_cell *cell,
                          int rank);

/* Collective: after the walk, and after the last species. */
rho_status rho_pairing_finish(rho_pairing *pairing);
rho_status rho_pairing_close(rho_pairing *pairing, int64_t particles);

#endif
