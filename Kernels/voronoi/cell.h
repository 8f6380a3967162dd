/* One particle's Voronoi cell, made alone by cutting a box until no vertex has a nearer particle.
 */
#ifndef RHO_VORONOI_CELL_H
#define RHO_VORONOI_CELL_H

#include "base/simd.h"
#include "geometry/plane.h"
#include "points/cloud.h"
#include "spatial/neighborhood.h"
#include "voronoi/delaunay.h"
#include "voronoi/empty_balls.h"
#include "voronoi/hull.h"
#include "voronoi/metric.h"
#include "voronoi/vertices.h"

typedef struct rho_face {
  rho_quad vertex, area; /* any of its vertices, and twice its area along its normal */
} rho_face;

/* What all cells of a tessellation have in common. */
typedef struct rho_tessellation {
  rho_bounds walls;     /* on the axes that are not periodic */
  rho_bounds kept;      /* a cell that leaves this is discarded */
  const rho_hull *hull; /* may be NULL */
  double hull_shift[3];
  rho_delaunay_block *delaunay; /* NULL if neighbours come from a search */
  /* Optional. A cell among candidates nearer than `negligible_scale` is left unfinished if this
   * says that nothing within its bounds can matter. */
  bool (*is_negligible)(const void *data, const double position[3], const rho_bounds *bounds);
  const void *negligible_data;
  double negligible_scale;
  rho_hull hull_storage;
} rho_tessellation;

typedef enum rho_cell_state {
  RHO_CELL_WHOLE,
  RHO_CELL_TOO_SMALL,
  RHO_CELL_DISCARDED
} rho_cell_state;

/* A power of two that holds a full list of the search for neighbours. */
enum { RHO_MOST_CANDIDATES = 512 };

/* The rows are a little longer, which keeps them off each other's sets of the cache. */
typedef struct rho_poles {
  double exact[4][RHO_MOST_CANDIDATES + 80];
  float rough[4][RHO_MOST_CANDIDATES + 80];
  int32_t numbers[RHO_MOST_CANDIDATES]; /* 0, 1, 2, ... */
} rho_poles;

enum { RHO_NO_SITE = -1 };

typedef struct rho_cell {
  rho_cell_state state;
  RHO_LIST(rho_vertex) vertices; /* with those that were cut off */
  RHO_LIST(int32_t) uncut;       /* the numbers of the others */
  RHO_LIST(rho_plane) planes;    /* all that cut it */
  rho_indices sites;             /* for each, if they are asked for: a place in the tree, or none */
  rho_indices facets;            /* the numbers of the planes that are the hull's */
  rho_bounds bounds;             /* from the particle */
  double lift;                   /* its particle's */
  double tolerance;              /* lengths below this are rounding errors */

  /* Kept from one cell to the next: */
  rho_search neighbors;
  rho_neighborhood *neighborhood;
  double next_limit;
  rho_poles *poles;
  RHO_LIST(int32_t) edges;
  RHO_LIST(uint64_t) cut; /* a bit for each vertex, and at least one more that is not set */
  RHO_LIST(rho_face) faces;
  rho_empty_ball *empty_balls;
  rho_hull_memo hull_memo;
} rho_cell;

RHO_INLINE bool rho_has_hull(const rho_input *input, rho_outer_cells outer_cells) {
  return outer_cells == RHO_CLIP_TO_HULL && !rho_input_is_periodic(input);
}

/* Collective. Cells end at `box`, or as `outer_cells` says. */
rho_status rho_tessellation_open(rho_cloud *cloud, const rho_bounds *box,
                                 rho_outer_cells outer_cells, rho_tessellator tessellator,
                                 rho_hull_margins margins, rho_tessellation *tessellation);

/* Cells are radical if the cloud's particles have values, which are then their lifts. Coincident
 * ones must have the same. */
rho_needs rho_cell_needs(const rho_cloud *cloud);

/* Only a cloud without values and ghosts can give the `sites`. */
rho_status rho_cell_open(const rho_cloud *cloud, bool with_sites, rho_cell *cell);

/* Makes the visited particle's cell, which is of no use if that defers the visit. */
typedef rho_status rho_cell_function(const rho_tessellation *tessellation, rho_visit *visit,
                                     rho_cell *cell);
RHO_DECLARE_VARIANTS(rho_cell_function, rho_cell_build);

/* Only a particle in the ball around a vertex, through the visited one, could cut the cell. */
rho_status rho_cell_require_balls(const rho_cell *cell, rho_visit *visit);

/* Twice the area up to which a face is a rounding error. */
RHO_INLINE double rho_least_doubled_area(const rho_cell *cell) {
  return 64 * cell->tolerance * rho_bounds_longest_side(&cell->bounds);
}

/* Also sets the cell's `faces`, and counts the faces that have an area. */
typedef double rho_volume_function(const rho_cell *cell, int *faces);
RHO_DECLARE_VARIANTS(rho_volume_function, rho_cell_volume);

#endif
