/* A vector of doubles as wide as the instruction set that this file is compiled for. The usual
 * operators work on it; only what they cannot say is here. */
#ifndef RHO_BASE_SIMD_H
#define RHO_BASE_SIMD_H

#include "base/numbers.h"
#include "base/variants.h"

#include <string.h>

/* Device code has defined all this for one lane. */
#ifndef RHO_DEVICE_CODE

#if defined(__AVX512F__)
#define RHO_LANES 8
#define RHO_INTRINSIC(name) _mm512_##name
#elif defined(__AVX2__)
#define RHO_LANES 4
#define RHO_INTRINSIC(name) _mm256_##name
#else
#define RHO_LANES 2
#endif

#ifdef RHO_INTRINSIC
#include <immintrin.h>
#endif

typedef double rho_vector __attribute__((vector_size(8 * RHO_LANES)));
typedef double rho_quad __attribute__((vector_size(32), aligned(8))); /* four on any processor */
typedef uint64_t rho_words __attribute__((vector_size(8 * RHO_LANES)));
typedef int32_t rho_narrow __attribute__((vector_size(4 * RHO_LANES), aligned(4)));

RHO_INLINE rho_words rho_as_words(rho_vector v) {
  return (rho_words)v;
}

RHO_INLINE rho_vector rho_from_words(rho_words words) {
  return (rho_vector)words;
}

RHO_INLINE rho_words rho_low_half_times(rho_words words, uint64_t factor) {
#ifdef RHO_INTRINSIC
  typedef long long integers __attribute__((vector_size(8 * RHO_LANES)));
  return (rho_words)RHO_INTRINSIC(mul_epu32)((integers)words, (integers)((rho_words){0} + factor));
#else
  return (words & UINT32_MAX) * factor;
#endif
}

RHO_INLINE rho_words rho_product_of_halves(rho_words words) {
#ifdef RHO_INTRINSIC
  typedef long long integers __attribute__((vector_size(8 * RHO_LANES)));
  return (rho_words)RHO_INTRINSIC(mul_epu32)((integers)words, (integers)(words >> 32));
#else
  return (words & UINT32_MAX) * (words >> 32);
#endif
}

RHO_INLINE rho_vector rho_load(const double *from) {
  rho_vector v;
  memcpy(&v, from, sizeof v);
  return v;
}

RHO_INLINE void rho_store(double *to, rho_vector v) {
  typedef rho_vector __attribute__((aligned(8))) unaligned;
  *(unaligned *)to = v;
}

/* Sets four numbers to those `share` of the way from one four towards another. */
RHO_INLINE void rho_mix_quads(const double *from, const double *towards, double share, double *to) {
  const rho_quad start = *(const rho_quad *)from;
  *(rho_quad *)to = start + share * (*(const rho_quad *)towards - start);
}

RHO_INLINE rho_vector rho_splat(double x) {
  return x - (rho_vector){0};
}

/* 0, 1, 2, ... */
RHO_INLINE rho_vector rho_ramp(void) {
  static const double ramp[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return rho_load(ramp);
}

RHO_INLINE int64_t rho_whole_vectors(int64_t count) {
  return (count + RHO_LANES - 1) & -(int64_t)RHO_LANES;
}

RHO_INLINE rho_vector rho_vabs(rho_vector v) {
  return (rho_vector)((rho_words)v & INT64_MAX);
}

/* a < b ? yes : no */
RHO_INLINE rho_vector rho_if_less(rho_vector a, rho_vector b, rho_vector yes, rho_vector no) {
#if RHO_LANES == 8
  return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), no, yes);
#else
  const rho_words less = (rho_words)(a < b);
  return (rho_vector)(((rho_words)yes & less) | ((rho_words)no & ~less));
#endif
}

/* a < b ? yes : 0 */
RHO_INLINE rho_vector rho_where_less(rho_vector a, rho_vector b, rho_vector yes) {
  return rho_if_less(a, b, yes, rho_splat(0));
}

