/* The columns of a small Gaussian ball. Each holds the depths that are nearest to the centre, so
 * its sum depends only on their count. Floats find that count, and doubles where those are in
 * doubt. */
#ifndef RHO_DENSITY_DEPOSIT_GAUSSIAN_COLUMNS_H
#define RHO_DENSITY_DEPOSIT_GAUSSIAN_COLUMNS_H

#include "base/simd_floats.h"
#include "density/deposit/weigh.h"

enum { RHO_MOST_ROWS = 128, RHO_DEEPEST_RADIUS = 64, RHO_FRACTION_BITS = 20 };

/* A column that reaches h steps to each side has floor(h + gap) + floor(h - gap) + 1 depths. */
typedef struct rho_columns {
  const rho_weight_tables *tables;
  const rho_patch *patch;
  int64_t height;
  int64_t middle, leans_up;   /* the nearest depth, and whether the next is above it */
  double inverse_radius;      /* in spacings */
  double radius, gap;         /* in steps; the second from the centre to the nearest depth */
  double square;              /* of the radius in fixed point */
  int32_t shift, near, far;   /* the gap, and the errors of the two terms, in fixed point */
  float rests[RHO_MOST_ROWS]; /* what each row leaves of that square */
  double sums[2 * RHO_DEEPEST_RADIUS + 4];        /* by the count of depths */
  int32_t counts[RHO_MOST_ROWS][RHO_FLOAT_LANES]; /* of one strip of columns */
  uint16_t doubts[RHO_MOST_ROWS]; /* the lanes of each row whose rough count may be wrong */
} rho_columns;

/* Returns false if any count may be wrong. */
RHO_INLINE bool rho_count_depths_roughly(rho_columns *own, int64_t x, int64_t width) {
  enum { ONE = 1 << RHO_FRACTION_BITS };
  const double *squares = own->tables->squares[0] + x;
  const union {
    rho_half_floats halves[2];
    rho_floats whole;
  } along = {
      {__builtin_convertvector(own->square * rho_load(squares), rho_half_floats),
       __builtin_convertvector(
           own->square * (x + RHO_LANES < width ? rho_load(squares + RHO_LANES) : rho_splat(2)),
           rho_half_floats)}};
  const int32_t shift = own->shift, near = own->near, far = own->far;
  unsigned doubts = 0;
  for (int64_t y = 0, height = own->height; y < height; y++) {
    const rho_floats rest = rho_floats_max(own->rests[y] - along.whole, rho_splat_floats(0));
    const rho_integers half = __builtin_convertvector(rho_floats_sqrt(rest), rho_integers),
                       up = half + (shift + far + ONE), down = half + (near - shift);
    doubts |= own->doubts[y] = (uint16_t)rho_negative_lanes(((up & (ONE - 1)) - 2 * far) |
                                                            ((down & (ONE - 1)) - 2 * near));
    *(rho_integers *)own->counts[y] = (up >> RHO_FRACTION_BITS) + (down >> RHO_FRACTION_BITS);
  }
  return !doubts;
}

/* One row's, in doubles. Returns false if any depth is within rounding of the rim. */
RHO_INLINE bool rho_count_depths(rho_columns *own, int64_t x, int64_t width, int64_t y) {
  const rho_vector zero = rho_splat(0), one = rho_splat(1);
  rho_vector closest = one;
  for (int lane = 0; lane < RHO_FLOAT_LANES && x + lane < width; lane += RHO_LANES) {
    const rho_vector rest = (1 - own->tables->squares[1][y]) -
                            rho_load(own->tables->squares[0] + x + lane),
                     half = rho_vsqrt(rho_vmax(rest, zero)) * own->radius;
    const rho_vector far = -own->gap - half, far_floor = rho_vfloor(far), near = own->gap - half,
                     near_floor = rho_vfloor(near);
    *(rho_narrow *)(own->counts[y] + lane) =
        __builtin_convertvector(rho_vmax(-far_floor - near_floor - 1, zero), rho_narrow);
    const rho_vector a = far - far_floor, b = near - near_floor;
    closest = rho_vmin(closest,
                       rho_if_less(rest, rho_splat(-1e-12), one, rho_vmin(a - a * a, b - b * b)));
  }
  return !rho_less(closest, rho_splat(1e-5));
}

