/* Samples one wide ball on its level. */
#ifndef RHO_DENSITY_PYRAMID_SAMPLE_BALL_H
#define RHO_DENSITY_PYRAMID_SAMPLE_BALL_H

#include "density/pyramid/levels.h"

/* A profile is a ball's line integral over the squared distance from its centre, from 0 to 1. The
 * side holds the widest ball of a level, with room for its change of shape and for whole vectors.
 */
enum {
  RHO_WIDE_STEPS = 128,
  RHO_WIDEST_SIDE = 4 * RHO_LEAST_CUT_GAUSSIAN_RADIUS * RHO_LONGEST_ASPECT + 24
};
typedef double rho_profile[RHO_WIDE_STEPS + 16];

/* One thread's working memory. Set the kernel in a zeroed one. */
typedef struct rho_ball_sampler {
  rho_kernel kernel;
  rho_profile whole; /* made on first use */
  double squares[2][RHO_WIDEST_SIDE], fractions[RHO_WIDEST_SIDE];
  int32_t steps[RHO_WIDEST_SIDE];
  int32_t runs[RHO_WIDEST_SIDE][2]; /* the part of each row of the stencil that is filled */
  double stencil[RHO_WIDEST_SIDE * RHO_WIDEST_SIDE / 3];
} rho_ball_sampler;

typedef void rho_ball_sampling(const rho_pyramid *pyramid, const rho_wide_ball *ball,
                               const double *amounts, rho_ball_sampler *sampler);
RHO_DECLARE_VARIANTS(rho_ball_sampling, rho_sample_ball);

#endif
