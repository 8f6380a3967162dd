/* The Voronoi cells of particles. */
#ifndef RHO_VORONOI_H
#define RHO_VORONOI_H

#include "rho/particles.h"

typedef struct rho_voronoi_options {
  rho_periodicity periodic;    /* particles outside the box are wrapped into it */
  rho_outer_cells outer_cells; /* the box is the particles' own */
  rho_tessellator tessellator; /* does not change the cells */
  bool with_polyhedra;         /* give the cells' shapes too */
  bool has_walls;              /* for RHO_CLIP_TO_BOX, in the place of that box */
  double walls[6];             /* xmin, xmax, ymin, ...; not read on a periodic axis */
  /* Optional, for each of this rank's particles. A place then belongs to the particle with the
   * least squared distance less squared radius, and a cell may be empty. */
  rho_array radius;
} rho_voronoi_options;

/* Results for the particles that this rank gave. */
typedef struct rho_voronoi {
  /* Without polyhedra there is a row for each particle: zeros if it has no cell, and an equal share
   * of the volume if several coincide. With them there is a row for each cell. */
  int64_t rows;
  double *volume;  /* [rows] */
  double *density; /* [rows]: the mass at the cell's site over the cell's volume */
  int32_t *faces;  /* [rows]: how many have an area; only a polyhedron counts its lids */
                   /* With polyhedra: */

  int64_t *particle;      /* [rows]: the first at the cell's site */
  int64_t point_count;    /* of all cells' vertices */
  double *points;         /* [point_count][3] */
  int64_t *stream_starts; /* [rows + 1]: where each cell starts in `stream` */
  int64_t
      *stream; /* for each face of a cell, its number of points and then those, turning outwards */
} rho_voronoi;

/* Clipped to the hull, not periodic, without polyhedra. */
RHO_API rho_voronoi_options rho_voronoi_defaults(void);

/* Collective. For particles in a plane the volume is an area, and on a line a length. */
RHO_API rho_status rho_voronoi_cells(rho_context *context, const rho_particles *particles,
                                     const rho_voronoi_options *options, rho_voronoi *cells);

RHO_API void rho_voronoi_free(rho_voronoi *cells);

#endif
