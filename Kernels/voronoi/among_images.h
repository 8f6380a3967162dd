/* Whether the images around a skewed periodic cell are enough for its Voronoi cells. */
#ifndef RHO_VORONOI_AMONG_IMAGES_H
#define RHO_VORONOI_AMONG_IMAGES_H

#include "points/images.h"
#include "voronoi/cell.h"

/* A first margin, at which few cells of random particles need more. */
RHO_INLINE double rho_first_margin(const rho_input *input, const rho_periodic_cell *cell) {
  return 2.8 * rho_mean_spacing(input, cell);
}

/* The margin within which all particles lie that could cut the cell. One that has been cut away
 * needs none. */
RHO_INLINE double rho_margin_for_cell(const rho_padded_cell *padded, const double position[3],
                                      const rho_cell *cell) {
  double farthest = 0, needed = 0;
  for (int axis = 0; axis < 3; axis++)
    farthest += rho_square(rho_max(-cell->bounds.low[axis], cell->bounds.high[axis]));
  if (cell->state != RHO_CELL_WHOLE ||
      rho_overhang(&padded->cell, position, sqrt(rho_cutting_range(farthest, cell->lift))) <=
          padded->margin)
    return 0;
  for (int64_t i = 0; i < cell->uncut.count; i++) {
    const double *x = cell->vertices.items[cell->uncut.items[i]].x;
    needed = rho_max(
        rho_overhang(&padded->cell,
                     (double[3]){position[0] + x[0], position[1] + x[1], position[2] + x[2]},
                     sqrt(rho_cutting_limit(rho_dot(x, x), cell->lift))),
        needed);
  }
  /* Of any particle, only the image that is nearest to a place can own that. */
  return rho_min(needed, 2.01 * rho_covering_radius(&padded->cell));
}

/* Walls for the cells, which on the axes that repeat lie beyond any true cell. */
RHO_INLINE void rho_widen_walls(const rho_padded_cell *padded, rho_bounds *walls) {
  for (int axis = 0; axis < 3; axis++)
    if (padded->cell.repeats[axis]) {
      walls->low[axis] = padded->input.bounds.low[axis] - 2 * rho_covering_radius(&padded->cell);
      walls->high[axis] = padded->input.bounds.high[axis] + 2 * rho_covering_radius(&padded->cell);
    }
}

static inline rho_status rho_check_open_axes(rho_context *context, const rho_periodic_cell *cell) {
  return !rho_cell_repeats(cell) || rho_has_plain_open_axes(cell)
             ? RHO_OK
             : RHO_REFUSE(context, "An edge of PeriodicCell that repeats has a part along an axis "
                                   "that does not, so the particles have no box on that axis. Turn "
                                   "them, or let all three edges repeat.");
}

#endif
