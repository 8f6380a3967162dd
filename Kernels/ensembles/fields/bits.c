/* From values to bits, and sums by bits. */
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

/* `values` in the lanes whose bits are set, from bit `first` of a word on, and 0 in the others. */
RHO_INLINE rho_vector where_set(uint64_t word, int first, rho_vector values) {
  rho_words bits;
  for (int lane = 0; lane < RHO_LANES; lane++)
    bits[lane] = 1ULL << (first + lane);
  return rho_from_words(rho_as_words(values) & (rho_words)((word & bits) == bits));
}

void RHO_VARIANT(rho_sum_bits)(const rho_level_sets *sets, const uint64_t *bits,
                               const double *weights, int64_t block,
                               double sums[RHO_BLOCK_POINTS]) {
  double wholes[RHO_BLOCK_WORDS] = {0};
  memset(sums, 0, RHO_BLOCK_POINTS * sizeof *sums);
  for (int64_t member = 0; member < sets->members; member++) {
    const uint64_t *words = bits + member * sets->words + block * RHO_BLOCK_WORDS;
    const double weight = weights ? weights[member] : 1;
    for (int word = 0; word < RHO_BLOCK_WORDS; word++) {
      const uint64_t own = words[word];
      wholes[word] += own == UINT64_MAX ? weight : 0;
      if (own == 0 || own == UINT64_MAX)
        continue;
      double *to = sums + 64 * word;
#pragma GCC unroll 32
      for (int i = 0; i < 64; i += RHO_LANES)
        rho_store(to + i, rho_load(to + i) + where_set(own, i, rho_splat(weight)));
    }
  }
  for (int i = 0; i < RHO_BLOCK_POINTS; i++)
    sums[i] += wholes[i / 64];
}

RHO_INLINE rho_vector sum_where_set(uint64_t word, const double values[64]) {
  rho_vector sums[4] = {{0}};
#pragma GCC unroll 32
  for (int i = 0; i < 64; i += RHO_LANES)
    sums[i / RHO_LANES % 4] += where_set(word, i, rho_load(values + i));
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void RHO_VARIANT(rho_sum_over_sets)(const rho_level_sets *sets, const uint64_t *is_counted,
                                    int64_t block, const double values[RHO_BLOCK_POINTS],
                                    double *sums) {
  const uint64_t *counted = is_counted + block * RHO_BLOCK_WORDS;
  rho_vector wholes[RHO_BLOCK_WORDS];
  for (int word = 0; word < RHO_BLOCK_WORDS; word++)
    wholes[word] = sum_where_set(counted[word], values + 64 * word);
  for (int64_t member = 0; member < sets->members; member++) {
    const uint64_t *words = sets->above + member * sets->words + block * RHO_BLOCK_WORDS;
    rho_vector sum = {0};
    for (int word = 0; word < RHO_BLOCK_WORDS; word++)
      if (words[word] == UINT64_MAX)
        sum += wholes[word];
      else if (words[word])
        sum += sum_where_set(words[word] & counted[word], values + 64 * word);
    sums[member] += rho_lane_sum(sum);
  }
}

int64_t RHO_VARIANT(rho_count_bits)(const uint64_t *first, const uint64_t *second, int64_t words) {
  int64_t count = 0;
  for (int64_t word = 0; word < words; word++)
    count += __builtin_popcountll(first[word] & second[word]);
  return count;
}
