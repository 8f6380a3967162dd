/* The fast path's first step: quadrature points, each spread as an outer product. */
#include "core/simd.h"
#include "surfaces/painter.h"

enum { BATCH = 2 * RHO_MOST_NODES * RHO_MOST_NODES };

typedef struct batch {
  struct {
    double start[3]; /* from the point to the first that it is spread on */
    double mass;
    int64_t offset;
  } points[BATCH];
  int count;
  rho_bounds firsts;
} batch;

static void add_points(const rho_painter *painter, const rho_triangle *triangle,
                       const rho_bounds *bin, const rho_canvas *canvas, batch *found) {
  const rho_fan fan = rho_fan_of(&painter->rules, triangle);
  for (int row = 0; row < fan.rows; row++) {
    const int columns = rho_fan_columns(&painter->rules, &fan, row);
    for (int column = 0; column < columns; column++) {
      double x[3], first[3];
      found->points[found->count].mass =
          rho_fan_point(&painter->rules, &fan, row, columns, column, x);
      bool is_inside = true;
      for (int axis = 0; axis < 3; axis++) {
        first[axis] = rho_spread_start(painter, x[axis]);
        found->points[found->count].start[axis] = first[axis] - x[axis] * painter->steps_per_sigma;
        is_inside &= (first[axis] >= bin->low[axis]) & (first[axis] < bin->high[axis]);
      }
      if (!is_inside)
        continue;
      rho_bounds_include(&found->firsts, first);
      found->points[found->count++].offset =
          (int64_t)(first[0] - bin->low[0] + (first[1] - bin->low[1]) * (double)canvas->row +
                    (first[2] - bin->low[2]) * (double)canvas->plane);
    }
  }
}

RHO_INLINE void spread_points(int width, double exponent, const batch *found, rho_canvas canvas) {
  for (int i = 0; i < found->count; i++) {
    union {
      rho_vector vectors[RHO_WIDEST_SPREAD / RHO_LANES];
      double values[RHO_WIDEST_SPREAD];
    } factors[3];
    for (int axis = 0; axis < 3; axis++)
      for (int k = 0; k < width; k += RHO_LANES) {
        const rho_vector index = rho_ramp() + (double)k,
                         offset = index + found->points[i].start[axis];
        factors[axis].vectors[k / RHO_LANES] =
            rho_where_less(index, rho_splat(width), rho_vexp(exponent * offset * offset));
      }
    for (int z = 0; z < width; z++)
      for (int k = 0; k < width; k += RHO_LANES) {
        const rho_vector along =
            factors[0].vectors[k / RHO_LANES] * (factors[2].values[z] * found->points[i].mass);
        double *to = rho_canvas_row(&canvas, 0, z) + found->points[i].offset + k;
#pragma GCC unroll 8
        for (int y = 0; y < width; y++, to += canvas.row)
          rho_store(to, rho_fma(along, rho_splat(factors[1].values[y]), rho_load(to)));
      }
  }
}

static void spread_batch(const rho_painter *painter, batch *found, const rho_canvas *canvas) {
  const double exponent = -0.5 / rho_square(painter->narrow_sigma);
  if (painter->width == 8) /* the default tolerance's, which is worth unrolling */
    spread_points(8, exponent, found, *canvas);
  else
    spread_points(painter->width, exponent, found, *canvas);
  found->count = 0;
}

rho_status RHO_VARIANT(rho_paint_bin)(const rho_painter *painter, const rho_strokes *strokes,
                                      int64_t task, const rho_box *box, rho_easel *easel) {
  rho_bounds bin;
  for (int axis = 0; axis < 3; axis++) {
    bin.low[axis] = (double)box->low[axis];
    bin.high[axis] = (double)box->high[axis];
  }
  batch found;
  found.count = 0;
  found.firsts = rho_no_bounds();
  const int64_t end = strokes->tasks.items[task + 1];
  for (int64_t i = strokes->tasks.items[task]; i < end; i++) {
    __builtin_prefetch(rho_stroke(strokes, rho_min_index(i + 2, end - 1)));
    add_points(painter, rho_stroke(strokes, i), &bin, &easel->bin, &found);
    if (found.count > BATCH / 2 || i == end - 1) {
      spread_batch(painter, &found, &easel->bin);
      RHO_TRY(rho_poll(painter->context));
    }
  }
  if (found.firsts.low[0] > found.firsts.high[0])
    return RHO_OK;
  rho_box painted;
  for (int axis = 0; axis < 3; axis++) {
    painted.low[axis] = (int64_t)found.firsts.low[axis];
    painted.high[axis] = (int64_t)found.firsts.high[axis] + painter->width;
  }
  const rho_canvas used = rho_canvas_within(&easel->bin, box, &painted);
  RHO_TRY(RHO_VARIANT(rho_smooth_bin)(painter, &used, &painted, easel));
  rho_canvas_wipe(&used, &painted, 1);
  return RHO_OK;
}
