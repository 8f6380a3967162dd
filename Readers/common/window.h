/* Reading only some rows of a step. The rows of a binary format are one type's particles. Those of
 * a text are its bytes, each of which stands for the line that starts there, if any. A text that
 * cannot be divided is one row. */
#ifndef RHO_COMMON_WINDOW_H
#define RHO_COMMON_WINDOW_H

#include "rho/readers.h"

typedef struct rho_window {
  int type;
  const rho_range *runs; /* in order, and apart */
  int64_t count;
  double fraction; /* of the lines of a text that can be divided, to keep */
} rho_window;

static inline int64_t rho_window_rows(const rho_window *window) {
  int64_t rows = 0;
  for (int64_t i = 0; i < window->count; i++)
    rows += window->runs[i].end - window->runs[i].first;
  return rows;
}

/* The mixer of Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators". */
static inline uint64_t rho_hash_place(int kind, int64_t place) {
  uint64_t bits = ((uint64_t)place + ((uint64_t)kind << 56) + 1) * UINT64_C(0x9e3779b97f4a7c15);
  bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
  bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
  return bits ^ bits >> 31;
}

/* Whether a fraction keeps a row. A smaller one keeps some of the same rows. */
static inline bool rho_is_drawn(int type, int64_t row, double fraction) {
  return (double)(int64_t)(rho_hash_place(type, row) >> 11) < fraction * 0x1p53;
}

#endif
