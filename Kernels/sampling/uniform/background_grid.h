/* The mathematics of the background grid and its darts, for the processor's loops and a device's
 * kernels.
 *
 * The grid is a box from the origin, cut into buckets no narrower than the radius, so that all
 * that matters to a bucket is in those around it. Everything is kept in the order of the buckets'
 * keys, with no table, so that memory follows the points whatever the domain's shape. A bucket's
 * cells are the parts of it that no single disk covers; in one round all have the same size. */
#ifndef RHO_SAMPLING_BACKGROUND_GRID_H
#define RHO_SAMPLING_BACKGROUND_GRID_H

#include "rho/poisson.h"

#include "sampling/states.h"

#include <string.h>

/* 3^5 rows surround a bucket in six dimensions. A cell's children must fit the bits of a byte. */
enum { RHO_MOST_ROWS = 243, RHO_MOST_SPLITS = 3 };

typedef struct rho_background_grid {
  int axes;
  bool periodic;
  uint64_t seed;
  double radius;
  double size[RHO_MOST_AXES], last[RHO_MOST_AXES]; /* `last` is the number before `size` */
  double side[RHO_MOST_AXES];
  int64_t counts[RHO_MOST_AXES];
  /* A key is a whole number, with room for a layer of buckets around the grid. */
  int order[RHO_MOST_AXES]; /* by rising stride */
  double strides[RHO_MOST_AXES], key_reach;
  /* The keys around a bucket's lie within 1 of it plus one of these: */
  int row_count;
  double rows[RHO_MOST_ROWS];
  int64_t crowd; /* the most presets around a bucket, which may be closer than the radius */
} rho_background_grid;

/* In two dimensions this is a constant, and rows that a thin grid lacks are empty. */
RHO_INLINE int rho_row_count(const rho_background_grid *grid, int axes) {
  return axes == 2 ? 3 : grid->row_count;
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

/* 1 for a child on the upper side along `axis`, and else 0. `child` may be a vector of them. */
#define RHO_CHILD_SIDE(round, axis, child)                                                         \
  (((child) >> (round)->bit[axis]) & (uint32_t)(round)->halved[axis])

RHO_INLINE uint32_t rho_child_coordinate(const rho_round *round, int axis, uint32_t parent,
                                         unsigned child) {
  return (parent << round->halved[axis]) | RHO_CHILD_SIDE(round, axis, child);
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

/* Of a bucket that is counted without the layer around the grid. */
RHO_INLINE double rho_bucket_key(const rho_background_grid *grid, int64_t number) {
  double key = 0;
  for (int i = 0; i < grid->axes; i++) {
    const int axis = grid->order[i];
    key += grid->strides[axis] * (double)(number % grid->counts[axis] + 1);
    number /= grid->counts[axis];
  }
  return key;
}

/* Those of the grid's own buckets start at 1. */
RHO_INLINE void rho_bucket_places(const rho_background_grid *grid, int axes, double key,
                                  double *places) {
  for (int i = axes - 1; i >= 0; i--) {
    const int axis = grid->order[i];
    places[axis] = grid->strides[axis] > 0 ? floor(key / grid->strides[axis]) : 1;
    key -= places[axis] * grid->strides[axis];
  }
}

RHO_INLINE void rho_bucket_corner(const rho_background_grid *grid, int axes, double key,
                                  double *corner) {
  rho_bucket_places(grid, axes, key, corner);
  for (int axis = 0; axis < axes; axis++)
    corner[axis] = (corner[axis] - 1) * grid->side[axis];
}

/* A dart's round, plus the fraction of it that had passed. */
RHO_INLINE double rho_time_of(const rho_round *round, double arrival) {
  return round->number + log(arrival) / log(round->end);
}

#endif
