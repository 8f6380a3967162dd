/* A cell as a polyhedron for display: vertices that coincide are one, and empty faces are gone. */
#ifndef RHO_VORONOI_CELL_MESH_H
#define RHO_VORONOI_CELL_MESH_H

#include "voronoi/cell.h"

typedef struct rho_cell_mesh {
  int faces;
  rho_doubles points;  /* three numbers each */
  rho_doubles stream;  /* as in rho_voronoi */
  rho_indices numbers; /* working memory */
} rho_cell_mesh;

rho_status rho_mesh_cell(rho_context *context, const rho_cell *cell, const double position[3],
                         rho_cell_mesh *mesh);

#endif