/* The square of the offset of the depth that is number `rank` from the centre, in radii. */
RHO_INLINE double rho_depth_square(const rho_columns *own, int64_t rank) {
  const int64_t step = (rank + 1) / 2,
                index = own->middle + (rank % 2 == own->leans_up ? step : -step);
  return rho_square(((double)index * own->patch->step[2] + own->patch->first[2]) *
                    own->inverse_radius);
}

/* Mends the rows that are in doubt. A point on the rim falls on the same side as in a volume. */
static inline void rho_settle_counts(rho_columns *own, int64_t x, int64_t width) {
  for (int64_t y = 0; y < own->height; y++) {
    if (!own->doubts[y] || rho_count_depths(own, x, width, y))
      continue;
    for (int lane = 0; lane < RHO_FLOAT_LANES && x + lane < width; lane++) {
      const double along = own->tables->squares[0][x + lane], row = own->tables->squares[1][y];
      int32_t count = own->counts[y][lane] > 2 ? own->counts[y][lane] - 2 : 0;
      while (along < 1 - (row + rho_depth_square(own, count)))
        count++;
      own->counts[y][lane] = count;
    }
  }
}

/* The depths start at `first`, and their factors in the tables are running sums. */
RHO_INLINE void rho_prepare_columns(const rho_patch *patch, double first, rho_columns *own) {
  const double one = 1 << RHO_FRACTION_BITS, nearest = floor(0.5 - first);
  own->gap = fabs(first + nearest);
  own->square = rho_square(own->radius * one);
  /* The rounding of h grows as h gets less, but only matters from the gap on, or from a half. */
  const double error = 1e-7 * own->radius * own->radius * one, plain = 2 + 1e-7 * own->radius * one;
  own->shift = (int32_t)(own->gap * one);
  own->near = (int32_t)rho_min(error / own->gap + plain, one);
  own->far = (int32_t)(2 * error + plain);
  for (int64_t y = 0; y < own->height; y += RHO_LANES)
    rho_store_rounded(own->rests + y, own->square * (1 - rho_load(own->tables->squares[1] + y)));
  const double *running = own->tables->factors[2];
  const int64_t depth = patch->size[2], middle = own->middle = (int64_t)nearest,
                leans_up = own->leans_up = first + nearest < 0;
  own->sums[0] = 0;
  for (int64_t k = 0, end = (int64_t)own->radius + 1; k < end; k++) {
    own->sums[2 * k + 1] = running[rho_clamp_index(middle + k + 1, 0, depth)] -
                           running[rho_clamp_index(middle - k, 0, depth)];
    own->sums[2 * k + 2] = running[rho_clamp_index(middle + k + 1 + leans_up, 0, depth)] -
                           running[rho_clamp_index(middle - k - 1 + leans_up, 0, depth)];
  }
}

RHO_INLINE bool rho_suits_counted_columns(const rho_patch *patch, double radius) {
  return patch->size[1] <= RHO_MOST_ROWS && radius <= RHO_DEEPEST_RADIUS;
}

/* Like a rho_weighing_function, for a `radius` along the depth in steps. */
RHO_INLINE double rho_weigh_counted_columns(const rho_window *window, const rho_patch *patch,
                                            double first, double radius,
                                            const rho_weight_tables *tables,
                                            const rho_view *stencil) {
  const int64_t width = patch->size[0], height = patch->size[1],
                stride = stencil ? stencil->row : 0;
  rho_columns own;
  own.tables = tables;
  own.patch = patch;
  own.height = height;
  own.inverse_radius = 1 / window->reach.high[2];
  own.radius = radius;
  rho_prepare_columns(patch, first, &own);
  rho_vector total = rho_splat(0);
  for (int64_t x = 0; x < width; x += RHO_FLOAT_LANES) {
    if (!rho_count_depths_roughly(&own, x, width))
      rho_settle_counts(&own, x, width);
    for (int lane = 0; lane < RHO_FLOAT_LANES && x + lane < width; lane += RHO_LANES) {
      const rho_vector along = rho_load(tables->factors[0] + x + lane);
      double unused[RHO_LANES], *to = stencil ? stencil->values + x + lane : unused;
      rho_vector sum = rho_splat(0);
      for (int64_t y = 0; y < height; y++, to += stride) {
        const rho_vector weights =
            rho_pick(own.sums, own.counts[y] + lane) * along * tables->factors[1][y];
        rho_store(to, weights);
        sum += weights;
      }
      total += sum;
    }
  }
  return rho_lane_sum(total);
}

#endif
