/* Vectors of eight on any processor: of disks, or of a cell's coordinates. */
#ifndef RHO_SAMPLING_MANY_AXES_EIGHTS_H
#define RHO_SAMPLING_MANY_AXES_EIGHTS_H

#include "base/simd.h"

typedef float rho_eight __attribute__((vector_size(32), aligned(4), may_alias));
typedef int32_t rho_cell __attribute__((vector_size(32), aligned(1), may_alias));
typedef uint8_t rho_cell_bytes __attribute__((vector_size(8), aligned(1), may_alias));

RHO_INLINE rho_eight rho_eight_of(float x) {
  return x - (rho_eight){0};
}

RHO_INLINE rho_eight rho_eight_at(const float *from) {
  return *(const rho_eight *)from;
}

RHO_INLINE rho_eight rho_eight_abs(rho_eight v) {
  return (rho_eight)((rho_cell)v & INT32_MAX);
}

#ifdef __AVX2__
/* sum + v^2 */
RHO_INLINE rho_eight rho_add_square(rho_eight sum, rho_eight v) {
  return _mm256_fmadd_ps(v, v, sum);
}
RHO_INLINE rho_eight rho_eight_min(rho_eight a, rho_eight b) {
  return _mm256_min_ps(a, b);
}
RHO_INLINE rho_eight rho_eight_max(rho_eight a, rho_eight b) {
  return _mm256_max_ps(a, b);
}
/* The lanes below `limit`, as bits. */
RHO_INLINE unsigned rho_eight_below(rho_eight v, float limit) {
  return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(v, rho_eight_of(limit), _CMP_LT_OQ));
}
RHO_INLINE rho_eight rho_eight_in_order(rho_eight v, rho_cell order) {
  return _mm256_permutevar8x32_ps(v, (__m256i)order);
}
/* Lane i gets the least lane of v[i]. */
RHO_INLINE rho_eight rho_least_of_each(const rho_eight v[8]) {
  rho_eight pairs[4], quads[2];
  for (int i = 0; i < 4; i++)
    pairs[i] = _mm256_min_ps(_mm256_unpacklo_ps(v[2 * i], v[2 * i + 1]),
                             _mm256_unpackhi_ps(v[2 * i], v[2 * i + 1]));
  for (int i = 0; i < 2; i++)
    quads[i] = _mm256_min_ps(_mm256_shuffle_ps(pairs[2 * i], pairs[2 * i + 1], 0x44),
                             _mm256_shuffle_ps(pairs[2 * i], pairs[2 * i + 1], 0xee));
  return _mm256_min_ps(_mm256_blend_ps(quads[0], quads[1], 0xf0),
                       _mm256_permute2f128_ps(quads[0], quads[1], 0x21));
}
RHO_INLINE bool rho_cells_share_bits(rho_cell a, rho_cell b) {
  return !_mm256_testz_si256((__m256i)a, (__m256i)b);
}
RHO_INLINE rho_cell rho_widened_cell(const uint8_t *bytes) {
  return (rho_cell)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)bytes));
}
RHO_INLINE void rho_store_cell_bytes(uint8_t *to, rho_cell cell) {
  const __m128i halves = _mm_packus_epi32(_mm256_castsi256_si128((__m256i)cell),
                                          _mm256_extracti128_si256((__m256i)cell, 1));
  _mm_storel_epi64((__m128i *)to, _mm_packus_epi16(halves, halves));
}
#else
RHO_INLINE rho_eight rho_add_square(rho_eight sum, rho_eight v) {
  return sum + v * v;
}
RHO_INLINE rho_eight rho_eight_min(rho_eight a, rho_eight b) {
  for (int i = 0; i < 8; i++)
    a[i] = a[i] < b[i] ? a[i] : b[i];
  return a;
}
RHO_INLINE rho_eight rho_eight_max(rho_eight a, rho_eight b) {
  return -rho_eight_min(-a, -b);
}
RHO_INLINE unsigned rho_eight_below(rho_eight v, float limit) {
  unsigned bits = 0;
  for (int i = 0; i < 8; i++)
    bits |= (unsigned)(v[i] < limit) << i;
  return bits;
}
RHO_INLINE rho_eight rho_eight_in_order(rho_eight v, rho_cell order) {
  rho_eight result = v;
  for (int i = 0; i < 8; i++)
    result[i] = v[order[i]];
  return result;
}
RHO_INLINE rho_eight rho_least_of_each(const rho_eight v[8]) {
  rho_eight least = rho_eight_of(INFINITY);
  for (int i = 0; i < 64; i++)
    least[i / 8] = v[i / 8][i % 8] < least[i / 8] ? v[i / 8][i % 8] : least[i / 8];
  return least;
}
RHO_INLINE bool rho_cells_share_bits(rho_cell a, rho_cell b) {
  int32_t shared = 0;
  for (int i = 0; i < 8; i++)
    shared |= a[i] & b[i];
  return shared != 0;
}
RHO_INLINE rho_cell rho_widened_cell(const uint8_t *bytes) {
  return __builtin_convertvector(*(const rho_cell_bytes *)bytes, rho_cell);
}
RHO_INLINE void rho_store_cell_bytes(uint8_t *to, rho_cell cell) {
  *(rho_cell_bytes *)to = __builtin_convertvector(cell, rho_cell_bytes);
}
#endif

/* A cell as it is in the stream. The lanes past its axes hold what follows it. */
RHO_INLINE rho_cell rho_load_cell(int bytes, const uint8_t *from) {
  return bytes == 1 ? rho_widened_cell(from) : *(const rho_cell *)from;
}

RHO_INLINE rho_eight rho_cell_as_floats(rho_cell cell) {
  return __builtin_convertvector(cell, rho_eight);
}

#endif
