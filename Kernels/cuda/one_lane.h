/* On a device each thread is one lane, so the mathematics written for base/simd.h serves as it is.
 */
#ifndef RHO_CUDA_ONE_LANE_H
#define RHO_CUDA_ONE_LANE_H

#include "base/numbers.h"

#include <string.h>

#define RHO_LANES 1
typedef double rho_vector;
typedef uint64_t rho_words;
typedef double rho_quad[4];

RHO_INLINE uint64_t rho_as_words(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}
RHO_INLINE double rho_from_words(uint64_t bits) {
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}
RHO_INLINE uint64_t rho_low_half_times(uint64_t bits, uint64_t factor) {
  return (bits & UINT32_MAX) * factor;
}
RHO_INLINE double rho_load(const double *from) {
  return *from;
}
RHO_INLINE void rho_mix_quads(const double *from, const double *towards, double share, double *to) {
  for (int i = 0; i < 4; i++)
    to[i] = from[i] + share * (towards[i] - from[i]);
}
RHO_INLINE double rho_splat(double x) {
  return x;
}
RHO_INLINE double rho_if_less(double a, double b, double yes, double no) {
  return a < b ? yes : no;
}
RHO_INLINE double rho_where_less(double a, double b, double yes) {
  return a < b ? yes : 0;
}
RHO_INLINE unsigned rho_less(double a, double b) {
  return a < b;
}

#define rho_vabs fabs
#define rho_fma fma
#define rho_vmin rho_min
#define rho_vmax rho_max
#define rho_vclamp rho_clamp
#define rho_vfloor floor
#define rho_quick_sqrt sqrt
#define rho_vexp exp

#endif
