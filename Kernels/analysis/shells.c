#include "analysis/shells.h"

#include "geometry/periodic_cell.h"
#include "parallel/communication.h"

#include <string.h>

rho_spectrum_options rho_spectrum_defaults(void) {
  return (rho_spectrum_options){.use_input_bounds = true, .bounds = {0, 1, 0, 1, 0, 1}};
}

void rho_spectrum_free(rho_spectrum *spectrum) {
  rho_free(spectrum->k);
  rho_free(spectrum->power);
  rho_free(spectrum->anisotropy);
  rho_free(spectrum->modes);
  *spectrum = (rho_spectrum){0};
}

static double longest_of(const int64_t sizes[3], const double lengths[3]) {
  double longest = 0;
  for (int axis = 0; axis < 3; axis++)
    longest = sizes[axis] > 1 ? rho_max(fabs(lengths[axis]), longest) : longest;
  return longest;
}

int64_t rho_count_shells(const int64_t sizes[3], const double lengths[3], double share) {
  double nyquist = INFINITY;
  for (int axis = 0; axis < 3; axis++)
    if (sizes[axis] > 1)
      nyquist = rho_min(
          0.5 * (double)sizes[axis] * longest_of(sizes, lengths) / fabs(lengths[axis]), nyquist);
  return rho_floor_index(share * nyquist + 1e-9);
}

rho_status rho_shells_open(rho_context *context, const int64_t sizes[3], const double lengths[3],
                           int64_t count, rho_shells *shells) {
  *shells = (rho_shells){count, {lengths[0], lengths[1], lengths[2]}, longest_of(sizes, lengths)};
  for (int axis = 0; axis < 3; axis++) {
    const int64_t size = sizes[axis];
    RHO_NEW(context, shells->squares[axis], size);
    RHO_NEW(context, shells->gains[axis], size);
    for (int64_t mode = 0; mode < size; mode++) {
      const double waves = (double)rho_min_index(mode, size - mode);
      shells->squares[axis][mode] =
          size > 1 ? rho_square(waves * shells->longest / lengths[axis]) : 0;
      shells->gains[axis][mode] = 1;
    }
  }
  RHO_NEW(context, shells->sums, count * context->threads);
  return RHO_OK;
}

void rho_skew_shells(const double directions[3][3], const int axis_of[3], rho_shells *shells) {
  rho_periodic_cell cell = {.repeats = {true, true, true}};
  memcpy(cell.edges, directions, sizeof cell.edges);
  rho_complete_cell(&cell);
  shells->is_skewed = true;
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      if (axis_of[row] >= 0 && axis_of[column] >= 0)
        shells->metric[row][column] =
            rho_dot(cell.duals[axis_of[row]], cell.duals[axis_of[column]]) *
            rho_square(shells->longest) / (shells->lengths[row] * shells->lengths[column]);
}

rho_status rho_shells_average(rho_context *context, const rho_shells *shells,
                              rho_spectrum *spectrum) {
  const int64_t count = shells->count;
  RHO_TRY(rho_sum_over_threads(context, &shells->sums->modes, 4 * count));
  RHO_NEW_RESULT(context, spectrum->k, count);
  RHO_NEW_RESULT(context, spectrum->power, count);
  RHO_NEW_RESULT(context, spectrum->anisotropy, count);
  RHO_NEW_RESULT(context, spectrum->modes, count);
  spectrum->count = 0;
  for (const rho_shell *sums = shells->sums; sums < shells->sums + count; sums++) {
    if (sums->modes == 0 && shells->is_skewed)
      continue;
    const int64_t i = spectrum->count++;
    const double mean = spectrum->power[i] = sums->power / sums->modes;
    spectrum->k[i] = 2 * RHO_PI / shells->longest * sums->k / sums->modes;
    spectrum->anisotropy[i] =
        10 * log10(rho_max(sums->squares / sums->modes / (mean * mean) - 1, 1e-15));
    spectrum->modes[i] = (int64_t)sums->modes;
  }
  return RHO_OK;
}
