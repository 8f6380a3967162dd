#include "density/gaussian/narrow.h"

#include "base/simd.h"

/* Four rows of sums stay in registers. */
enum { BATCH = 64, WIDTH = RHO_NARROW_WIDTH, VECTORS = WIDTH / RHO_LANES, ROWS = 4 };

typedef struct batch {
  double profile[3][WIDTH], exponent[3];
  double weights[3][WIDTH][BATCH], along_x[BATCH][WIDTH];
  int64_t offsets[BATCH];
} batch;

static void start_batches(const rho_narrow_window *window, batch *own) {
  for (int axis = 0; axis < 3; axis++) {
    own->exponent[axis] = -0.5 / rho_square(window->sigma[axis]);
    for (int k = 0; k < WIDTH; k++)
      own->profile[axis][k] = exp(own->exponent[axis] * rho_square(k - RHO_NARROW_LEAD));
  }
}

/* But for a common factor, exp(e (k - f)^2) is exp(e k^2) times a power of exp(2 e f). */
static void weigh(const rho_narrow_point *points, int count, int axes, const rho_view *view,
                  batch *own) {
  double fractions[3][BATCH];
  for (int i = 0; i < rho_whole_vectors(count); i++) {
    const double *at = points[i < count ? i : 0].at;
    own->offsets[i] = (int64_t)at[0] + (int64_t)at[1] * view->row + (int64_t)at[2] * view->plane;
    for (int axis = 0; axis < 3; axis++)
      fractions[axis][i] = at[axis];
  }
  for (int axis = 0; axis < axes; axis++)
    for (int i = 0; i < count; i += RHO_LANES) {
      const rho_vector at = rho_load(fractions[axis] + i),
                       ratio = rho_vexp((at - rho_vfloor(at)) * (2 * own->exponent[axis]));
      rho_vector weights[WIDTH], power = rho_splat(1), sum = rho_splat(0);
      RHO_UNROLL
      for (int k = WIDTH - 1; k >= 0; k--, power *= ratio)
        sum += weights[k] = power * own->profile[axis][k];
      sum = 1 / sum;
      RHO_UNROLL
      for (int k = 0; k < WIDTH; k++)
        rho_store(own->weights[axis][k] + i, weights[k] * sum);
    }
  for (int i = 0; i < count; i++)
    for (int k = 0; k < WIDTH; k++)
      own->along_x[i][k] = own->weights[0][k][i];
}

/* Adds the points from `first` up to `end`, which share a cell, to some rows of a plane. */
RHO_INLINE void spread_rows(const batch *own, int first, int end, int y, int z, double *rows,
                            int64_t stride) {
  rho_vector sums[ROWS][VECTORS];
  RHO_UNROLL
  for (int row = 0; row < ROWS; row++)
    for (int v = 0; v < VECTORS; v++)
      sums[row][v] = rho_load(rows + row * stride + v * RHO_LANES);
  int i = first;
  do {
    rho_vector along[VECTORS];
    for (int v = 0; v < VECTORS; v++)
      along[v] = rho_load(own->along_x[i] + v * RHO_LANES) * own->weights[2][z][i];
    RHO_UNROLL
    for (int row = 0; row < ROWS; row++)
      for (int v = 0; v < VECTORS; v++)
        sums[row][v] = rho_fma(along[v], rho_splat(own->weights[1][y + row][i]), sums[row][v]);
  } while (++i < end);
  RHO_UNROLL
  for (int row = 0; row < ROWS; row++)
    for (int v = 0; v < VECTORS; v++)
      rho_store(rows + row * stride + v * RHO_LANES, sums[row][v]);
}

void RHO_VARIANT(rho_spread_narrow)(const rho_narrow_window *window, rho_narrow_point *points,
                                    int64_t count, const rho_view *view) {
  const int depth = window->is_flat ? 1 : WIDTH;
  const rho_view to = *view;
  batch own;
  start_batches(window, &own);
  for (; count > 0; count -= BATCH, points += BATCH) {
    const int some = (int)rho_min_index(count, BATCH);
    weigh(points, some, window->is_flat ? 2 : 3, view, &own);
    for (int z = 0; z < depth; z++)
      for (int i = 0; i < some; i++)
        own.weights[2][z][i] = points[i].amount * (window->is_flat ? 1 : own.weights[2][z][i]);
    for (int first = 0, end = 0; first < some; first = end) {
      while (end < some && own.offsets[end] == own.offsets[first])
        end++;
      for (int z = 0; z < depth; z++)
        for (int y = 0; y < WIDTH; y += ROWS)
          spread_rows(&own, first, end, y, z, rho_view_row(&to, y, z) + own.offsets[first], to.row);
    }
  }
}

void RHO_VARIANT(rho_gather_narrow)(const rho_narrow_window *window, rho_narrow_point *points,
                                    int64_t count, const rho_view *view) {
  batch own;
  start_batches(window, &own);
  for (; count > 0; count -= BATCH, points += BATCH) {
    const int some = (int)rho_min_index(count, BATCH);
    weigh(points, some, 3, view, &own);
    for (int i = 0; i < some; i++) {
      rho_vector sum = rho_splat(0);
      for (int z = 0; z < WIDTH; z++)
        for (int v = 0; v < VECTORS; v++) {
          const double *from = rho_view_row(view, 0, z) + own.offsets[i] + v * RHO_LANES;
          rho_vector plane = rho_splat(0);
          RHO_UNROLL
          for (int y = 0; y < WIDTH; y++)
            plane = rho_fma(rho_load(from + y * view->row), rho_splat(own.weights[1][y][i]), plane);
          sum += plane * rho_load(own.along_x[i] + v * RHO_LANES) * own.weights[2][z][i];
        }
      points[i].amount = rho_lane_sum(sum);
    }
  }
}
