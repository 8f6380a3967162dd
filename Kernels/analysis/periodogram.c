#include "analysis/periodogram.h"

#include "parallel/communication.h"

#include <string.h>

rho_status rho_keep_all_modes(const double directions[3][3], const int axis_of[3],
                              rho_modes *modes) {
  rho_skew_modes(directions, axis_of, modes); /* which leaves out no corner */
  if (!modes->power)
    RHO_NEW(modes->context, modes->power,
            rho_box_size(&modes->own, 0) * rho_box_size(&modes->own, 1) * modes->whole.high[2]);
  return RHO_OK;
}

/* The power lies in batches of columns, each as [depths][its columns]. */
static double power_at(const rho_modes *modes, int64_t x, int64_t row, int64_t z) {
  const int64_t within = (x - modes->own.low[0]) % RHO_BATCH, first = x - within,
                columns = rho_min_index(RHO_BATCH, modes->own.high[0] - first);
  return modes->power[rho_box_offset(&modes->own, first, row, 0) * modes->whole.high[2] +
                      z * columns + within];
}

rho_status rho_make_periodogram(const rho_modes *modes, const int axis_of[3],
                                const double frame[3][3], double noise, rho_field *field) {
  rho_context *context = modes->context;
  int64_t reach[3] = {0}, steps[3] = {0}, count = 1;
  *field = (rho_field){{1, 1, 1}, .spacing = {1, 1, 1}, .type = RHO_DOUBLE};
  for (int own = 0; own < 3; own++)
    if (axis_of[own] >= 0) {
      reach[own] = rho_waves_in_shells(modes, own, 0) - 1;
      field->dimensions[axis_of[own]] = 2 * reach[own] + 1;
      field->spacing[axis_of[own]] = 2 * RHO_PI / modes->shells.lengths[own];
    }
  for (int axis = 0; axis < 3; count *= field->dimensions[axis++]) {
    double direction[3];
    memcpy(direction, frame[axis], sizeof direction);
    field->spacing[axis] *= rho_normalize(direction);
    field->extent[2 * axis + 1] = field->dimensions[axis] - 1;
    for (int k = 0; k < 3; k++) {
      field->direction[3 * k + axis] = direction[k];
      field->origin[k] -=
          0.5 * (double)field->extent[2 * axis + 1] * field->spacing[axis] * direction[k];
      steps[k] = axis_of[k] == axis ? count : steps[k];
    }
  }
  double *values;
  RHO_NEW_RESULT(context, values, count);
  field->values = values;
  double *centre = values + count / 2;
  const int64_t *sizes = modes->whole.high;
  for (int64_t row = modes->own.low[1]; row < modes->own.high[1]; row++) {
    const int64_t mode = rho_mode_of_row(modes, row),
                  y = 2 * mode > sizes[1] ? mode - sizes[1] : mode;
    for (int64_t z = -reach[2]; z <= reach[2]; z++)
      for (int64_t x = modes->own.low[0]; x < modes->own.high[0]; x++) {
        const int64_t offset = x * steps[0] + y * steps[1] + z * steps[2];
        centre[offset] = power_at(modes, x, row, (z + sizes[2]) % sizes[2]) - noise;
        if (x > 0)
          centre[-offset] = centre[offset];
      }
  }
  *centre = 0;
  return rho_reduce(context, RHO_SUM, values, count);
}
