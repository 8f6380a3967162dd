/* A vector of floats as wide as that of simd.h, and so with twice the lanes. */
#ifndef RHO_BASE_SIMD_FLOATS_H
#define RHO_BASE_SIMD_FLOATS_H

#include "base/simd.h"

enum { RHO_FLOAT_LANES = 2 * RHO_LANES };

typedef float rho_floats __attribute__((vector_size(4 * RHO_FLOAT_LANES), aligned(4)));
typedef int32_t rho_integers __attribute__((vector_size(4 * RHO_FLOAT_LANES), aligned(4)));
typedef float rho_half_floats __attribute__((vector_size(4 * RHO_LANES), aligned(4)));

RHO_INLINE rho_floats rho_load_floats(const float *from) {
  return *(const rho_floats *)from;
}

RHO_INLINE rho_vector rho_load_widened(const float *from) {
  return __builtin_convertvector(*(const rho_half_floats *)from, rho_vector);
}

RHO_INLINE void rho_store_rounded(float *to, rho_vector v) {
  *(rho_half_floats *)to = __builtin_convertvector(v, rho_half_floats);
}

RHO_INLINE rho_floats rho_splat_floats(float x) {
  return x - (rho_floats){0};
}

#ifdef RHO_INTRINSIC
RHO_INLINE rho_floats rho_floats_fma(rho_floats a, rho_floats b, rho_floats c) {
  return RHO_INTRINSIC(fmadd_ps)(a, b, c);
}
RHO_INLINE rho_floats rho_floats_max(rho_floats a, rho_floats b) {
  return RHO_INTRINSIC(max_ps)(a, b);
}
RHO_INLINE rho_floats rho_floats_sqrt(rho_floats v) {
  return RHO_INTRINSIC(sqrt_ps)(v);
}
#else
RHO_INLINE rho_floats rho_floats_fma(rho_floats a, rho_floats b, rho_floats c) {
  return a * b + c;
}
RHO_INLINE rho_floats rho_floats_max(rho_floats a, rho_floats b) {
  const rho_integers is_greater = a > b;
  return (rho_floats)(((rho_integers)a & is_greater) | ((rho_integers)b & ~is_greater));
}
RHO_INLINE rho_floats rho_floats_sqrt(rho_floats v) {
  return (rho_floats){sqrtf(v[0]), sqrtf(v[1]), sqrtf(v[2]), sqrtf(v[3])};
}
#endif

/* The lanes that are negative, as bits. A comparison gives -1 where it holds. */
RHO_INLINE unsigned rho_negative_lanes(rho_integers v) {
#if RHO_LANES == 8
  return _mm512_movepi32_mask((__m512i)v);
#elif RHO_LANES == 4
  return (unsigned)_mm256_movemask_ps((__m256)v);
#else
  return (unsigned)((v[0] < 0) | (v[1] < 0) << 1 | (v[2] < 0) << 2 | (v[3] < 0) << 3);
#endif
}

RHO_INLINE float rho_floats_lane_max(rho_floats v) {
#if RHO_LANES == 8
  return _mm512_reduce_max_ps(v);
#elif RHO_LANES == 4
  __m128 half = _mm_max_ps(_mm256_castps256_ps128(v), _mm256_extractf128_ps(v, 1));
  half = _mm_max_ps(half, _mm_movehl_ps(half, half));
  return _mm_max_ss(half, _mm_movehdup_ps(half))[0];
#else
  const rho_floats half = rho_floats_max(v, (rho_floats){v[2], v[3], v[0], v[1]});
  return half[0] > half[1] ? half[0] : half[1];
#endif
}

#endif
