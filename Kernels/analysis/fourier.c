/* Plans a transform. A length with a large prime factor is made a convolution of a fast length:
 * Bluestein, "A Linear Filtering Approach to the Computation of Discrete Fourier Transform". */
#include "analysis/fourier.h"

static bool has_factor_above(int64_t length, int largest) {
  for (int factor = 2; factor <= largest; factor++)
    while (length % factor == 0)
      length /= factor;
  return length > 1;
}

int64_t rho_fast_length(int64_t least) {
  while (has_factor_above(least, 5))
    least++;
  return least;
}

/* The fours come last, since the last stage is spared its products with the roots. */
static int radix_for(int64_t length) {
  for (int radix = RHO_LARGEST_RADIX; radix > 2; radix -= 2)
    if (length % radix == 0)
      return radix;
  return __builtin_ctzll((uint64_t)length) % 2 ? 2 : 4;
}

static rho_complex turn(double angle, double size) {
  return (rho_complex){(float)(size * cos(angle)), (float)(size * sin(angle))};
}

static rho_status plan_stages(rho_context *context, int64_t length, rho_stages *stages) {
  stages->length = length;
  RHO_NEW(context, stages->roots, length);
  RHO_NEW(context, stages->places, length);
  for (int64_t k = 0; k < length; k++)
    stages->roots[k] = turn(-2 * RHO_PI * (double)k / (double)length, 1);
  /* Each stage sorts the modes by one more of their digits, from the lowest on. */
  int64_t known = 1;
  for (int *radix = stages->radices; known < length; known *= *radix++) {
    *radix = radix_for(length / known);
    for (int64_t k = known; k < known * *radix; k++)
      stages->places[k] = stages->places[k - known] + (int32_t)(length / known / *radix);
  }
  return RHO_OK;
}

static rho_status plan_convolution(rho_context *context, rho_fourier *fourier) {
  const int64_t length = fourier->length, padded = fourier->stages.length;
  rho_batch *taps;
  int32_t *places;
  RHO_NEW(context, places, length);
  RHO_NEW(context, fourier->chirp, length);
  RHO_NEW(context, fourier->filter, padded);
  RHO_NEW(context, taps, padded);
  for (int64_t i = 0; i < length; i++) {
    const double angle = RHO_PI * (double)(i * i % (2 * length)) / (double)length;
    const rho_complex tap = turn(angle, 1 / (double)padded);
    fourier->chirp[i] = turn(-angle, 1);
    taps[i] = taps[(padded - i) % padded] = (rho_batch){{tap.re}, {tap.im}};
    places[i] = (int32_t)i;
  }
  RHO_SELECT(context, rho_fourier_transform)
  (&(rho_fourier){padded, .stages = fourier->stages}, taps);
  for (int64_t k = 0; k < padded; k++) {
    const rho_batch *mode = &taps[fourier->stages.places[k]];
    fourier->filter[k] = (rho_complex){mode->re[0], mode->im[0]};
  }
  rho_release(context, taps);
  fourier->places = places;
  return RHO_OK;
}

rho_status rho_fourier_open(rho_context *context, int64_t length, rho_fourier *fourier) {
  if (length > INT32_MAX / 4)
    return RHO_REFUSE(context, "A side of %.0f points is too long for a transform.",
                      (double)length);
  const bool is_slow = has_factor_above(length, RHO_LARGEST_RADIX);
  const int64_t padded = is_slow ? rho_fast_length(2 * length - 1) : length;
  RHO_TRY(rho_require_memory(context, (is_slow ? 2 : 1) * (double)padded * sizeof(rho_batch),
                             "A transform of %.0f points in a line", (double)length));
  *fourier = (rho_fourier){length};
  RHO_TRY(plan_stages(context, padded, &fourier->stages));
  fourier->places = fourier->stages.places;
  return is_slow ? plan_convolution(context, fourier) : RHO_OK;
}
