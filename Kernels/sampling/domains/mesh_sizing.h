/* Radii that are linear on the simplices of a mesh, and beyond it those of its nearest place. */
#ifndef RHO_SAMPLING_DOMAINS_MESH_SIZING_H
#define RHO_SAMPLING_DOMAINS_MESH_SIZING_H

#include "rho/sampling.h"

#include "spatial/tree.h"

typedef struct rho_sized_point {
  double x[3], radius;
} rho_sized_point;

typedef struct rho_simplex {
  int64_t corners[4]; /* the last is repeated below three dimensions */
  rho_bounds bounds;
} rho_simplex;

typedef struct rho_mesh_sizing {
  const rho_sized_point *points;
  rho_simplex *simplices; /* in the order of the tree, whose values are their least radii */
  rho_tree tree;
  int dimension; /* the highest */
  double least, greatest;
} rho_mesh_sizing;

/* Collective: every rank gets the whole mesh. */
rho_status rho_mesh_sizing_open(rho_context *context, const rho_sizing_mesh *part,
                                rho_mesh_sizing *mesh);

/* Also gives the squared distance to the mesh. */
double rho_mesh_radius_at(const rho_mesh_sizing *mesh, const double place[3], double *square);

/* As rho_sizing_may_fall_below(). The first and the last corner are opposite. */
bool rho_mesh_radius_may_fall_below(const rho_mesh_sizing *mesh, const double (*corners)[4],
                                    int count, double limit);

#endif
