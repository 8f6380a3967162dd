/* The mathematics of the board and its darts, for the processor's loops and a device's kernels.
 *
 * The board is a box from the origin, cut into buckets no narrower than the radius, so that all
 * that matters to a bucket is in those around it. Everything is kept in the order of the buckets'
 * keys, with no table, so that memory follows the points whatever the domain's shape. A bucket's
 * cells are the parts of it that no single disk covers; in one round all have the same size. */
#ifndef RHO_POISSON_BOARD_H
#define RHO_POISSON_BOARD_H

#include "rho/poisson.h"

#include "core/numbers.h"

#include <string.h>

enum { RHO_MOST_ROWS = 243, RHO_MOST_SPLITS = 3 };

typedef struct rho_board {
  int axes;
  bool periodic;
  uint64_t seed;
  double radius;
  double size[RHO_MOST_AXES], last[RHO_MOST_AXES]; /* `last` is the number before `size` */
  double side[RHO_MOST_AXES];
  int64_t counts[RHO_MOST_AXES];
  /* A key is a whole number, with room for a layer of buckets around the board. */
  int order[RHO_MOST_AXES]; /* by rising stride */
  double strides[RHO_MOST_AXES], key_reach;
  /* The keys around a bucket's lie within 1 of it plus one of these: */
  int row_count;
  double rows[RHO_MOST_ROWS];
} rho_board;

/* In two dimensions this is a constant, and rows that a thin board lacks are empty. */
RHO_INLINE int rho_row_count(const rho_board *board, int axes) {
  return axes == 2 ? 3 : board->row_count;
}

/* A round halves the cells along some axes, drops those that are covered, and throws darts. */
typedef struct rho_round {
  int number, splits;
  int order[RHO_MOST_AXES];                      /* the axes that are split come first */
  int levels[RHO_MOST_AXES];                     /* how often each was, this round included */
  int halved[RHO_MOST_AXES], bit[RHO_MOST_AXES]; /* 1 if it is now, and its place in `order` */
  double side[RHO_MOST_AXES];
  int bytes_before, bytes; /* of each of a cell's coordinates */
  double end;              /* exp(-darts for each cell) */
} rho_round;

/* In a stream of cells, this comes before those of each bucket. */
typedef struct __attribute__((packed, may_alias)) rho_bucket {
  double key;
  uint32_t cells;
  bool meets_boundary;
} rho_bucket;

RHO_INLINE uint32_t rho_child_coordinate(const rho_round *round, int axis, uint32_t parent,
                                         unsigned child) {
  return parent << round->halved[axis] |
         (child >> round->bit[axis] & (unsigned)round->halved[axis]);
}

RHO_INLINE void rho_read_cell(int axes, int bytes, const uint8_t *from, uint32_t *cell) {
  for (int axis = 0; axis < axes; axis++)
    if (bytes == 1)
      cell[axis] = from[axis];
    else
      memcpy(&cell[axis], from + 4 * axis, 4);
}

RHO_INLINE void rho_write_cell(int axes, int bytes, const uint32_t *cell, uint8_t *to) {
  for (int axis = 0; axis < axes; axis++)
    if (bytes == 1)
      to[axis] = (uint8_t)cell[axis];
    else
      memcpy(to + 4 * axis, &cell[axis], 4);
}

RHO_INLINE void rho_bucket_corner(const rho_board *board, int axes, double key, double *corner) {
  for (int i = axes - 1; i >= 0; i--) {
    const int axis = board->order[i];
    const double place = board->strides[axis] > 0 ? floor(key / board->strides[axis]) : 1;
    key -= place * board->strides[axis];
    corner[axis] = (place - 1) * board->side[axis];
  }
}

/* A dart is accepted once every earlier one within the radius is rejected, and rejected once one
 * of them is accepted. That is the serial process, settled in any order. The verdict takes the
 * place of the dart's countdown, so that the highest one around a dart tells its fate. */
#define RHO_ACCEPTED 2.0
#define RHO_REJECTED 0.0

RHO_INLINE double rho_verdict(double countdown, double highest) {
  const double verdicts[3] = {RHO_ACCEPTED, countdown, RHO_REJECTED}; /* no branch to be guessed */
  return verdicts[(highest > countdown) + (highest >= RHO_ACCEPTED)];
}

#endif
