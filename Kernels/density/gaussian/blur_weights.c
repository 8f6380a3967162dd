#include "density/gaussian/blur.h"

#include <string.h>

/* Past so many points, a sum of weights is its integral to 1e-10. */
static const double LONGEST_SUM = 1024;

/* Lowered to meet 0 at its reach. */
typedef struct kernel {
  double exponent, rim;
} kernel;

static double weight_at(kernel gaussian, double offset) {
  return rho_max(exp(gaussian.exponent * offset * offset) - gaussian.rim, 0);
}

static double sum_of_weights(const rho_axis_blur *axis, kernel gaussian, double place) {
  if (axis->reach > LONGEST_SUM)
    return sqrt(2 * RHO_PI) * axis->sigma * erf(axis->reach / axis->sigma * M_SQRT1_2) -
           2 * axis->reach * gaussian.rim;
  double sum = 0;
  place -= floor(place);
  for (int64_t i = rho_ceil_index(place - axis->reach); (double)i <= place + axis->reach; i++)
    sum += weight_at(gaussian, (double)i - place);
  return sum;
}

static void weigh_input(const rho_axis_blur *axis, double place, int32_t input,
                        rho_blur_piece *piece, double *weights) {
  const double exponent = -0.5 / rho_square(axis->sigma), last = (double)piece->count - 1;
  const kernel gaussian = {exponent, exp(exponent * rho_square(axis->reach))};
  const bool is_even = axis->period > 0 && axis->sigma > axis->period; /* to 1e-8 */
  place -= (double)piece->first;
  int64_t image = 0, last_image = 0;
  if (axis->period > 0 && !is_even) {
    image = rho_ceil_index((-axis->reach - place) / axis->period);
    last_image = rho_floor_index((last + axis->reach - place) / axis->period);
  }
  for (; image <= last_image; image++) {
    const double centre = is_even ? 0 : place + (double)image * axis->period,
                 reach = is_even ? last : axis->reach;
    const int64_t low = rho_ceil_index(rho_max(centre - reach, 0)),
                  high = rho_floor_index(rho_min(centre + reach, last));
    const double sum =
        is_even || low > high ? axis->period : sum_of_weights(axis, gaussian, centre);
    for (int64_t i = low; i <= high; i++) {
      weights[i] += (is_even ? 1 : weight_at(gaussian, (double)i - centre)) / sum;
      piece->low[i] = piece->high[i] == 0 ? input : piece->low[i];
      piece->high[i] = input + 1;
    }
  }
}

/* The next piece from point `from` on that an image of the places from `low` to `high` meets. */
static bool find_piece(const rho_axis_blur *axis, double low, double high, int64_t from,
                       rho_blur_piece *piece) {
  if (axis->period > 0 && high - low + 1 >= axis->period) {
    low = 0;
    high = (double)axis->outputs;
  } else if (axis->period > 0) {
    const double shift = ceil(((double)from - 0.5 - high) / axis->period) * axis->period;
    const double further = floor(high + shift) < (double)from ? axis->period : 0;
    low += shift + further;
    high += shift + further;
  }
  *piece = (rho_blur_piece){rho_max_index(rho_floor_index(low), from)};
  piece->count = rho_min_index(
      rho_min_index(rho_floor_index(high) + 1, axis->outputs) - piece->first, RHO_BLUR_PIECE);
  return piece->count > 0;
}

rho_status rho_plan_blur(rho_blur *blur, const rho_axis_blur axes[3], const rho_box *box) {
  blur->weights.count = 0;
  for (int k = 0; k < 3; k++) {
    const rho_axis_blur *axis = &axes[k];
    const int64_t inputs = blur->inputs[k] = rho_box_size(box, k);
    const double start = axis->origin + (double)box->low[k] * axis->step,
                 end = start + (double)(inputs - 1) * axis->step;
    blur->pieces[k].count = 0;
    for (rho_blur_piece piece = {0}; find_piece(axis, start - axis->reach, end + axis->reach,
                                                piece.first + piece.count, &piece);) {
      piece.weights = blur->weights.count;
      RHO_RESERVE(blur->context, blur->weights, piece.weights + inputs * RHO_BLUR_PIECE);
      blur->weights.count += inputs * RHO_BLUR_PIECE;
      double *weights = blur->weights.items + piece.weights;
      memset(weights, 0, (size_t)inputs * RHO_BLUR_PIECE * sizeof *weights);
      for (int32_t i = 0; i < inputs; i++, weights += RHO_BLUR_PIECE)
        weigh_input(axis, start + i * axis->step, i, &piece, weights);
      RHO_PUSH(blur->context, blur->pieces[k], piece);
    }
  }
  return RHO_OK;
}
