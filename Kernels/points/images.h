/* Particles in a skewed cell, as an open cloud of their images. That cloud reaches as far as the
 * result needs, which a job finds out by trying. */
#ifndef RHO_POINTS_IMAGES_H
#define RHO_POINTS_IMAGES_H

#include "geometry/periodic_cell.h"
#include "points/input.h"

/* Takes the edge across which the particles lie in a plane out of those that repeat, as
 * rho_flat_periodic_axis() has it for a box. Returns that axis, or -1. */
int rho_open_flat_edge(const rho_input *input, rho_periodic_cell *cell);

/* Collective. The images within `margin` of the `window`, a cell that does not repeat. Those beyond
 * `reach` of it have no mass. */
rho_status rho_images_around(rho_context *context, const rho_input *input,
                             const rho_periodic_cell *cell, const rho_periodic_cell *window,
                             double reach, double margin, rho_input *images);

typedef struct rho_padded_cell {
  rho_periodic_cell cell; /* reduced */
  double margin;
  /* The caller's particles under their ids, wrapped into that cell, and then their images. */
  rho_input input;
  const int64_t *own_counts; /* on each rank, the former */
} rho_padded_cell;

/* How far a ball reaches out of the cell. */
RHO_INLINE double rho_overhang(const rho_periodic_cell *cell, const double centre[3],
                               double radius) {
  double farthest = -INFINITY;
  for (int edge = 0; edge < 3; edge++)
    if (cell->repeats[edge])
      farthest = rho_max((fabs(rho_fraction_of(cell, edge, centre) - 0.5) - 0.5) *
                             rho_cell_height(cell, edge),
                         farthest);
  return farthest + radius;
}

/* Gives the margin that this rank's results have `needed`. It may change the padded input. */
typedef rho_status rho_padded_job(void *data, rho_padded_cell *padded, double *needed);

/* Collective: runs `job` with an ever wider margin, until that is what it needs. `margin` is a
 * first guess. */
rho_status rho_with_images(rho_context *context, const rho_input *input,
                           const rho_periodic_cell *cell, double margin, rho_padded_job *job,
                           void *data);

/* The side of the space that each particle has. Along an open edge they are taken as one layer or
 * more. */
double rho_mean_spacing(const rho_input *input, const rho_periodic_cell *cell);

#endif
