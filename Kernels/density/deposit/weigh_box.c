#include "density/deposit/kernels.h"
#include "density/deposit/weigh.h"

static double weigh_axis(const rho_window *window, const rho_patch *patch, int axis,
                         double *factors) {
  const rho_vector size = rho_splat((double)patch->size[axis]);
  const double width = window->reach.high[axis], inverse_width = 1 / width;
  rho_vector sum = rho_splat(0), index = rho_ramp();
  for (int64_t i = 0; i < patch->size[axis]; i += RHO_LANES, index += RHO_LANES) {
    const rho_vector offset = rho_vabs(index * patch->step[axis] + patch->first[axis]);
    const rho_vector inside = rho_where_less(
        index, size,
        rho_box_weight(window->weighting, offset, rho_splat(width), rho_splat(inverse_width)));
    rho_store(factors + i, inside);
    sum += inside;
  }
  return rho_lane_sum(sum);
}

double RHO_VARIANT(rho_weigh_box)(const rho_window *window, const rho_patch *patch,
                                  rho_weight_tables *tables, const rho_view *stencil) {
  double sums[3];
  for (int axis = 0; axis < 3; axis++)
    sums[axis] = weigh_axis(window, patch, axis, tables->factors[axis]);
  for (int64_t z = 0; stencil && z < (patch->flatten ? 1 : patch->size[2]); z++)
    for (int64_t y = 0; y < patch->size[1]; y++) {
      const double factor =
          tables->factors[1][y] * (patch->flatten ? sums[2] : tables->factors[2][z]);
      double *row = rho_view_row(stencil, y, z);
      for (int64_t x = 0; x < patch->size[0]; x += RHO_LANES)
        rho_store(row + x, rho_load(tables->factors[0] + x) * factor);
    }
  return sums[0] * sums[1] * sums[2];
}
