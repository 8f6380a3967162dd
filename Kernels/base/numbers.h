/* Small arithmetic that the processor's loops and a device's kernels share. */
#ifndef RHO_BASE_NUMBERS_H
#define RHO_BASE_NUMBERS_H

#include "rho/array.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* A compiler for a device has its own. */
#ifndef RHO_INLINE
#define RHO_INLINE static inline __attribute__((always_inline))
#endif
#ifndef RHO_UNROLL
#define RHO_UNROLL _Pragma("GCC unroll 8")
#endif

#define RHO_PI 3.14159265358979323846
#define RHO_IDENTITY ((const double[3][3]){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})

/* Lattice indices stop here, where a double still counts in ones. */
#define RHO_FARTHEST_INDEX 0x1p52

/* Unlike fmin and fmax, these are one instruction. They return `b` if either is NaN. */
RHO_INLINE double rho_min(double a, double b) {
  return a < b ? a : b;
}
RHO_INLINE double rho_max(double a, double b) {
  return a > b ? a : b;
}
RHO_INLINE double rho_clamp(double x, double low, double high) {
  return rho_min(rho_max(x, low), high);
}
RHO_INLINE double rho_square(double x) {
  return x * x;
}

RHO_INLINE int64_t rho_min_index(int64_t a, int64_t b) {
  return a < b ? a : b;
}
RHO_INLINE int64_t rho_max_index(int64_t a, int64_t b) {
  return a > b ? a : b;
}
RHO_INLINE int64_t rho_clamp_index(int64_t i, int64_t low, int64_t high) {
  return rho_min_index(rho_max_index(i, low), high);
}
RHO_INLINE int64_t rho_divide_up(int64_t a, int64_t b) {
  return (a + b - 1) / b;
}
RHO_INLINE int64_t rho_divide_down(int64_t a, int64_t b) {
  return a / b - (a % b < 0);
}

RHO_INLINE int64_t rho_floor_index(double x) {
  return (int64_t)floor(rho_clamp(x, -RHO_FARTHEST_INDEX, RHO_FARTHEST_INDEX));
}
RHO_INLINE int64_t rho_ceil_index(double x) {
  return -rho_floor_index(-x);
}

/* Where part `part` of `parts` nearly equal ones starts among `count` items. */
RHO_INLINE int64_t rho_part_start(int64_t count, int64_t part, int64_t parts) {
  return count / parts * part + rho_min_index(part, count % parts);
}

/* Narrows `span` to the i for which low <= at + i step <= high. */
RHO_INLINE void rho_limit_span(double at, double step, double low, double high, double span[2]) {
  const double inverse = 1 / (fabs(step) > 1e-100 ? step : 1e-100);
  const double a = (low - at) * inverse, b = (high - at) * inverse;
  span[0] = rho_max(span[0], rho_min(a, b));
  span[1] = rho_min(span[1], rho_max(a, b));
}

/* Sets the bits from `first` to `last`, of which there may be none. */
RHO_INLINE void rho_set_bits(uint64_t *words, int64_t first, int64_t last) {
  uint64_t bits = UINT64_MAX << (first & 63);
  for (int64_t word = first >> 6; word <= last >> 6; word++, bits = UINT64_MAX)
    words[word] |= word < last >> 6 ? bits : bits & UINT64_MAX >> (63 - (last & 63));
}

RHO_INLINE double rho_dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

RHO_INLINE void rho_subtract(const double a[3], const double b[3], double difference[3]) {
  for (int axis = 0; axis < 3; axis++)
    difference[axis] = a[axis] - b[axis];
}

RHO_INLINE double rho_squared_distance(const double a[3], const double b[3]) {
  return rho_square(a[0] - b[0]) + rho_square(a[1] - b[1]) + rho_square(a[2] - b[2]);
}

RHO_INLINE void rho_cross(const double a[3], const double b[3], double product[3]) {
  product[0] = a[1] * b[2] - a[2] * b[1];
  product[1] = a[2] * b[0] - a[0] * b[2];
  product[2] = a[0] * b[1] - a[1] * b[0];
}

/* Returns the length that `v` had. A zero vector stays zero. */
RHO_INLINE double rho_normalize(double v[3]) {
  const double length = hypot(hypot(v[0], v[1]), v[2]);
  for (int axis = 0; axis < 3 && length > 0; axis++)
    v[axis] /= length;
  return length;
}

/* Completes a right-handed frame whose last row is a unit vector, keeping the first row as near
 * to the x axis as it can. */
RHO_INLINE void rho_complete_frame(double frame[3][3]) {
  const int kept = fabs(frame[2][0]) > 0.9 ? 1 : 0;
  for (int axis = 0; axis < 3; axis++)
    frame[0][axis] = (axis == kept) - frame[2][kept] * frame[2][axis];
  rho_normalize(frame[0]);
  rho_cross(frame[2], frame[0], frame[1]);
}

/* The row of `frame` that lies along `axis`, either way, or -1. */
RHO_INLINE int rho_frame_axis_along(const double frame[3][3], int axis) {
  int row = 2;
  while (row >= 0 && fabs(frame[row][axis]) != 1)
    row--;
  return row;
}

RHO_INLINE const void *rho_array_address(const rho_array *array, int64_t i) {
  return (const char *)array->data + i * array->stride * (array->type == RHO_FLOAT ? 4 : 8);
}

RHO_INLINE double rho_array_at(const rho_array *array, int64_t i) {
  return array->type == RHO_FLOAT ? (double)((const float *)array->data)[i * array->stride]
                                  : ((const double *)array->data)[i * array->stride];
}

#endif
