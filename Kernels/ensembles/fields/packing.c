#include "base/simd_floats.h"
#include "ensembles/fields/level_sets.h"

RHO_INLINE bool pack(const void *data, bool are_floats, int64_t words, double level, double huge,
                     uint64_t *above) {
  unsigned are_usual = rho_first_lanes(RHO_LANES);
  for (int64_t word = 0; word < words; word++) {
    uint64_t bits = 0;
    rho_vector sizes = {0};
#pragma GCC unroll 16
    for (int i = 0; i < 64; i += RHO_LANES) {
      const rho_vector values = are_floats ? rho_load_widened((const float *)data + 64 * word + i)
                                           : rho_load((const double *)data + 64 * word + i);
      bits |= (uint64_t)rho_less(rho_splat(level), values) << i;
      sizes += rho_vabs(values);
    }
    above[word] = bits;
    are_usual &= rho_less(sizes, rho_splat(huge));
  }
  return are_usual == rho_first_lanes(RHO_LANES);
}

bool RHO_VARIANT(rho_pack_above)(const rho_array *values, int64_t words, double level, double huge,
                                 uint64_t *above) {
  return values->type == RHO_FLOAT ? pack(values->data, true, words, level, huge, above)
                                   : pack(values->data, false, words, level, huge, above);
}
