/* Sums over bricks. Squared differences in floats are as fast as a Gram matrix in doubles, and
 * unlike it they do not cancel between members that are nearly equal. */
#include "base/simd_floats.h"
#include "ensembles/clustering/member_fields.h"

/* A block of sums takes half of the vector registers. */
enum { ROWS = RHO_LANES == 8 ? 4 : 2, COLUMNS = 4 };

RHO_INLINE double sum_of(rho_floats v) {
  const union {
    rho_floats whole;
    rho_half_floats halves[2];
  } parts = {v};
  return rho_lane_sum(__builtin_convertvector(parts.halves[0] + parts.halves[1], rho_vector));
}

RHO_INLINE rho_floats add_square(rho_floats sum, rho_floats v) {
  return rho_floats_fma(v, v, sum);
}

/* Only rows before `count` are added to. */
static void add_block(const rho_brick *const *bricks, int64_t count, int64_t row, int64_t column,
                      int64_t members, double *matrix) {
  const rho_floats *rows[ROWS], *columns[COLUMNS];
  rho_floats sums[ROWS][COLUMNS] = {0};
  for (int i = 0; i < ROWS; i++)
    rows[i] = (const rho_floats *)bricks[rho_min_index(row + i, count - 1)]->values;
  for (int j = 0; j < COLUMNS; j++)
    columns[j] = (const rho_floats *)bricks[rho_min_index(column + j, count - 1)]->values;
  for (int k = 0; k < RHO_BRICK_POINTS / RHO_FLOAT_LANES; k++) {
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
                                    rho_range rows, double *absent, double *matrix) {
  int64_t first = 0, end = 0;
  for (int64_t i = 0; i < count; i++) {
    absent[bricks[i]->member] = 0;
    first += bricks[i]->member < rows.first;
    end += bricks[i]->member < rows.end;
  }
  for (int64_t i = first; i < end; i++) {
    rho_floats squares = {0};
    for (int k = 0; k < RHO_BRICK_POINTS / RHO_FLOAT_LANES; k++)
      squares = add_square(squares, ((const rho_floats *)bricks[i]->values)[k]);
    const double norm = sum_of(squares);
    double *row = matrix + bricks[i]->member * members;
#pragma omp simd
    for (int64_t other = 0; other < members; other++)
      row[other] += norm * absent[other];
  }
  for (int64_t i = 0; i < count; i++)
    absent[bricks[i]->member] = 1;
  for (int64_t band = first; band < end; band += RHO_CACHED_BRICKS) {
    const int64_t band_end = rho_min_index(band + RHO_CACHED_BRICKS, end);
    for (int64_t column = 0; column < band_end - 1; column += COLUMNS)
      for (int64_t row = rho_max_index(band, column); row < band_end; row += ROWS)
        add_block(bricks, band_end, row, column, members, matrix);
  }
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
      rho_store(sum + k, rho_load(sum + k) + rho_load_widened(values + k));
    }
  }
  return has_any;
}
