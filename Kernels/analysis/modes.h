/* The power of the Fourier modes of some real samples on a grid, across ranks. Only the modes
 * inside the last shell are computed, and of each pair of opposite ones, which have the same power,
 * one. */
#ifndef RHO_ANALYSIS_MODES_H
#define RHO_ANALYSIS_MODES_H

#include "analysis/fourier.h"
#include "analysis/shells.h"
#include "geometry/box.h"

typedef struct rho_modes {
  rho_context *context;
  rho_box whole,
      slab; /* a sample is given on the slab; the first and last axis are the long ones */
  rho_shells shells;
  rho_box kept, own; /* the slab and this rank's part, once the first two axes are transformed */
  rho_fourier transforms[3];
  int samples_left;
  double *power; /* summed over the samples so far, if there are several */
} rho_modes;

/* Drops the axes of size 1. `axis_of` tells where the others have gone, and is -1 for none. */
rho_status rho_modes_open(rho_context *context, const int64_t sizes[3], const double lengths[3],
                          int64_t shells, int samples, int axis_of[3], rho_modes *modes);

/* Writes the row of a sample at y and z. Safe on any thread. */
typedef void rho_row_function(const void *data, int64_t y, int64_t z, float *row);

/* Collective: adds the power of a sample, times `scale`. The last one completes the shells. */
rho_status rho_modes_add(rho_modes *modes, rho_row_function *read_row, const void *data,
                         double scale);

#endif
