/* Spreading a window on the grid: what all estimators have in common. It deals with projection,
 * periodic images, zooming and averaged arrays. */
#ifndef RHO_PARTICLES_SPREAD_H
#define RHO_PARTICLES_SPREAD_H

#include "particles/lattice.h"
#include "particles/weigh.h"
#include "particles/window_batch.h"

enum { RHO_STAMP_POINTS = 64 * 32 * 32, RHO_MOST_IMAGES = 1 << 18 };

struct rho_cell;

/* One thread's means of painting. */
typedef struct rho_brush {
  const rho_lattice *lattice;
  rho_sink *sink;
  rho_tile *tiles; /* [RHO_TILES_PER_THREAD] */
  rho_scales *scales;
  double *stamp;               /* [RHO_STAMP_POINTS] */
  double *amounts;             /* [channels]: what the present particle carries */
  rho_window_batch batch;      /* for a device */
  const struct rho_cell *cell; /* the one that a cell window is made from */
} rho_brush;

/* Without `with_images` it leaves out those of rho_lattice_images(). */
typedef rho_status rho_spreading_function(rho_brush *brush, const rho_window *window,
                                          const double position[3], bool with_images);
RHO_DECLARE_VARIANTS(rho_spreading_function, rho_spread);

static inline rho_status rho_check_images(rho_context *context, double images) {
  if (images <= RHO_MOST_IMAGES)
    return RHO_OK;
  return RHO_REFUSE(context,
                    "One particle has %.3g periodic images that reach the grid, and the limit is "
                    "%d. Is PeriodicBox far smaller than Bounds or than a smoothing length?",
                    images, RHO_MOST_IMAGES);
}

#endif
