/* The weights of a window on a box of lattice points. */
#ifndef RHO_DENSITY_DEPOSIT_WEIGH_H
#define RHO_DENSITY_DEPOSIT_WEIGH_H

#include "base/variants.h"
#include "density/deposit/patch.h"
#include "grid/view.h"

/* Longer windows go in pieces, but a cell's columns may be any length. The steps keep a profile's
 * interpolation well within 0.001. */
enum { RHO_LONGEST_SIDE = 4096, RHO_PROFILE_STEPS = 512 };

/* One thread's working memory, zeroed at first. */
typedef struct rho_weight_tables {
  double squares[3][RHO_LONGEST_SIDE + 24], factors[3][RHO_LONGEST_SIDE + 24];
  /* A ball's sum along a column, over the squared distance from its centre. */
  double whole_profile[RHO_PROFILE_STEPS + 8], cut_profile[RHO_PROFILE_STEPS + 8];
  int32_t steps[RHO_LONGEST_SIDE + 24]; /* in a profile, for one row */
} rho_weight_tables;

/* Returns the sum of the weights. Unless `stencil` is NULL it gets them, with rows padded by zeros
 * to whole vectors. */
typedef double rho_weighing_function(const rho_window *window, const rho_patch *patch,
                                     rho_weight_tables *tables, const rho_view *stencil);
RHO_DECLARE_VARIANTS(rho_weighing_function, rho_weigh_box);
RHO_DECLARE_VARIANTS(rho_weighing_function, rho_weigh_ball);
RHO_DECLARE_VARIANTS(rho_weighing_function, rho_weigh_cell);

#endif
