/* Radii over all space: those of a mesh, or an image's, which are interpolated between its points
 * and constant beyond its edges. */
#ifndef RHO_SAMPLING_DOMAINS_SIZING_H
#define RHO_SAMPLING_DOMAINS_SIZING_H

#include "sampling/domains/mesh_sizing.h"

typedef struct rho_sizing {
  int64_t dimensions[3];
  double origin[3], to_index[3][3]; /* the rows give a place's index on each axis */
  double *radii;                    /* [k][j][i], or NULL for a mesh */
  rho_mesh_sizing mesh;
  double least, greatest;
} rho_sizing;

/* Collective: every rank gets the whole. They refuse radii that are not positive and finite. */
rho_status rho_sizing_open(rho_context *context, const rho_field *part, rho_sizing *sizing);
rho_status rho_sizing_open_mesh(rho_context *context, const rho_sizing_mesh *part,
                                rho_sizing *sizing);

double rho_sizing_at(const rho_sizing *sizing, const double place[3]);

/* Whether a place lies clearly outside the image, or outside a mesh of faces or volumes. */
bool rho_is_beyond_sizing(const rho_sizing *sizing, const double place[3]);

/* These two ask about the radii between some corners. The first finds a dip below `limit` that the
 * corners do not show. The second never misses such a radius, and errs the less, the closer the
 * corners are. */
bool rho_sizing_dips_below(const rho_sizing *sizing, const double (*corners)[4], int count,
                           double limit);
bool rho_sizing_may_fall_below(const rho_sizing *sizing, const double (*corners)[4], int count,
                               double limit);

#endif
