/* The last few surveys of a set, so that a further view need not pass over all its particles. */
#ifndef RHO_POINTS_SURVEYS_H
#define RHO_POINTS_SURVEYS_H

#include "geometry/bounds.h"

#include <string.h>

/* Enough for the whole and for each of Gadget's types. */
enum { RHO_KEPT_SURVEYS = 8 };

/* Of particles that were all usable. */
typedef struct rho_survey {
  uint64_t key;
  rho_bounds bounds;
  double rounding, mass;
  bool was_wrapped;
} rho_survey;

typedef struct rho_surveys {
  uint64_t stamp;   /* of the particles in the present call */
  uint64_t promise; /* the caller's version, and the arrays that had that stamp under it */
  rho_survey kept[RHO_KEPT_SURVEYS];
  unsigned next;
} rho_surveys;

RHO_INLINE uint64_t rho_mix_word(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15) + 1;
  hash = (hash ^ hash >> 32) * UINT64_C(0xd6e8feb86659fd93);
  return hash ^ hash >> 32;
}

RHO_INLINE uint64_t rho_mix_number(uint64_t hash, double number) {
  uint64_t bits;
  memcpy(&bits, &number, sizeof bits);
  return rho_mix_word(hash, bits);
}

#endif
