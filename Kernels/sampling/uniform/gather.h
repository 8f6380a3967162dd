/* Lists the disks around the buckets of a partition, which come in rising order. */
#ifndef RHO_SAMPLING_GATHER_H
#define RHO_SAMPLING_GATHER_H

#include "sampling/uniform/rows.h"

/* The widest vector. */
enum { RHO_PADDING = 8 };
#define RHO_FAR_AWAY 1e100

typedef struct rho_gatherer {
  const rho_sampler *sampler;
  rho_sampling_workspace *workspace;
  rho_round round;
  double squared_radius;
  /* The row of buckets: its keys, its first corner, and the step to the next. */
  double row_start, row_end, row_corner[RHO_MOST_AXES], step[RHO_MOST_AXES];
  int64_t most_disks, around; /* of one bucket, and in the workspace's `around` */
  rho_rows points[2];
} rho_gatherer;

/* A bucket's disks, padded; balls of half the radius around their centres do not overlap, but
 * for a point's images across a period shorter than the radius. */
static inline int64_t rho_most_disks(const rho_background_grid *grid) {
  double room = tgamma(0.5 * grid->axes + 1) / pow(0.25 * RHO_PI, 0.5 * grid->axes);
  for (int axis = 0; axis < grid->axes; axis++) {
    const double side = grid->side[axis] / grid->radius;
    room *= grid->periodic && side < 1 ? 3 * (side + 1) : 3 * side + 1;
  }
  return (int64_t)room + grid->crowd + 2 * RHO_PADDING;
}

RHO_INLINE double rho_corner_of(const rho_gatherer *near, double key, int axis) {
  return near->row_corner[axis] + (key - near->row_start) * near->step[axis];
}

static inline void rho_move_to_row(rho_gatherer *near, double key) {
  const rho_background_grid *grid = &near->sampler->grid;
  const int along = grid->order[0];
  rho_bucket_corner(grid, grid->axes, key, near->row_corner);
  near->row_start = key - rint(near->row_corner[along] / grid->side[along]);
  near->row_end = near->row_start + (double)grid->counts[along];
  near->row_corner[along] = 0;
  near->step[along] = grid->side[along];
}

RHO_INLINE int64_t rho_pad_disks(double *x, int64_t count) {
  for (int i = 0; i < RHO_PADDING; i += RHO_LANES)
    rho_store(x + count + i, rho_splat(RHO_FAR_AWAY));
  return count;
}

RHO_INLINE void rho_copy_disks(const rho_sorted *points, int axes, int64_t first,
                               const rho_vector *corner, double *x, int64_t stride) {
  for (int axis = 0; axis < axes; axis++)
    rho_store(x + axis * stride, rho_load(points->columns[1 + axis] + first) - corner[axis]);
}

RHO_INLINE double *rho_gather_tier(rho_gatherer *near, int axes, double key, int tier,
                                   bool has_table, double *x, int64_t stride) {
  const rho_background_grid *grid = &near->sampler->grid;
  rho_rows *points = &near->points[tier];
  rho_vector corner[RHO_MOST_AXES];
  for (int axis = 0; axis < axes; axis++)
    corner[axis] = rho_splat(rho_corner_of(near, key, axis));
  RHO_UNROLL_ROWS
  for (int row = 0; row < rho_row_count(grid, axes); row++) {
    const rho_run run = rho_find_row(points, has_table, grid, key, row);
    rho_copy_disks(&points->set, axes, run.first, corner, x, stride);
    for (int64_t i = RHO_LANES; __builtin_expect(i < run.end - run.first, axes >= 4);
         i += RHO_LANES)
      rho_copy_disks(&points->set, axes, run.first + i, corner, x + i, stride);
    x += run.end - run.first;
  }
  return x;
}

RHO_INLINE int64_t rho_gather_disks(rho_gatherer *near, int axes, double key, double *x,
                                    int64_t stride) {
  double *end = x;
  if (near->points[0].starts)
    end = rho_gather_tier(near, axes, key, 0, true, end, stride);
  else if (near->points[0].set.count > 0)
    end = rho_gather_tier(near, axes, key, 0, false, end, stride);
  if (near->points[1].set.count > 0)
    end = rho_gather_tier(near, axes, key, 1, false, end, stride);
  return rho_pad_disks(x, end - x);
}

/* Cells as they are in the stream. */
typedef struct rho_cells {
  const uint8_t *first;
  int bytes; /* of a coordinate */
  int64_t count;
} rho_cells;

RHO_INLINE void rho_box_around_cells(const rho_gatherer *near, int axes, rho_cells cells,
                                     double *low, double *high) {
  uint32_t least[RHO_MOST_AXES], most[RHO_MOST_AXES], cell[RHO_MOST_AXES];
  rho_read_cell(axes, cells.bytes, cells.first, least);
  rho_read_cell(axes, cells.bytes, cells.first, most);
  for (int64_t i = 1; i < cells.count; i++) {
    rho_read_cell(axes, cells.bytes, cells.first + i * axes * cells.bytes, cell);
    for (int axis = 0; axis < axes; axis++) {
      least[axis] = cell[axis] < least[axis] ? cell[axis] : least[axis];
      most[axis] = cell[axis] > most[axis] ? cell[axis] : most[axis];
    }
  }
  for (int axis = 0; axis < axes; axis++) {
    low[axis] = (least[axis] << near->round.halved[axis]) * near->round.side[axis];
    high[axis] = ((most[axis] + 1) << near->round.halved[axis]) * near->round.side[axis];
  }
}

/* Copies those of the bucket's disks that meet the box around the cells. */
RHO_INLINE int64_t rho_narrow_disks(const rho_gatherer *near, int axes, rho_cells cells, double *x,
                                    int64_t stride) {
  const double *around = near->workspace->around.items;
  const int64_t around_count = near->around, around_stride = near->most_disks;
  const rho_vector squared_radius = rho_splat(near->squared_radius);
  double low[RHO_MOST_AXES], high[RHO_MOST_AXES];
  rho_box_around_cells(near, axes, cells, low, high);
  int64_t count = 0;
  for (int64_t i = 0; i < around_count; i += RHO_LANES) {
    rho_vector squared = rho_splat(0), centre[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++) {
      centre[axis] = rho_load(around + axis * around_stride + i);
      const rho_vector gap =
          rho_vclamp(centre[axis], rho_splat(low[axis]), rho_splat(high[axis])) - centre[axis];
      squared = axis ? squared + gap * gap : gap * gap;
    }
    const unsigned meeting = rho_less(squared, squared_radius);
    for (int axis = 0; axis < axes; axis++)
      rho_store_chosen(x + axis * stride + count, meeting, centre[axis]);
    count += __builtin_popcount(meeting);
  }
  for (int axis = 0; axis < axes; axis++) /* What follows the chosen lanes may be no number. */
    rho_store(x + axis * stride + count, rho_splat(RHO_FAR_AWAY));
  return count;
}

#endif
