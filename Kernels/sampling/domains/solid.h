/* The inside of closed triangles, by the parity of a ray's crossings, so that neither their
 * orientation nor their nesting matters. A flat region is a solid with upright walls. */
#ifndef RHO_SAMPLING_DOMAINS_SOLID_H
#define RHO_SAMPLING_DOMAINS_SOLID_H

#include "rho/poisson.h"

#include "geometry/triangle.h"
#include "sampling/domains/boundary_mesh.h"
#include "spatial/tree.h"

typedef struct rho_solid {
  int axes;
  double origin[3], frame[3][3]; /* a point x of the background grid lies at origin + x frame */
  double size[3];
  double measure, boundary; /* volume and area, or area and length */
  rho_triangle *triangles;  /* in the order of the tree, whose boxes hold them whole */
  rho_tree tree;
  rho_boundary_mesh outline; /* the boundary in space: triangles, or a flat region's segments */
} rho_solid;

/* Collective: every rank gets the whole solid. Refuses a region that is not closed. */
rho_status rho_solid_open(rho_context *context, const rho_region *region, rho_solid *solid);

/* Takes over `triangles`, and sets the tree and the measures. */
rho_status rho_solid_index(rho_context *context, rho_triangle *triangles, int64_t count,
                           rho_solid *solid);

/* Faces nearer to each other than this cover each other. */
double rho_solid_tolerance(const rho_solid *solid);

/* These read the solid's number of coordinates. The point must be in general position. */
bool rho_solid_holds(const rho_solid *solid, const double *point);

typedef enum rho_side { RHO_OUTSIDE, RHO_INSIDE, RHO_ON_BOUNDARY } rho_side;
rho_side rho_solid_side(const rho_solid *solid, const double *corner, const double *size);

#endif
