/* Spreads points on a periodic grid so that its transform is their Fourier sum, times that of a
 * kernel. The kernel is the exponential of a semicircle: Barnett, Magland and af Klinteberg, "A
 * Parallel Nonuniform Fast Fourier Transform Library Based on an "Exponential of Semicircle"
 * Kernel". */
#ifndef RHO_ANALYSIS_GRIDDING_H
#define RHO_ANALYSIS_GRIDDING_H

#include "base/variants.h"
#include "geometry/box.h"
#include "points/input.h"

/* The grid's points for each wave of the highest mode. Half as many again as the least that would
 * do lets one vector of floats hold the widest kernel. */
#define RHO_POINTS_PER_WAVE 3.0
enum { RHO_WIDEST_KERNEL = 8, RHO_KERNEL_TERMS = 10 };

typedef float rho_weights __attribute__((vector_size(4 * RHO_WIDEST_KERNEL), aligned(4)));

typedef struct rho_gridding_kernel {
  int width, terms;
  /* Its values at `width` grid points, as polynomials in how far the first is past the kernel's
   * start, less a half. The highest power comes first. */
  rho_weights coefficients[RHO_KERNEL_TERMS];
} rho_gridding_kernel;

/* The narrowest that gives a mode's power within `tolerance`. */
rho_gridding_kernel rho_gridding_kernel_for(double tolerance);

/* Its transform, at a phase of `step` from one grid point to the next. */
double rho_gridding_response(const rho_gridding_kernel *kernel, double step);

typedef struct rho_gridding {
  rho_gridding_kernel kernel;
  int64_t sizes[3];
  rho_box pencil;               /* this rank's part */
  int axis_of[3];               /* of the points, for each of the grid's; -1 for none */
  double corner[3], periods[3]; /* along the grid's axes */
  double unit_mass;
} rho_gridding;

/* Collective: gives new values over the pencil. It takes the rest of the progress. */
rho_status rho_grid_points(rho_context *context, const rho_gridding *gridding,
                           const rho_input *input, float **values);

/* Points are sorted into cubic bins, so that a bin's sums stay in the cache. */
enum { RHO_GRIDDING_BIN = 16, RHO_GRIDDING_TILE = RHO_GRIDDING_BIN + RHO_WIDEST_KERNEL };

typedef struct rho_binned_point {
  float start[3]; /* of its kernel, in steps from one before the bin's first point */
  float weight;
} rho_binned_point;

typedef float rho_gridding_tile[RHO_GRIDDING_TILE][RHO_GRIDDING_TILE][RHO_GRIDDING_TILE];

typedef void rho_tile_spreading(const rho_gridding *gridding, const rho_binned_point *points,
                                int64_t count, rho_gridding_tile tile);
RHO_DECLARE_VARIANTS(rho_tile_spreading, rho_spread_on_tile);

#endif
