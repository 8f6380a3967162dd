#include "selection/region.h"

/* A box's side may have been typed with fewer digits. */
static const double WHOLE_PERIOD = 1 - 1e-9;

/* A region that is a period long or more keeps each particle once, in the box moved into it. */
static void move_box(int axis, double box[2], rho_region *region) {
  const double period = box[1] - box[0],
               low = fmax(region->low[axis], fmin(box[0], region->high[axis] - period));
  if (fabs(low - box[0]) <= (1 - WHOLE_PERIOD) * period)
    return;
  region->cuts[axis] = true;
  region->periods[axis] = period;
  region->low[axis] = box[0] = low;
  region->high[axis] = INFINITY;
  box[1] = low + period;
}

bool rho_place_region(rho_snapshot *snapshot, const double bounds[6], rho_declarations *declared,
                      rho_region *region) {
  rho_periodicity *periodic = &declared->periodic;
  *region = (rho_region){0};
  for (int axis = 0; axis < 3; axis++) {
    const double low = region->low[axis] = bounds[2 * axis],
                 high = region->high[axis] = bounds[2 * axis + 1];
    double *box = &periodic->box[2 * axis];
    if (!(low <= high) || low == INFINITY || high == -INFINITY)
      return RHO_BAD_FILE(snapshot,
                          "Region goes from %g to %g along %c, but its lower end must come first. "
                          "To reach through a periodic face, give an end beyond the box.",
                          low, high, "xyz"[axis]);
    const double period = periodic->axes[axis] ? box[1] - box[0] : 0;
    region->cuts[axis] =
        period > 0 ? high - low < WHOLE_PERIOD * period : isfinite(low) || isfinite(high);
    if (!region->cuts[axis] && period > 0)
      move_box(axis, box, region);
    if (!region->cuts[axis] || region->periods[axis] > 0)
      continue;
    region->periods[axis] = period;
    periodic->axes[axis] = false;
    if (declared->has_box && (period > 0 || (low < box[1] && high > box[0]))) {
      box[0] = period > 0 ? low : fmax(low, box[0]);
      box[1] = period > 0 ? high : fmin(high, box[1]);
    }
  }
  return true;
}

/* A region without thickness holds what lies just in its plane. */
#define APPLY(type)                                                                                \
  for (int64_t i = rows.first; i < rows.end; i++) {                                                \
    type *x = (type *)positions->values + 3 * i + axis;                                            \
    if (!is_kept[i])                                                                               \
      continue;                                                                                    \
    double at = *x;                                                                                \
    if (period > 0 && (at < low || at >= low + period))                                            \
      at += at < low && at + period >= low ? period : -floor((at - low) / period) * period;        \
    is_kept[i] = (at >= low && at < high) || at == low || keeps_all;                               \
    *x = (type)at;                                                                                 \
  }

void rho_apply_region(const rho_region *region, const rho_column *positions, rho_range rows,
                      bool *is_kept) {
  for (int axis = 0; axis < 3; axis++) {
    const double low = region->low[axis], high = region->high[axis], period = region->periods[axis];
    const bool keeps_all = period > 0 && isinf(high);
    if (!region->cuts[axis])
      continue;
    if (positions->number == RHO_FLOAT32)
      APPLY(float)
    else
      APPLY(double)
  }
}

bool rho_region_meets(const rho_region *region, const double periods[3], const rho_patch *patch) {
  for (int axis = 0; axis < 3; axis++) {
    const double least = region->low[axis] - patch->high[axis], /* of the shifts that bring it in */
        most = region->high[axis] - patch->low[axis], period = periods[axis];
    if (region->cuts[axis] &&
        (period > 0 ? ceil(least / period) > floor(most / period) : least > 0 || most < 0))
      return false;
  }
  return true;
}
