/* A cell that only its neighbours bound is the same from every side. So the memo keeps their ids
 * and a ball around the cell, and a later view takes its planes from those without a search or a
 * cut. One rank does this, for the particles as the caller gave them. */
#ifndef RHO_VORONOI_KEPT_CELLS_H
#define RHO_VORONOI_KEPT_CELLS_H

#include "voronoi/cell.h"

typedef struct rho_kept_cell {
  uint32_t id, count;      /* A cell that was left unfinished has no neighbours. */
  float centre[3], radius; /* from the particle, along the caller's axes */
  uint32_t neighbors[];
} rho_kept_cell;

typedef struct rho_kept_cells {
  const rho_cloud *cloud;
  const rho_tessellation *tessellation;
  uint32_t *places; /* by id, in the tree; NULL while nothing is kept */
  bool has_room;    /* for more */
  int64_t shelf_words;
  struct rho_thread_shelves *shelves; /* for each thread: the cells that this call adds */
} rho_kept_cells;

RHO_INLINE bool rho_may_keep_cells(const rho_input *input, rho_tessellator tessellator) {
  return input->memo && tessellator == RHO_CLIPPING && input->particles.count < UINT32_MAX;
}

/* The cloud is sorted. The second hands the new cells to the memo. */
rho_status rho_kept_cells_open(const rho_cloud *cloud, const rho_tessellation *tessellation,
                               rho_kept_cells *kept);
rho_status rho_kept_cells_close(rho_kept_cells *kept);

/* Gives the ball around the visited particle's cell, from that particle. Returns NULL if none is
 * kept, or if the walls or the hull might now cut it. */
const rho_kept_cell *rho_recall_cell(const rho_kept_cells *kept, const rho_visit *visit,
                                     rho_hull_memo *hull_memo, double centre[3]);

/* Leaves `cell` with its planes, and no vertices. */
rho_status rho_recall_planes(const rho_kept_cells *kept, const rho_visit *visit,
                             const rho_kept_cell *recalled, rho_cell *cell);

/* Notes a cell that has just been built with its sites, if it is fit to be kept. */
rho_status rho_keep_cell(const rho_kept_cells *kept, const rho_visit *visit, const rho_cell *cell);

#endif
