/* Sums over shells of modes. Wave numbers are in units of the lowest one. */
#ifndef RHO_ANALYSIS_SHELLS_H
#define RHO_ANALYSIS_SHELLS_H

#include "rho/analysis.h"

#include "base/memory.h"
#include "base/numbers.h"

typedef struct rho_shell {
  double modes, k, power, squares;
} rho_shell;

typedef struct rho_shells {
  int64_t count;
  double lengths[3], longest; /* the periods; 0 on an axis of one point */
  /* For each axis, by a mode's place in the transform: its squared wave number, and the factor that
   * divides the window out of its power, which starts as 1. */
  double *squares[3], *gains[3];
  /* In a skewed cell, a mode's squared wave number is its signed places on both sides of this. */
  bool is_skewed;
  double metric[3][3];
  rho_shell *sums; /* [threads][count] */
} rho_shells;

/* How many reach the least Nyquist frequency of a grid, or a share of it. */
int64_t rho_count_shells(const int64_t sizes[3], const double lengths[3], double share);

rho_status rho_shells_open(rho_context *context, const int64_t sizes[3], const double lengths[3],
                           int64_t count, rho_shells *shells);

/* Takes the unit vectors along the edges, and the edge that each of the transform's axes has, or
 * -1. */
void rho_skew_shells(const double directions[3][3], const int axis_of[3], rho_shells *shells);

/* Shell n holds the wave numbers within a half of n + 1. Rounding must not decide a tie. */
RHO_INLINE int64_t rho_shell_of(double k) {
  return (int64_t)(k + 0.5 + 1e-9) - 1;
}

/* Collective. It leaves out shells without a mode, which only a skewed cell has. */
rho_status rho_shells_average(rho_context *context, const rho_shells *shells,
                              rho_spectrum *spectrum);

#endif
