/* The usable triangles of an ensemble, each with its share of the probability. */
#ifndef RHO_ENSEMBLES_TRIANGLES_H
#define RHO_ENSEMBLES_TRIANGLES_H

#include "rho/surfaces.h"

#include "geometry/triangle.h"

typedef struct rho_triangles {
  rho_triangle *items; /* measured from bounds.low */
  int64_t count;
  /* Over all ranks: */
  rho_bounds bounds;
  int64_t members, filled_members, skipped;
  double area;
  double *areas, *shares; /* [members]; the shares of the mass sum to 1 */
  bool are_segments;      /* and so areas are lengths */
  int flat_axis;          /* across which segments lie in a plane, or -1 */
  double period[3];       /* 0 on an axis that is not periodic */
} rho_triangles;

RHO_INLINE bool rho_has_triangles(const rho_triangles *triangles) {
  return triangles->bounds.low[0] <= triangles->bounds.high[0];
}

/* All are collective. With `keeps_specks`, triangles without an area are kept, and have no mass. */
rho_status rho_triangles_read(rho_context *context, const rho_ensemble *ensemble,
                              const rho_grid *grid, const rho_surface_options *options,
                              bool keeps_specks, rho_triangles *triangles);

/* Makes a copy whose coordinates are multiplied by `factors`, with the areas that it then has. With
 * `weights`, its mass is divided anew by those. */
rho_status rho_triangles_stretch(rho_context *context, const rho_triangles *given,
                                 const double factors[3], const rho_member_weights *weights,
                                 rho_triangles *copy);

/* Makes such a copy in the unit cube. `sides` are the lengths that become 1: the period, or else
 * the side of the bounds. They are 0 where the members are flat. */
rho_status rho_triangles_in_cube(rho_context *context, const rho_triangles *given,
                                 rho_member_weights weights, double sides[3], rho_triangles *copy);

/* Gives each rank a block of space with an equal area. */
rho_status rho_redistribute_by_place(rho_context *context, rho_triangles *triangles);

/* Gives member m to rank m % ranks, and puts the triangles in the order of their members. `starts`
 * is a new array [members + 1]. */
rho_status rho_redistribute_by_member(rho_context *context, rho_triangles *triangles,
                                      int64_t **starts);

#endif
