/* A convex cell meets each column of the lattice in one interval: a min and a max over its faces.
 */
#include "base/simd.h"
#include "density/deposit/weigh.h"

enum { ROWS = 4 }; /* at a time, so that the processor has independent work */

RHO_INLINE void limit_columns(const rho_depth_bound *depth_bounds, int count, bool from_above,
                              rho_vector x, double y, rho_vector limits[ROWS]) {
  for (int row = 0; row < ROWS; row++)
    limits[row] = rho_splat(from_above ? INFINITY : -INFINITY);
  for (int i = 0; i < count; i++) {
    const rho_vector at =
        rho_fma(rho_splat(depth_bounds[i].slope[0]), x, rho_splat(depth_bounds[i].at));
    for (int row = 0; row < ROWS; row++) {
      const rho_vector depth = rho_fma(rho_splat(depth_bounds[i].slope[1]), rho_splat(y + row), at);
      limits[row] = from_above ? rho_vmin(limits[row], depth) : rho_vmax(limits[row], depth);
    }
  }
}

double RHO_VARIANT(rho_weigh_cell)(const rho_window *window, const rho_patch *patch,
                                   rho_weight_tables *tables, const rho_view *stencil) {
  (void)tables;
  const rho_vector zero = rho_splat(0), width = rho_splat((double)patch->size[0]),
                   depth = rho_splat((double)patch->size[2]);
  rho_vector total = zero;
  for (int64_t y = 0; y < patch->size[1]; y += ROWS)
    for (int64_t x = 0; x < patch->size[0]; x += RHO_LANES) {
      const rho_vector index = rho_ramp() + (double)x;
      rho_vector tops[ROWS], bottoms[ROWS];
      limit_columns(window->depth_bounds, window->upper_bounds, true, index + patch->first[0],
                    (double)y + patch->first[1], tops);
      limit_columns(window->depth_bounds + window->upper_bounds,
                    window->all_bounds - window->upper_bounds, false, index + patch->first[0],
                    (double)y + patch->first[1], bottoms);
      for (int row = 0; row < ROWS && y + row < patch->size[1]; row++) {
        const rho_vector low = rho_vclamp(-rho_vfloor(patch->first[2] - bottoms[row]), zero, depth);
        const rho_vector high = rho_if_less(
            index, width, rho_vclamp(rho_vfloor(tops[row] - patch->first[2]) + 1, low, depth), low);
        total += high - low;
        if (stencil && patch->flatten)
          rho_store(rho_view_row(stencil, y + row, 0) + x, high - low);
        rho_vector level = zero;
        for (int64_t z = 0; stencil && !patch->flatten && z < patch->size[2]; z++, level += 1)
          rho_store(rho_view_row(stencil, y + row, z) + x,
                    rho_if_less(level, low, zero, rho_where_less(level, high, rho_splat(1))));
      }
    }
  return rho_lane_sum(total);
}
