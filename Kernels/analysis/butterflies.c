/* The transform itself, by decimation in frequency. */
#include "analysis/fourier.h"

/* A block of this many values stays in the first cache through all its stages. */
enum { CACHED_LENGTH = 256 };

RHO_INLINE rho_batch sum(rho_batch a, rho_batch b) {
  return (rho_batch){a.re + b.re, a.im + b.im};
}

RHO_INLINE rho_batch difference(rho_batch a, rho_batch b) {
  return (rho_batch){a.re - b.re, a.im - b.im};
}

RHO_INLINE rho_batch product(rho_batch a, rho_complex b) {
  return (rho_batch){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

RHO_INLINE rho_batch conjugate(rho_batch a) {
  return (rho_batch){a.re, -a.im};
}

/* Sets `plus` and `minus` to a + i b and a - i b. */
RHO_INLINE void add_turned(rho_batch a, rho_batch b, rho_batch *plus, rho_batch *minus) {
  *plus = (rho_batch){a.re - b.im, a.im + b.re};
  *minus = (rho_batch){a.re + b.im, a.im - b.re};
}

/* Opposite values share a cosine, and but for its sign a sine. */
RHO_INLINE void transform_odd(int radix, const rho_complex *roots, rho_batch *v) {
  rho_batch sums[RHO_LARGEST_RADIX], differences[RHO_LARGEST_RADIX];
  const rho_batch first = v[0];
  RHO_UNROLL
  for (int j = 1; 2 * j < radix; j++) {
    sums[j] = sum(v[j], v[radix - j]);
    differences[j] = difference(v[j], v[radix - j]);
    v[0] = sum(v[0], sums[j]);
  }
  RHO_UNROLL
  for (int k = 1; 2 * k < radix; k++) {
    rho_batch even = first, odd = {0};
    RHO_UNROLL
    for (int j = 1; 2 * j < radix; j++) {
      const rho_complex root = roots[j * k % radix];
      even = sum(even, (rho_batch){sums[j].re * root.re, sums[j].im * root.re});
      odd = sum(odd, (rho_batch){differences[j].re * root.im, differences[j].im * root.im});
    }
    add_turned(even, odd, &v[k], &v[radix - k]);
  }
}

RHO_INLINE void transform_few(int radix, const rho_complex *roots, rho_batch *v) {
  if (radix == 2) {
    const rho_batch first = v[0];
    v[0] = sum(first, v[1]);
    v[1] = difference(first, v[1]);
  } else if (radix == 4) {
    const rho_batch even = sum(v[0], v[2]), odd = sum(v[1], v[3]);
    add_turned(difference(v[0], v[2]), difference(v[1], v[3]), &v[3], &v[1]);
    v[0] = sum(even, odd);
    v[2] = difference(even, odd);
  } else {
    transform_odd(radix, roots, v);
  }
}

/* One stage of each block of `length` among `count` values. */
RHO_INLINE void run_stage(int radix, const rho_stages *stages, int64_t length, rho_batch *values,
                          int64_t count) {
  const int64_t part = length / radix, stride = stages->length / length;
  const rho_complex *roots = stages->roots;
  rho_complex own_roots[RHO_LARGEST_RADIX];
  for (int k = 0; k < radix; k++)
    own_roots[k] = roots[k * part * stride];
  for (rho_batch *block = values; block < values + count; block += length)
    for (int64_t j = 0; j < part; j++) {
      rho_batch v[RHO_LARGEST_RADIX];
      RHO_UNROLL
      for (int k = 0; k < radix; k++)
        v[k] = (rho_batch){block[j + k * part].re, block[j + k * part].im};
      transform_few(radix, own_roots, v);
      RHO_UNROLL
      for (int k = 0; k < radix; k++) {
        const rho_batch turned = k > 0 && part > 1 ? product(v[k], roots[j * k * stride]) : v[k];
        block[j + k * part].re = turned.re;
        block[j + k * part].im = turned.im;
      }
    }
}

static void run_any_stage(int radix, const rho_stages *stages, int64_t length, rho_batch *values,
                          int64_t count) {
  switch (radix) {
  case 2:
    run_stage(2, stages, length, values, count);
    break;
  case 3:
    run_stage(3, stages, length, values, count);
    break;
  case 4:
    run_stage(4, stages, length, values, count);
    break;
  case 5:
    run_stage(5, stages, length, values, count);
    break;
  default:
    run_stage(RHO_LARGEST_RADIX, stages, length, values, count);
  }
}

static void run_stages(const rho_stages *stages, const int *radix, rho_batch *values,
                       int64_t count) {
  if (count <= CACHED_LENGTH) {
    for (int64_t length = count; length > 1; length /= *radix++)
      run_any_stage(*radix, stages, length, values, count);
    return;
  }
  run_any_stage(*radix, stages, count, values, count);
  for (int64_t first = 0; first < count; first += count / *radix)
    run_stages(stages, radix + 1, values + first, count / *radix);
}

void RHO_VARIANT(rho_fourier_transform)(const rho_fourier *fourier, rho_batch *values) {
  const rho_stages *stages = &fourier->stages;
  const int64_t length = fourier->length, padded = stages->length;
  for (int64_t i = 0; fourier->chirp && i < padded; i++)
    values[i] = i < length ? product(values[i], fourier->chirp[i]) : (rho_batch){0};
  run_stages(stages, stages->radices, values, padded);
  if (!fourier->chirp)
    return;
  /* Conjugating before and after makes the second one the inverse. */
  rho_batch *filtered = values + padded;
  for (int64_t k = 0; k < padded; k++)
    filtered[k] = conjugate(product(values[stages->places[k]], fourier->filter[k]));
  run_stages(stages, stages->radices, filtered, padded);
  for (int64_t i = 0; i < length; i++)
    values[i] = product(conjugate(filtered[stages->places[i]]), fourier->chirp[i]);
}
