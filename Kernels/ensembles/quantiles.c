#include "ensembles/quantiles.h"

#include "base/numbers.h"

#include <string.h>

/* The value that `rank` others come before. Floats that are not negative rise with their bits, so
 * it is found bit by bit, with no copy to sort. */
static double value_of_rank(const float *values, int64_t count, int64_t rank) {
  uint32_t found = 0;
  float value;
  for (uint32_t bit = 1U << 30; bit; bit >>= 1) {
    const uint32_t tried = found | bit;
    memcpy(&value, &tried, sizeof value);
    int64_t below = 0;
    for (int64_t i = 0; i < count; i++)
      below += !(values[i] >= value);
    found = below <= rank ? tried : found;
  }
  memcpy(&value, &found, sizeof value);
  return value;
}

double rho_quantile(const float *values, int64_t count, double share) {
  const double place = share * (double)(count - 1);
  const int64_t rank = rho_floor_index(place);
  const double lower = value_of_rank(values, count, rank),
               upper = value_of_rank(values, count, rho_min_index(rank + 1, count - 1));
  return lower + (place - (double)rank) * (upper - lower);
}

double rho_outer_fence(const float *values, int64_t count) {
  const double upper = rho_quantile(values, count, 0.75);
  return upper + 3 * (upper - rho_quantile(values, count, 0.25));
}
