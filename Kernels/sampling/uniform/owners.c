#include "sampling/uniform/owners.h"

#include <float.h>

/* A unit's point is moved up by less than this, by its place on the other axes. So a cut can pass
 * through a plane of them. */
static const double MOST_SHIFT = 0.5;

rho_bucket_owners rho_bucket_units(const rho_background_grid *grid) {
  rho_bucket_owners owners = {{-1, -1, -1}, {{0}, {1, 1, 1}}, 1};
  const int within = grid->axes > 3 ? grid->axes - 3 : 0;
  for (int i = 0; i < grid->axes; i++)
    if (i < within) {
      owners.unit_size *= grid->counts[grid->order[i]];
    } else {
      owners.axes[i - within] = grid->order[i];
      owners.units.high[i - within] = grid->counts[grid->order[i]];
    }
  return owners;
}

static void point_at(const rho_bucket_owners *owners, const double place[3], double point[3]) {
  const int64_t *counts = owners->units.high;
  for (int k = 0; k < 3; k++) {
    const int fast = k == 0, slow = k == 2 ? 1 : 2;
    point[k] = counts[k] == 1
                   ? 0
                   : place[k] + MOST_SHIFT * (place[slow] + place[fast] / (double)counts[fast]) /
                                    (double)counts[slow];
  }
}

void rho_unit_point(const rho_bucket_owners *owners, int64_t unit, double point[3]) {
  const int64_t *counts = owners->units.high, row = unit / counts[0], plane = row / counts[1];
  point_at(owners, (double[]){(double)(unit % counts[0]), (double)(row % counts[1]), (double)plane},
           point);
}

int rho_owner_of_key(const rho_bucket_owners *owners, const rho_background_grid *grid, double key) {
  double place[3] = {0}, point[3];
  for (int k = 2; k >= 0; k--)
    if (owners->axes[k] >= 0 && grid->strides[owners->axes[k]] > 0) {
      const double stride = grid->strides[owners->axes[k]];
      place[k] = floor(key / stride) - 1;
      key -= (place[k] + 1) * stride;
    }
  point_at(owners, place, point);
  return rho_block_of(&owners->blocks, point);
}

rho_bounds rho_units_reached(const rho_bucket_owners *owners, const rho_background_grid *grid,
                             const double *x) {
  rho_bounds reached = {{0}, {0}};
  for (int k = 0; k < 3 && owners->axes[k] >= 0; k++) {
    const int axis = owners->axes[k];
    const double last = (double)grid->counts[axis] - 1, at = x[axis] / grid->side[axis],
                 reach = grid->radius / grid->side[axis] + 8 * DBL_EPSILON * (last + 2);
    reached.low[k] = rho_clamp(floor(at - reach), 0, last);
    reached.high[k] = rho_clamp(floor(at + reach), 0, last) + MOST_SHIFT;
  }
  return reached;
}
