/* A cell whose three edges may be skewed, and all wrapping in it. A box along the axes has a faster
 * way of its own, with a period for each axis. */
#ifndef RHO_GEOMETRY_PERIODIC_CELL_H
#define RHO_GEOMETRY_PERIODIC_CELL_H

#include "geometry/bounds.h"

typedef struct rho_periodic_cell {
  double origin[3], edges[3][3];
  bool repeats[3];
  double duals[3][3]; /* the product of one with an edge is 1 for its own, and otherwise 0 */
} rho_periodic_cell;

/* Sets the duals, and gives an edge that does not repeat its axis if it can. Returns false if the
 * edges enclose no volume. */
bool rho_complete_cell(rho_periodic_cell *cell);

/* Whether the edges that repeat have no part along the axes of the others. */
bool rho_has_plain_open_axes(const rho_periodic_cell *cell);

/* Whether some edge that repeats does not run along its own axis, and upwards. */
bool rho_is_skewed(const rho_periodic_cell *cell);

/* In the coordinates that the rows of `frame` give, which need not be square to each other. */
rho_periodic_cell rho_cell_in_frame(const rho_periodic_cell *cell, const double frame[3][3]);

/* The same lattice with its shortest edges, which need the fewest images. */
rho_periodic_cell rho_reduced_cell(const rho_periodic_cell *cell);

/* Of a reduced cell: along the edges that repeat, every place is this near to an image of any
 * other. */
double rho_covering_radius(const rho_periodic_cell *cell);

void rho_multiply(const double first[3][3], const double second[3][3], double product[3][3]);
double rho_determinant(const double rows[3][3]);

RHO_INLINE bool rho_cell_repeats(const rho_periodic_cell *cell) {
  return cell->repeats[0] || cell->repeats[1] || cell->repeats[2];
}

/* How far `x` lies along an edge, as a share of that. */
RHO_INLINE double rho_fraction_of(const rho_periodic_cell *cell, int edge, const double x[3]) {
  const double offset[3] = {x[0] - cell->origin[0], x[1] - cell->origin[1], x[2] - cell->origin[2]};
  return rho_dot(cell->duals[edge], offset);
}

/* The distance between the faces across an edge. */
RHO_INLINE double rho_cell_height(const rho_periodic_cell *cell, int edge) {
  return 1 / sqrt(rho_dot(cell->duals[edge], cell->duals[edge]));
}

RHO_INLINE void rho_move_by_edge(const rho_periodic_cell *cell, int edge, double times,
                                 double x[3]) {
  for (int axis = 0; axis < 3; axis++)
    x[axis] += times * cell->edges[edge][axis];
}

RHO_INLINE void rho_wrap_into_cell(const rho_periodic_cell *cell, double x[3]) {
  for (int edge = 0; edge < 3; edge++)
    if (cell->repeats[edge])
      rho_move_by_edge(cell, edge, -floor(rho_fraction_of(cell, edge, x)), x);
}

/* Gives the shortest image of an offset, if that is under half the least height. */
RHO_INLINE void rho_shorten_offset(const rho_periodic_cell *cell, double offset[3]) {
  for (int edge = 0; edge < 3; edge++) {
    const double share = cell->repeats[edge] ? rho_dot(cell->duals[edge], offset) : 0;
    if (fabs(share) > 0.5)
      rho_move_by_edge(cell, edge, -round(share), offset);
  }
}

RHO_INLINE void rho_cell_corner(const rho_periodic_cell *cell, int corner, double x[3]) {
  for (int axis = 0; axis < 3; axis++)
    x[axis] = cell->origin[axis];
  for (int edge = 0; edge < 3; edge++)
    rho_move_by_edge(cell, edge, corner >> edge & 1, x);
}

#endif
