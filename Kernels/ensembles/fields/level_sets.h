/* Where each member is above the isovalue, as one bit for each point of a box. The fields are read
 * once. Far from its contour a member's words are all 0 or all 1, which later steps take whole. */
#ifndef RHO_ENSEMBLES_FIELDS_LEVEL_SETS_H
#define RHO_ENSEMBLES_FIELDS_LEVEL_SETS_H

#include "base/variants.h"
#include "ensembles/fields/members.h"

/* The words of one task. Its points' counts stay in the first cache. */
enum { RHO_BLOCK_WORDS = 64, RHO_BLOCK_POINTS = 64 * RHO_BLOCK_WORDS };

typedef struct rho_level_sets {
  int64_t members, points;
  int64_t words;             /* of one member, in whole blocks; bits past the points are 0 */
  uint64_t *above, *missing; /* [members][words] */
} rho_level_sets;

/* Collective. Warns of what look like fill values. */
rho_status rho_level_sets_read(rho_context *context, const rho_field_members *members,
                               const rho_box *box, rho_level_sets *sets);

/* Sets each point of a block to the number of members whose bit is set in `bits`, which is one of
 * the sets' arrays. With `weights`, it is the sum of those members' weights. */
typedef void rho_bit_sum_function(const rho_level_sets *sets, const uint64_t *bits,
                                  const double *weights, int64_t block,
                                  double sums[RHO_BLOCK_POINTS]);
RHO_DECLARE_VARIANTS(rho_bit_sum_function, rho_sum_bits);

/* The reverse: adds to each member's sum the values of a block at the points whose bits are set in
 * both its own words and `is_counted`. */
typedef void rho_set_sum_function(const rho_level_sets *sets, const uint64_t *is_counted,
                                  int64_t block, const double values[RHO_BLOCK_POINTS],
                                  double *sums);
RHO_DECLARE_VARIANTS(rho_set_sum_function, rho_sum_over_sets);

/* The number of bits that are set in both. */
typedef int64_t rho_bit_count_function(const uint64_t *first, const uint64_t *second,
                                       int64_t words);
RHO_DECLARE_VARIANTS(rho_bit_count_function, rho_count_bits);

/* Sets the bits of the first `words` times 64 values that are above `level`. Returns false if any
 * may be NaN, or `huge` in size. */
typedef bool rho_packing_function(const rho_array *values, int64_t words, double level, double huge,
                                  uint64_t *above);
RHO_DECLARE_VARIANTS(rho_packing_function, rho_pack_above);

#endif
