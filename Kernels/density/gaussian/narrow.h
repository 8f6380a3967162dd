/* A Gaussian of any width is a narrow one on a lattice to match, and a blur with the rest. So its
 * cost for a particle is that of the narrow one, which this is. */
#ifndef RHO_DENSITY_GAUSSIAN_NARROW_H
#define RHO_DENSITY_GAUSSIAN_NARROW_H

#include "base/variants.h"
#include "grid/view.h"

/* A window has this many points on each axis, of which so many come before the particle's cell. */
enum { RHO_NARROW_WIDTH = 8, RHO_NARROW_LEAD = 3 };

/* Its window starts at the view's point floor(at). The weights sum to 1. */
typedef struct rho_narrow_point {
  double at[3], amount;
} rho_narrow_point;

typedef struct rho_narrow_window {
  double sigma[3]; /* in steps of the lattice */
  bool is_flat;    /* it has one point along the third axis */
} rho_narrow_window;

/* The first adds the amounts to the view, fastest if points of one cell follow each other. The
 * second sets them to the view's weighted means. */
typedef void rho_narrow_function(const rho_narrow_window *window, rho_narrow_point *points,
                                 int64_t count, const rho_view *view);
RHO_DECLARE_VARIANTS(rho_narrow_function, rho_spread_narrow);
RHO_DECLARE_VARIANTS(rho_narrow_function, rho_gather_narrow);

#endif
