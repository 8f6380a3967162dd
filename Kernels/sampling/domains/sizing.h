/* An image of radii, interpolated between its points and constant beyond its edges. */
#ifndef RHO_SAMPLING_DOMAINS_SIZING_H
#define RHO_SAMPLING_DOMAINS_SIZING_H

#include "rho/grid.h"

#include "base/memory.h"
#include "geometry/bounds.h"

typedef struct rho_sizing {
  int64_t dimensions[3];
  double origin[3], to_index[3][3]; /* the rows give a place's index on each axis */
  double *radii;                    /* [k][j][i] */
  double least, greatest;
} rho_sizing;

/* Collective: every rank gets the whole image. Refuses radii that are not positive and finite. */
rho_status rho_sizing_open(rho_context *context, const rho_field *part, rho_sizing *sizing);

double rho_sizing_at(const rho_sizing *sizing, const double place[3]);

/* The indices that places span. */
rho_bounds rho_sizing_indices(const rho_sizing *sizing, const double (*places)[3], int count);

/* Whether one of its points among these indices has a radius below `limit`. */
bool rho_sizing_falls_below(const rho_sizing *sizing, const rho_bounds *indices, double limit);

/* Collective. Refuses if any rank has met radii that cannot be used. */
rho_status rho_check_radii(rho_context *context, int64_t unusable);

static inline bool rho_is_usable_radius(double radius) {
  return radius > 1e-90 && radius < 1e90;
}

#endif
