/* A cell's darts, for the processor's loops and a device's kernels. */
#ifndef RHO_SAMPLING_DRAWS_H
#define RHO_SAMPLING_DRAWS_H

#include "base/random.h"
#include "base/simd.h"

/* The words of rho_random_words(), in the low halves of lanes. Compilers make three times the
 * instructions of a loop over the library's function. */
RHO_INLINE void rho_random_lanes(uint64_t seed, rho_words words[4]) {
  uint32_t keys[2] = {(uint32_t)seed, (uint32_t)(seed >> 32)};
  RHO_UNROLL
  for (int round = 0; round < RHO_PHILOX_ROUNDS; round++) {
    const rho_words first = rho_low_half_times(words[0], RHO_PHILOX_FIRST_FACTOR),
                    second = rho_low_half_times(words[2], RHO_PHILOX_SECOND_FACTOR);
    words[0] = (second >> 32) ^ words[1] ^ (uint64_t)keys[0];
    words[1] = second;
    words[2] = (first >> 32) ^ words[3] ^ (uint64_t)keys[1];
    words[3] = first;
    keys[0] += RHO_PHILOX_FIRST_KEY_STEP;
    keys[1] += RHO_PHILOX_SECOND_KEY_STEP;
  }
}

/* From 0 to 1, in steps of 2^-52: the low half of `coarse` makes 32 bits, and `fine` the rest. */
RHO_INLINE rho_vector rho_fraction(rho_words coarse, rho_words fine) {
  const rho_words mantissa = ((coarse << 32) >> 12) | fine;
  const uint64_t one_and_a_half =
      UINT64_C(0x3ff8000000000000); /* flips a random bit, and sets the exponent */
  return rho_from_words(mantissa ^ one_and_a_half) - 1;
}

/* A cell's darts are a Poisson process. An arrival time t is kept as the `arrival` exp(-t), so an
 * earlier dart has a higher one, and the next dart's is a uniform number times the last's. It
 * starts at 1 in every cell, and darts come until it falls below the round's end.
 *
 * These are the words of dart `number` of cell `ordinal` in the bucket `key`. The first half gives
 * its arrival and three coordinates, and the second any others. */
RHO_INLINE void rho_draw_words(uint64_t seed, int round, rho_vector key, rho_vector ordinal,
                               uint32_t number, int half, rho_words words[4]) {
  /* Adding 2^52 leaves a whole number in the mantissa. */
  const uint64_t mantissa = (UINT64_C(1) << 52) - 1;
  const rho_words none = {0}, place = rho_as_words(key + 0x1p52) & mantissa;
  words[0] = place;
  words[1] = place >> 32;
  words[2] = rho_as_words(ordinal + 0x1p52);
  words[3] = none + (uint64_t)((uint32_t)round << 20 | (2 * number + half));
  rho_random_lanes(seed, words);
}

/* The fine part breaks ties. */
RHO_INLINE rho_vector rho_next_arrival(const rho_words words[4], rho_vector arrival) {
  return arrival * rho_fraction(words[0], (words[1] ^ words[2]) & UINT64_C(0xfffff));
}

/* Where in its cell a dart falls, from 0 to 1. */
RHO_INLINE rho_vector rho_within_cell(rho_words word) {
  const rho_words none = {0};
  return rho_fraction(word, none + (UINT64_C(1) << 19));
}

/* In up to three dimensions. Returns the arrival. */
RHO_INLINE rho_vector rho_draw_dart(uint64_t seed, int round, int axes, rho_vector key,
                                    rho_vector ordinal, uint32_t number, rho_vector arrival,
                                    rho_vector *within) {
  rho_words words[4];
  rho_draw_words(seed, round, key, ordinal, number, 0, words);
  for (int axis = 0; axis < axes; axis++)
    within[axis] = rho_within_cell(words[1 + axis]);
  return rho_next_arrival(words, arrival);
}

#endif
