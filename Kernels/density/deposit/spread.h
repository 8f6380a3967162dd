/* Spreading a window on the grid: what all estimators have in common. It deals with projection,
 * periodic images, zooming and averaged arrays. */
#ifndef RHO_DENSITY_DEPOSIT_SPREAD_H
#define RHO_DENSITY_DEPOSIT_SPREAD_H

#include "density/deposit/tiles.h"
#include "density/deposit/weigh.h"
#include "density/pyramid/wide_balls.h"
#include "voronoi/cell.h"

/* Half a megabyte, so that a stencil stays in the second cache. */
enum { RHO_STENCIL_POINTS = 64 * 32 * 32 };

/* One thread's working memory. */
typedef struct rho_deposit_workspace {
  const rho_lattice *lattice;
  rho_accumulator *accumulator;
  rho_tile tiles[RHO_TILES_PER_THREAD];
  rho_weight_tables *tables;
  double *stencil;  /* [RHO_STENCIL_POINTS] */
  double *amounts;  /* [channels]: what the present particle carries */
  bool has_pyramid; /* for which it sets wide balls aside */
  rho_wide_balls wide;
  const rho_cell *cell; /* the one that a cell window is made from */
  rho_doubles weights;  /* on a skewed lattice */
  char padding[64];     /* keeps threads off each other's cache lines */
} rho_deposit_workspace;

/* Without `with_images` it leaves out those of rho_lattice_images(). */
typedef rho_status rho_spreading_function(rho_deposit_workspace *workspace,
                                          const rho_window *window, const double position[3],
                                          bool with_images);
RHO_DECLARE_VARIANTS(rho_spreading_function, rho_spread);

#endif
