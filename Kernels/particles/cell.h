/* One particle's Voronoi cell, made alone by cutting a box until no corner has a nearer particle.
 */
#ifndef RHO_PARTICLES_CELL_H
#define RHO_PARTICLES_CELL_H

#include "particles/cloud.h"
#include "particles/delaunay.h"
#include "particles/empty_balls.h"
#include "particles/hull.h"
#include "particles/lattice.h"
#include "particles/shapes.h"

/* Three edges meet at every corner. A link is 4 times the corner at the edge's far end plus the
 * edge's slot there; to go round a face, leave each corner by the slot after the one of arrival. */
typedef struct rho_corner {
  double x[4]; /* from the particle, and 0 */
  int32_t links[3];
  int32_t faces[3]; /* that each link goes round: a wall of the box, or RHO_WALLS plus a plane */
  double excess;    /* beyond the plane that cut it off; 0 until then */
} rho_corner;

enum { RHO_WALLS = 6 };

typedef struct rho_face {
  rho_quad corner, area; /* any of its corners, and twice its area along its normal */
} rho_face;

/* What all cells of a tessellation have in common. */
typedef struct rho_tessellation {
  rho_bounds walls;     /* on the axes that are not periodic */
  rho_bounds kept;      /* a cell that leaves this is discarded */
  const rho_hull *hull; /* may be NULL */
  double hull_shift[3];
  rho_delaunay_block *delaunay; /* NULL if neighbours come from a search */
  const rho_lattice
      *lattice; /* if given, a cell that can hold none of its points is left unfinished */
  rho_hull hull_storage;
} rho_tessellation;

typedef enum rho_cell_state {
  RHO_CELL_WHOLE,
  RHO_CELL_TOO_SMALL,
  RHO_CELL_DISCARDED
} rho_cell_state;

typedef struct rho_cell {
  rho_cell_state state;
  RHO_LIST(rho_corner) corners; /* with those that were cut off */
  RHO_LIST(int32_t) uncut;      /* the numbers of the others */
  RHO_LIST(rho_plane) planes;   /* all that cut it */
  rho_bounds bounds;            /* from the particle */
  double tolerance;             /* lengths below this are rounding errors */

  /* Kept from one cell to the next: */
  rho_search neighbors;
  double next_limit, *poles[3];
  RHO_LIST(int32_t) edges;
  RHO_LIST(rho_face) faces;
  rho_empty_ball *empty_balls;
  rho_hull_memo hull_memo;
} rho_cell;

enum { RHO_MOST_CANDIDATES = 512 };

/* Collective. Cells end at `box`, or as `outer_cells` says. */
rho_status rho_tessellation_open(const rho_cloud *cloud, const rho_bounds *box,
                                 rho_outer_cells outer_cells, rho_tessellator tessellator,
                                 rho_hull_margins margins, rho_tessellation *tessellation);

rho_needs rho_cell_needs(void);
rho_status rho_cell_open(rho_context *context, rho_cell *cell);

/* Makes the visited particle's cell, which is of no use if that puts the visit off. */
typedef rho_status rho_cell_function(const rho_tessellation *tessellation, rho_visit *visit,
                                     rho_cell *cell);
RHO_DECLARE_VARIANTS(rho_cell_function, rho_cell_build);

/* Only a particle in the ball around a corner, through the visited one, could cut the cell. */
rho_status rho_cell_rely(const rho_cell *cell, rho_visit *visit);

RHO_INLINE bool rho_is_cut(const rho_corner *corner) {
  uint64_t bits; /* cheaper to test than a double */
  memcpy(&bits, &corner->excess, sizeof bits);
  return bits != 0;
}

RHO_INLINE int32_t rho_next_link(const rho_corner *corners, int32_t link) {
  return corners[link >> 2].links[9 >> 2 * (link & 3) & 3]; /* 1, 2, 0 */
}

/* Whether `link` is the one of its face at which a walk round that face starts. */
RHO_INLINE bool rho_starts_face(const rho_corner *corners, int32_t link) {
  int32_t next = rho_next_link(corners, link);
  while (next > link)
    next = rho_next_link(corners, next);
  return next == link;
}

/* Also counts the faces that have an area. */
typedef double rho_volume_function(const rho_cell *cell, int *faces);
RHO_DECLARE_VARIANTS(rho_volume_function, rho_cell_volume);

#endif
