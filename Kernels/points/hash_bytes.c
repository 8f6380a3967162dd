#include "base/simd.h"
#include "points/stamp.h"

enum { PREFETCH_AHEAD = 1024 };

/* Each word meets a key of its own, so that no two can change places unnoticed. */
uint64_t RHO_VARIANT(rho_hash_bytes)(const char *bytes, int64_t count) {
  const uint64_t step = UINT64_C(0x9e3779b97f4a7c15);
  const int64_t whole = count / (int64_t)sizeof(rho_words) * (int64_t)sizeof(rho_words);
  rho_words keys = (__builtin_convertvector(rho_ramp(), rho_words) + 1) * step, products = {0},
            sums = {0};
  for (int64_t i = 0; i < whole; i += sizeof keys, keys += RHO_LANES * step) {
    rho_words words;
    memcpy(&words, bytes + i, sizeof words);
    __builtin_prefetch(bytes + rho_min_index(i + PREFETCH_AHEAD, whole));
    sums += words;
    products += rho_product_of_halves(words ^ keys);
  }
  uint64_t hash = 0;
  for (int lane = 0; lane < RHO_LANES; lane++)
    hash = rho_mix_word(rho_mix_word(hash, sums[lane]), products[lane]);
  for (int64_t i = whole; i < count; i++)
    hash = rho_mix_word(hash, (unsigned char)bytes[i]);
  return hash;
}
