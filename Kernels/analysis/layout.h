/* Which Fourier modes of a grid are computed, and which rank has them at each step. Only those
 * inside the last shell are, and of each pair of opposite ones, which have the same power, one. */
#ifndef RHO_ANALYSIS_LAYOUT_H
#define RHO_ANALYSIS_LAYOUT_H

#include "analysis/fourier.h"
#include "analysis/shells.h"
#include "geometry/box.h"

typedef struct rho_modes {
  rho_context *context;
  /* The first and last axis are the long ones. Ranks are an array, whose rows part the last. */
  rho_box whole, filled; /* Beyond the second, a sample is 0. */
  rho_box pencil;        /* this rank's part of that, which is whole along the first axis */
  int parts[2];          /* the ranks in a row, and the rows */
  rho_shells shells;
  /* This rank's part once the first axis is transformed, once the second is, and for the last. */
  rho_box lines, kept, own;
  int64_t waves[2];  /* that are kept along the first two */
  int64_t *row_ends; /* for each of the second: how many of the first it needs */
  rho_fourier transforms[3];
  int samples_left;
  double *power; /* summed over the samples so far, if there are several */
} rho_modes;

/* The wave number, from 0 up to the size, of a row that is kept along the second axis. */
RHO_INLINE int64_t rho_mode_of_row(const rho_modes *modes, int64_t row) {
  return row <= modes->waves[1] / 2 ? row : row + modes->whole.high[1] - modes->waves[1];
}

/* How many wave numbers from 0 on can lie in a shell, if the other axes add a square of `across`.
 */
int64_t rho_waves_in_shells(const rho_modes *modes, int axis, double across);

/* Drops the axes of size 1. `axis_of` tells where the others have gone, and is -1 for none. */
rho_status rho_modes_open(rho_context *context, const int64_t sizes[3], const int64_t filled[3],
                          const double lengths[3], int64_t shells, int samples, int axis_of[3],
                          rho_modes *modes);

/* Writes the row of the pencil at y and z. Safe on any thread. */
typedef void rho_row_function(const void *data, int64_t y, int64_t z, float *row);

/* Gives open modes a skewed cell, as rho_skew_shells() does. */
void rho_skew_modes(const double directions[3][3], const int axis_of[3], rho_modes *modes);

#endif
