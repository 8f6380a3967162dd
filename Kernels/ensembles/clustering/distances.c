/* Sums over bricks. Squared differences in floats are as fast as a Gram matrix in doubles, and
 * unlike it they do not cancel between members that are nearly equal. */
#include "base/simd.h"
#include "ensembles/clustering/member_fields.h"

/* A block of sums takes half of the vector registers. */
enum { FLOAT_LANES = 2 * RHO_LANES, ROWS = RHO_LANES == 8 ? 4 : 2, COLUMNS = 4 };
typedef float floats __attribute__((vector_size(4 * FLOAT_LANES)));
typedef float half_floats __attribute__((vector_size(4 * RHO_LANES)));

RHO_INLINE double sum_of(floats v) {
  const union {
    floats whole;
    half_floats halves[2];
  } parts = {v};
  return rho_lane_sum(__builtin_convertvector(parts.halves[0] + parts.halves[1], rho_vector));
}

RHO_INLINE floats add_square(floats sum, floats v) {
#ifdef RHO_INTRINSIC
  return RHO_INTRINSIC(fmadd_ps)(v, v, sum);
#else
  return sum + v * v;
#endif
}

static void add_block(const rho_brick *const *bricks, int64_t count, int64_t row, int64_t column,
                      int64_t members, double *matrix) {
  const floats *rows[ROWS], *columns[COLUMNS];
  floats sums[ROWS][COLUMNS] = {0};
  for (int i = 0; i < ROWS; i++)
    rows[i] = (const floats *)bricks[rho_min_index(row + i, count - 1)]->values;
  for (int j = 0; j < COLUMNS; j++)
    columns[j] = (const floats *)bricks[rho_min_index(column + j, count - 1)]->values;
  for (int k = 0; k < RHO_BRICK_POINTS / FLOAT_LANES; k++) {
#pragma GCC unroll 4
    for (int i = 0; i < ROWS; i++)
#pragma GCC unroll 4
      for (int j = 0; j < COLUMNS; j++)
        sums[i][j] = add_square(sums[i][j], rows[i][k] - columns[j][k]);
  }
#pragma GCC unroll 4
  for (int i = 0; i < ROWS; i++)
#pragma GCC unroll 4
    for (int j = 0; j < COLUMNS; j++)
      if (column + j < row + i && row + i < count)
        matrix[bricks[row + i]->member * members + bricks[column + j]->member] +=
            sum_of(sums[i][j]);
}

void RHO_VARIANT(rho_add_distances)(const rho_brick *const *bricks, int64_t count, int64_t members,
                                    double *absent, double *matrix) {
  for (int64_t i = 0; i < count; i++)
    absent[bricks[i]->member] = 0;
  for (int64_t i = 0; i < count; i++) {
    floats squares = {0};
    for (int k = 0; k < RHO_BRICK_POINTS / FLOAT_LANES; k++)
      squares = add_square(squares, ((const floats *)bricks[i]->values)[k]);
    const double norm = sum_of(squares);
    double *row = matrix + bricks[i]->member * members;
#pragma omp simd
    for (int64_t other = 0; other < members; other++)
      row[other] += norm * absent[other];
  }
  for (int64_t i = 0; i < count; i++)
    absent[bricks[i]->member] = 1;
  for (int64_t row = 0; row < count; row += ROWS)
    for (int64_t column = 0; column < rho_min_index(row + ROWS, count) - 1; column += COLUMNS)
      add_block(bricks, count, row, column, members, matrix);
}

bool RHO_VARIANT(rho_sum_bricks)(const rho_brick *const *bricks, int64_t count,
                                 const bool *is_chosen, double *sum) {
  bool has_any = false;
  for (int64_t i = 0; i < count; i++) {
    if (!is_chosen[bricks[i]->member])
      continue;
    if (!has_any)
      memset(sum, 0, RHO_BRICK_POINTS * sizeof *sum);
    has_any = true;
    const float *values = bricks[i]->values,
                *next = bricks[rho_min_index(i + 1, count - 1)]->values;
    for (int k = 0; k < RHO_BRICK_POINTS; k += RHO_LANES) {
      __builtin_prefetch(next + k);
      rho_store(sum + k, rho_load(sum + k) + __builtin_convertvector(
                                                 *(const half_floats *)(values + k), rho_vector));
    }
  }
  return has_any;
}
