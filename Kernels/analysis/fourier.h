/* Fourier transforms of lines of any length, in floats. */
#ifndef RHO_ANALYSIS_FOURIER_H
#define RHO_ANALYSIS_FOURIER_H

#include "base/memory.h"
#include "base/numbers.h"

#include <kiss_fft.h>

/* Threads may share one. */
typedef struct rho_fourier {
  int64_t length, padded; /* `padded` is 0 where KissFFT takes the length as it is */
  kiss_fft_cfg plan;
  kiss_fft_cpx *chirp, *filter;
} rho_fourier;

rho_status rho_fourier_open(rho_context *context, int64_t length, rho_fourier *fourier);

/* `from` is destroyed. Both have room for rho_fourier_room() values. */
void rho_fourier_transform(const rho_fourier *fourier, kiss_fft_cpx *from, kiss_fft_cpx *to);

RHO_INLINE int64_t rho_fourier_room(const rho_fourier *fourier) {
  return rho_max_index(fourier->length, fourier->padded);
}

#endif
