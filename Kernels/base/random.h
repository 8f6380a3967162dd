/* Random numbers as a function of where they are used, so that no result depends on which thread
 * or rank draws them. */
#ifndef RHO_BASE_RANDOM_H
#define RHO_BASE_RANDOM_H

#include "base/numbers.h"

#include <string.h>

/* Philox 4x32, of Salmon and others, "Parallel Random Numbers: As Easy as 1, 2, 3". With so many
 * rounds it passes TestU01's BigCrush. */
enum { RHO_PHILOX_ROUNDS = 7 };
#define RHO_PHILOX_FIRST_FACTOR UINT64_C(0xD2511F53)
#define RHO_PHILOX_SECOND_FACTOR UINT64_C(0xCD9E8D57)
#define RHO_PHILOX_FIRST_KEY_STEP UINT32_C(0x9E3779B9)
#define RHO_PHILOX_SECOND_KEY_STEP UINT32_C(0xBB67AE85)

typedef struct rho_four_words {
  uint32_t v[4];
} rho_four_words;

/* Four independent words for each seed, `place` and `draw`. */
RHO_INLINE rho_four_words rho_random_words(uint64_t seed, uint64_t place, uint64_t draw) {
  rho_four_words words = {
      {(uint32_t)place, (uint32_t)(place >> 32), (uint32_t)draw, (uint32_t)(draw >> 32)}};
  uint32_t keys[2] = {(uint32_t)seed, (uint32_t)(seed >> 32)};
  RHO_UNROLL
  for (int round = 0; round < RHO_PHILOX_ROUNDS; round++) {
    const uint64_t first = RHO_PHILOX_FIRST_FACTOR * words.v[0],
                   second = RHO_PHILOX_SECOND_FACTOR * words.v[2];
    words.v[0] = (uint32_t)(second >> 32) ^ words.v[1] ^ keys[0];
    words.v[1] = (uint32_t)second;
    words.v[2] = (uint32_t)(first >> 32) ^ words.v[3] ^ keys[1];
    words.v[3] = (uint32_t)first;
    keys[0] += RHO_PHILOX_FIRST_KEY_STEP;
    keys[1] += RHO_PHILOX_SECOND_KEY_STEP;
  }
  return words;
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
  const rho_four_words words = rho_random_words(seed, place, draw);
  for (int i = 0; i < 2; i++)
    pair[i] = ((double)((uint64_t)words.v[2 * i] << 20 | words.v[2 * i + 1] >> 12) + 0.5) * 0x1p-52;
}

RHO_INLINE double rho_random_normal(uint64_t seed, uint64_t place, uint64_t draw) {
  double pair[2];
  rho_random_pair(seed, place, draw, pair);
  return sqrt(-2 * log(pair[0])) * cos(2 * RHO_PI * pair[1]);
}

#endif
