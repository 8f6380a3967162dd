/* Random numbers as a function of where they are used, so that no result depends on which thread
 * or rank draws them. */
#ifndef RHO_BASE_RANDOM_H
#define RHO_BASE_RANDOM_H

#include "base/numbers.h"

#include <Random123/philox.h>
#include <string.h>

/* Four independent words for each seed, `place` and `draw`. */
RHO_INLINE philox4x32_ctr_t rho_random_words(uint64_t seed, uint64_t place, uint64_t draw) {
  const philox4x32_ctr_t counter = {
      {(uint32_t)place, (uint32_t)(place >> 32), (uint32_t)draw, (uint32_t)(draw >> 32)}};
  const philox4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
  return philox4x32_R(7, counter, key); /* the rounds that Random123 finds Crush-resistant */
}

/* Folds a number into a `place` for rho_random_words(). Both zeros are one. */
RHO_INLINE uint64_t rho_hash(uint64_t hash, double number) {
  uint64_t bits;
  number += 0.0;
  memcpy(&bits, &number, sizeof bits);
  hash = (hash ^ bits ^ bits >> 32) * UINT64_C(0x9e3779b97f4a7c15); /* the golden ratio */
  return hash ^ hash >> 29;
}

/* Two independent numbers, uniform in (0, 1). */
RHO_INLINE void rho_random_pair(uint64_t seed, uint64_t place, uint64_t draw, double pair[2]) {
  const philox4x32_ctr_t words = rho_random_words(seed, place, draw);
  for (int i = 0; i < 2; i++)
    pair[i] = ((double)((uint64_t)words.v[2 * i] << 20 | words.v[2 * i + 1] >> 12) + 0.5) * 0x1p-52;
}

RHO_INLINE double rho_random_normal(uint64_t seed, uint64_t place, uint64_t draw) {
  double pair[2];
  rho_random_pair(seed, place, draw, pair);
  return sqrt(-2 * log(pair[0])) * cos(2 * RHO_PI * pair[1]);
}

#endif
