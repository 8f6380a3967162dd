/* Fourier transforms of any length, in floats. Lines go in batches with one in each lane, so every
 * step is the same for all lanes, and every instruction set gives the same bits. */
#ifndef RHO_ANALYSIS_FOURIER_H
#define RHO_ANALYSIS_FOURIER_H

#include "base/memory.h"
#include "base/numbers.h"
#include "base/variants.h"

enum { RHO_BATCH = 8, RHO_LARGEST_RADIX = 7, RHO_MOST_STAGES = 32 };

typedef float rho_lines_of_floats __attribute__((vector_size(4 * RHO_BATCH)));

typedef struct rho_complex {
  float re, im;
} rho_complex;

/* One value of each line. */
typedef struct rho_batch {
  rho_lines_of_floats re, im;
} rho_batch;

/* A transform in place, of a length without a prime factor above the largest radix. */
typedef struct rho_stages {
  int64_t length;
  int radices[RHO_MOST_STAGES];
  rho_complex *roots; /* exp(-2 pi i k / length) */
  int32_t *places;    /* where it leaves each mode */
} rho_stages;

/* Threads may share one. */
typedef struct rho_fourier {
  int64_t length;
  const int32_t *places; /* where it leaves each mode */
  rho_stages stages;
  rho_complex *chirp, *filter; /* NULL unless the stages are longer */
} rho_fourier;

rho_status rho_fourier_open(rho_context *context, int64_t length, rho_fourier *fourier);

/* The least length from `least` on that has only the factors 2, 3 and 5. */
int64_t rho_fast_length(int64_t least);

/* How many values the next function needs room for. */
RHO_INLINE int64_t rho_fourier_room(const rho_fourier *fourier) {
  return fourier->chirp ? 2 * fourier->stages.length : fourier->length;
}

typedef void rho_fourier_function(const rho_fourier *fourier, rho_batch *values);
RHO_DECLARE_VARIANTS(rho_fourier_function, rho_fourier_transform);

#endif
