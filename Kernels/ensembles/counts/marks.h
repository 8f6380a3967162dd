/* Counts how many members reach each grid point. A member marks its points in a mask of bits, so
 * that it counts once however many of its triangles reach one. */
#ifndef RHO_ENSEMBLES_COUNTS_MARKS_H
#define RHO_ENSEMBLES_COUNTS_MARKS_H

#include "ensembles/placement.h"

typedef struct rho_marks {
  rho_box box; /* the grid's points that the member can reach */
  int64_t row; /* in words */
  RHO_LIST(uint64_t) words;
} rho_marks;

/* Marks the points of a row of the box whose x is from `low` to `high`. These may lie anywhere. */
RHO_INLINE void rho_mark(rho_marks *marks, int64_t y, int64_t z, double low, double high) {
  const rho_box *box = &marks->box;
  low = rho_max(low, (double)box->low[0]);
  high = rho_min(high, (double)(box->high[0] - 1));
  if (!(low <= high))
    return;
  const int64_t first = (int64_t)low + ((double)(int64_t)low < low) - box->low[0],
                last = (int64_t)high - box->low[0];
  uint64_t *words =
      marks->words.items +
      ((z - box->low[2]) * (box->high[1] - box->low[1]) + y - box->low[1]) * marks->row;
  rho_set_bits(words, first, last);
}

/* Marks the points that a triangle reaches. Its coordinates start at the grid's origin. */
typedef void rho_marker(const rho_placed_members *placed, const double spacing[3],
                        const rho_triangle *triangle, rho_marks *marks);

/* Collective: adds 1 for each member to each of its points, or with RHO_EQUAL 1 over their number.
 * No marker may go beyond placed->reach. */
rho_status rho_count_marks(rho_placed_members *placed, const rho_field *field, rho_marker *marker,
                           rho_member_weights weights, rho_accumulator *accumulator);

#endif
