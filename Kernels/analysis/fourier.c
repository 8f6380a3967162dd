/* KissFFT's time grows with a length's largest prime factor. Past a small one, the transform is
 * made a convolution of a fast length: Bluestein, "A Linear Filtering Approach to the Computation
 * of Discrete Fourier Transform". */
#include "analysis/fourier.h"

/* From this factor on, the two longer transforms are the faster (./rho bench transforms). */
enum { SLOW_FACTOR = 11 };

static kiss_fft_cpx product(kiss_fft_cpx a, kiss_fft_cpx b) {
  return (kiss_fft_cpx){a.r * b.r - a.i * b.i, a.r * b.i + a.i * b.r};
}

static kiss_fft_cpx conjugate(kiss_fft_cpx a) {
  return (kiss_fft_cpx){a.r, -a.i};
}

static bool is_slow(int64_t length) {
  for (int factor = 2; factor < SLOW_FACTOR; factor++)
    while (length % factor == 0)
      length /= factor;
  return length > 1;
}

rho_status rho_fourier_open(rho_context *context, int64_t length, rho_fourier *fourier) {
  if (length > INT32_MAX / 4)
    return RHO_REFUSE(context, "A side of %.0f points is too long for a transform.",
                      (double)length);
  const int64_t padded = is_slow(length) ? kiss_fft_next_fast_size((int)(2 * length - 1)) : 0;
  *fourier = (rho_fourier){length, padded};
  size_t bytes = 0;
  char *room;
  kiss_fft_alloc((int)rho_fourier_room(fourier), 0, NULL, &bytes);
  RHO_NEW(context, room, (int64_t)bytes);
  fourier->plan = kiss_fft_alloc((int)rho_fourier_room(fourier), 0, room, &bytes);
  if (padded == 0)
    return RHO_OK;
  kiss_fft_cpx *taps;
  RHO_NEW(context, fourier->chirp, length);
  RHO_NEW(context, fourier->filter, padded);
  RHO_NEW(context, taps, padded);
  for (int64_t i = 0; i < length; i++) {
    const double angle = RHO_PI * (double)(i * i % (2 * length)) / (double)length;
    fourier->chirp[i] = (kiss_fft_cpx){(float)cos(angle), (float)-sin(angle)};
    taps[i] = taps[(padded - i) % padded] =
        (kiss_fft_cpx){(float)(cos(angle) / (double)padded), (float)(sin(angle) / (double)padded)};
  }
  kiss_fft(fourier->plan, taps, fourier->filter);
  return RHO_OK;
}

void rho_fourier_transform(const rho_fourier *fourier, kiss_fft_cpx *from, kiss_fft_cpx *to) {
  const int64_t length = fourier->length, padded = fourier->padded;
  if (padded > 0) {
    for (int64_t i = 0; i < length; i++)
      from[i] = product(from[i], fourier->chirp[i]);
    for (int64_t i = length; i < padded; i++)
      from[i] = (kiss_fft_cpx){0};
    kiss_fft(fourier->plan, from, to);
    /* Conjugating before and after makes the second one the inverse. */
    for (int64_t i = 0; i < padded; i++)
      from[i] = conjugate(product(to[i], fourier->filter[i]));
  }
  kiss_fft(fourier->plan, from, to);
  for (int64_t i = 0; i < length && padded > 0; i++)
    to[i] = product(conjugate(to[i]), fourier->chirp[i]);
}
