/* A cell as a polyhedron for display: corners that coincide are one, and empty faces are gone. */
#ifndef RHO_PARTICLES_OUTLINE_H
#define RHO_PARTICLES_OUTLINE_H

#include "particles/cell.h"

typedef struct rho_outline {
  int faces;
  rho_doubles points;  /* three numbers each */
  rho_doubles stream;  /* as in rho_voronoi */
  rho_indices numbers; /* working memory */
} rho_outline;

rho_status rho_outline_cell(rho_context *context, const rho_cell *cell, const double position[3],
                            rho_outline *outline);

#endif
