/* A Gaussian blur from a box of one lattice onto another, an axis at a time. Periodic images are
 * summed in its weights, so that they cost nothing more. */
#ifndef RHO_DENSITY_GAUSSIAN_BLUR_H
#define RHO_DENSITY_GAUSSIAN_BLUR_H

#include "base/memory.h"
#include "base/variants.h"
#include "grid/view.h"

/* Lengths are in steps of the output, whose first point is at 0. Each input's weights sum to 1 over
 * the endless lattice of the output. */
typedef struct rho_axis_blur {
  double origin, step; /* of the input */
  double sigma, reach;
  double period; /* 0 if there is none */
  int64_t outputs;
} rho_axis_blur;

/* The weights for a piece of the output. */
enum { RHO_BLUR_PIECE = 128 };
typedef struct rho_blur_piece {
  int64_t first, count;
  int64_t weights; /* where its [inputs][RHO_BLUR_PIECE] start in the list of them */
  int32_t low[RHO_BLUR_PIECE], high[RHO_BLUR_PIECE]; /* the inputs that reach each point */
} rho_blur_piece;

/* One thread's, zeroed at first. */
typedef struct rho_blur {
  rho_context *context;
  int64_t inputs[3];
  RHO_LIST(rho_blur_piece) pieces[3];
  rho_doubles weights, rows, sheets;
  /* Gets a part of a plane of the output at a time, which has the channels of the input. */
  rho_status (*receive)(void *receiver, const rho_view *view, const rho_box *box);
  void *receiver;
} rho_blur;

/* Finds the weights for the points `box` of the input. */
rho_status rho_plan_blur(rho_blur *blur, const rho_axis_blur axes[3], const rho_box *box);

/* Blurs a view for that box. */
typedef rho_status rho_blur_function(rho_blur *blur, const rho_view *view, int channels);
RHO_DECLARE_VARIANTS(rho_blur_function, rho_apply_blur);

#endif