/* The lanes where a < b, as bits. */
RHO_INLINE unsigned rho_less(rho_vector a, rho_vector b) {
#if RHO_LANES == 8
  return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
#elif RHO_LANES == 4
  return (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
#else
  return (unsigned)(a[0] < b[0]) | (unsigned)(a[1] < b[1]) << 1;
#endif
}

/* The bits of the first `count` lanes. */
RHO_INLINE unsigned rho_first_lanes(int64_t count) {
  return (1U << rho_min_index(count, RHO_LANES)) - 1;
}

#ifdef RHO_INTRINSIC
RHO_INLINE rho_vector rho_fma(rho_vector a, rho_vector b, rho_vector c) {
  return RHO_INTRINSIC(fmadd_pd)(a, b, c);
}
RHO_INLINE rho_vector rho_vmin(rho_vector a, rho_vector b) {
  return RHO_INTRINSIC(min_pd)(a, b);
}
RHO_INLINE rho_vector rho_vmax(rho_vector a, rho_vector b) {
  return RHO_INTRINSIC(max_pd)(a, b);
}
RHO_INLINE rho_vector rho_vsqrt(rho_vector v) {
  return RHO_INTRINSIC(sqrt_pd)(v);
}
RHO_INLINE rho_vector rho_vfloor(rho_vector v) {
  return RHO_INTRINSIC(floor_pd)(v);
}
#else
RHO_INLINE rho_vector rho_fma(rho_vector a, rho_vector b, rho_vector c) {
  return a * b + c;
}
RHO_INLINE rho_vector rho_vmin(rho_vector a, rho_vector b) {
  return rho_if_less(a, b, a, b);
}
RHO_INLINE rho_vector rho_vmax(rho_vector a, rho_vector b) {
  return rho_if_less(b, a, a, b);
}
RHO_INLINE rho_vector rho_vsqrt(rho_vector v) {
  return (rho_vector){sqrt(v[0]), sqrt(v[1])};
}
RHO_INLINE rho_vector rho_vfloor(rho_vector v) {
  return (rho_vector){floor(v[0]), floor(v[1])};
}
#endif

RHO_INLINE rho_vector rho_vclamp(rho_vector v, rho_vector low, rho_vector high) {
  return rho_vmin(rho_vmax(v, low), high);
}

/* A square root good to 1e-8, where that is faster than the exact one. */
RHO_INLINE rho_vector rho_quick_sqrt(rho_vector v) {
#if RHO_LANES == 8
  const rho_vector inverse = _mm512_rsqrt14_pd(v + 1e-300), root = v * inverse;
  return root * rho_fma(root * inverse, rho_splat(-0.5), rho_splat(1.5));
#else
  return rho_vsqrt(v);
#endif
}

/* table[index], for whole numbers in `index`. */
RHO_INLINE rho_vector rho_look_up(const double *table, rho_vector index) {
#if RHO_LANES == 8
  return _mm512_mask_i32gather_pd(rho_splat(0), 0xff, _mm512_cvttpd_epi32(index), table, 8);
#else
  rho_vector found = {0};
  for (int lane = 0; lane < RHO_LANES; lane++)
    found[lane] = table[(int)index[lane]];
  return found;
#endif
}

/* table[steps[lane]], for steps that are not negative. */
RHO_INLINE rho_vector rho_pick(const double *table, const int32_t *steps) {
#if RHO_LANES == 4 /* Loads into every lane and blends are faster than shuffles or a gather. */
  uint64_t pairs[2];
  memcpy(pairs, steps, sizeof pairs);
  return _mm256_blend_pd(_mm256_blend_pd(_mm256_broadcast_sd(table + (uint32_t)pairs[0]),
                                         _mm256_broadcast_sd(table + (pairs[0] >> 32)), 2),
                         _mm256_blend_pd(_mm256_broadcast_sd(table + (uint32_t)pairs[1]),
                                         _mm256_broadcast_sd(table + (pairs[1] >> 32)), 8),
                         12);
#else
  return rho_look_up(table, __builtin_convertvector(*(const rho_narrow *)steps, rho_vector));
#endif
}

/* Goes from each table[steps[lane]] towards the next entry, by `fraction` of the way. */
RHO_INLINE rho_vector rho_interpolate(const double *table, const int32_t *steps,
                                      rho_vector fraction) {
#if RHO_LANES == 4 /* One load fetches both of a lane's entries. */
  const rho_vector even = _mm256_loadu2_m128d(table + steps[2], table + steps[0]),
                   odd = _mm256_loadu2_m128d(table + steps[3], table + steps[1]);
  const rho_vector before = _mm256_unpacklo_pd(even, odd), after = _mm256_unpackhi_pd(even, odd);
#else
  const rho_vector index = __builtin_convertvector(*(const rho_narrow *)steps, rho_vector),
                   before = rho_look_up(table, index), after = rho_look_up(table + 1, index);
#endif
  return rho_fma(after - before, fraction, before);
}

/* Stores the chosen lanes next to each other; a whole vector may be overwritten. */
RHO_INLINE void rho_store_chosen(double *to, unsigned lanes, rho_vector v) {
#if RHO_LANES == 8
  rho_store(to, _mm512_maskz_compress_pd((__mmask8)lanes, v));
#elif RHO_LANES == 4
  /* For each set of lanes, the halves of the chosen ones. */
  static const __v8si orders[16] = {{0},
                                    {0, 1},
                                    {2, 3},
                                    {0, 1, 2, 3},
                                    {4, 5},
                                    {0, 1, 4, 5},
                                    {2, 3, 4, 5},
                                    {0, 1, 2, 3, 4, 5},
                                    {6, 7},
                                    {0, 1, 6, 7},
                                    {2, 3, 6, 7},
                                    {0, 1, 2, 3, 6, 7},
                                    {4, 5, 6, 7},
                                    {0, 1, 4, 5, 6, 7},
                                    {2, 3, 4, 5, 6, 7},
                                    {0, 1, 2, 3, 4, 5, 6, 7}};
  rho_store(to, (rho_vector)_mm256_permutevar8x32_ps((__m256)v, (__m256i)orders[lanes]));
#else
  for (int lane = 0; lane < RHO_LANES; lane++) {
    *to = v[lane];
    to += lanes >> lane & 1;
  }
#endif
}

#if RHO_LANES == 8
RHO_INLINE double rho_lane_sum(rho_vector v) {
  return _mm512_reduce_add_pd(v);
}
RHO_INLINE double rho_lane_max(rho_vector v) {
  return _mm512_reduce_max_pd(v);
}
#elif RHO_LANES == 4
RHO_INLINE double rho_lane_sum(rho_vector v) {
  return (v[0] + v[2]) + (v[1] + v[3]);
}
RHO_INLINE double rho_lane_max(rho_vector v) {
  return rho_max(rho_max(v[0], v[2]), rho_max(v[1], v[3]));
}
#else
RHO_INLINE double rho_lane_sum(rho_vector v) {
  return v[0] + v[1];
}
RHO_INLINE double rho_lane_max(rho_vector v) {
  return rho_max(v[0], v[1]);
}
#endif
RHO_INLINE double rho_lane_min(rho_vector v) {
  return -rho_lane_max(-v);
}

/* exp(v) for v < 700, good to 1e-14. Below -700 it gives exp(-700), which avoids denormals. */
RHO_INLINE rho_vector rho_vexp(rho_vector v) {
  static const double inverse_factorials[] = {1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320,
                                              1. / 5040,     1. / 720,     1. / 120,    1. / 24,
                                              1. / 6,        1. / 2,       1,           1};
  const double rounder = 0x1.8p52; /* adding it leaves the nearest integer in the low bits */
  v = rho_vmax(v, rho_splat(-700));
  const rho_vector shifted = v * 1.4426950408889634 + rounder;
  const rho_vector rest = rho_fma(shifted - rounder, rho_splat(-0.6931471805599453), v);
  rho_vector series = rho_splat(inverse_factorials[0]);
#pragma GCC unroll 11
  for (int term = 1; term < 12; term++)
    series = rho_fma(series, rest, rho_splat(inverse_factorials[term]));
  return series * (rho_vector)((((rho_words)shifted + 1023) & 0x7ff) << 52);
}

#endif /* RHO_DEVICE_CODE */

#endif
