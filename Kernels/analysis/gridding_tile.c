#include "analysis/gridding.h"
#include "base/simd.h"

RHO_INLINE rho_weights multiply_add(rho_weights a, float b, rho_weights c) {
#if RHO_LANES > 2
  return _mm256_fmadd_ps(a, _mm256_set1_ps(b), c);
#else
  return a * b + c;
#endif
}

RHO_INLINE void spread_points(int width, const rho_gridding *gridding,
                              const rho_binned_point *points, int64_t count,
                              rho_gridding_tile tile) {
  const rho_gridding_kernel kernel = gridding->kernel;
  const int rows = gridding->sizes[1] > 1 ? width : 1;
  for (const rho_binned_point *point = points; point < points + count; point++) {
    rho_weights weights[3];
    int first[3];
    for (int axis = 0; axis < 3; axis++) {
      first[axis] = (int)point->start[axis];
      const float place = (float)first[axis] + 0.5F - point->start[axis];
      weights[axis] = kernel.coefficients[0];
      RHO_UNROLL
      for (int term = 1; term < width + 2; term++)
        weights[axis] = multiply_add(weights[axis], place, kernel.coefficients[term]);
      if (gridding->sizes[axis] == 1)
        weights[axis] = (rho_weights){1};
    }
    weights[0] *= point->weight;
    for (int y = 0; y < rows; y++) {
      const rho_weights row = weights[0] * weights[1][y];
      RHO_UNROLL
      for (int z = 0; z < width; z++) {
        rho_weights *to = (rho_weights *)&tile[first[2] + z][first[1] + y][first[0]];
        *to = multiply_add(row, weights[2][z], *to);
      }
    }
  }
}

void RHO_VARIANT(rho_spread_on_tile)(const rho_gridding *gridding, const rho_binned_point *points,
                                     int64_t count, rho_gridding_tile tile) {
  const int width = gridding->kernel.width;
  if (width == 4) /* The usual widths get their loops unrolled. */
    spread_points(4, gridding, points, count, tile);
  else if (width == RHO_WIDEST_KERNEL)
    spread_points(RHO_WIDEST_KERNEL, gridding, points, count, tile);
  else
    spread_points(width, gridding, points, count, tile);
}
