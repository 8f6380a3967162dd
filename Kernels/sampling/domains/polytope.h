/* The part of a box that linear constraints leave, in the coordinates of its background grid. */
#ifndef RHO_SAMPLING_DOMAINS_POLYTOPE_H
#define RHO_SAMPLING_DOMAINS_POLYTOPE_H

#include "rho/sampling.h"

#include "sampling/domains/solid.h"

/* A place x on the grid, from 0 to `size`, lies at (origin + x) stretch. */
typedef struct rho_placed_box {
  int axes;
  double origin[RHO_MOST_AXES], size[RHO_MOST_AXES], stretch[RHO_MOST_AXES];
} rho_placed_box;

typedef struct rho_half_space {
  double normal[RHO_MOST_AXES], limit;
} rho_half_space;

typedef struct rho_polytope {
  int axes;
  int64_t count;
  rho_half_space *sides;
  double share; /* of the box's measure, roughly */
} rho_polytope;

/* Refuses constraints that leave no room. With `shrinks`, the box is drawn in around what is left.
 */
rho_status rho_polytope_open(rho_context *context, const rho_constraints *constraints, bool shrinks,
                             rho_placed_box *box, rho_polytope *polytope);

bool rho_polytope_holds(const rho_polytope *polytope, const double *point);

/* A cell that no single constraint excludes counts as on the boundary. */
rho_side rho_polytope_side(const rho_polytope *polytope, const double *corner, const double *size);

#endif
