/* The fast path's first step: quadrature points, each spread as an outer product. */
#include "base/simd.h"
#include "base/tasks.h"
#include "ensembles/integrals/integrator.h"

/* The points of two triangles with the most nodes. */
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

static void add_points(const rho_integrator *integrator, const rho_triangle *triangle,
                       const rho_bounds *bin, const rho_view *view, batch *found) {
  const rho_fan fan = rho_fan_of(&integrator->quadrature, triangle);
  for (int row = 0; row < fan.rows; row++) {
    const int columns = rho_fan_columns(&integrator->quadrature, &fan, row);
    for (int column = 0; column < columns; column++) {
      double x[3], first[3];
      found->points[found->count].mass =
          rho_fan_point(&integrator->quadrature, &fan, row, columns, column, x);
      bool is_inside = true;
      for (int axis = 0; axis < 3; axis++) {
        first[axis] = rho_spread_start(integrator, x[axis]);
        found->points[found->count].start[axis] =
            first[axis] - x[axis] * integrator->steps_per_sigma;
        is_inside &= (first[axis] >= bin->low[axis]) & (first[axis] < bin->high[axis]);
      }
      if (!is_inside)
        continue;
      rho_bounds_include(&found->firsts, first);
      found->points[found->count++].offset =
          (int64_t)(first[0] - bin->low[0] + (first[1] - bin->low[1]) * (double)view->row +
                    (first[2] - bin->low[2]) * (double)view->plane);
    }
  }
}

RHO_INLINE void spread_points(int width, double exponent, const batch *found, rho_view view) {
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
        double *to = rho_view_row(&view, 0, z) + found->points[i].offset + k;
#pragma GCC unroll 8
        for (int y = 0; y < width; y++, to += view.row)
          rho_store(to, rho_fma(along, rho_splat(factors[1].values[y]), rho_load(to)));
      }
  }
}

static void spread_batch(const rho_integrator *integrator, batch *found, const rho_view *view) {
  const double exponent = rho_narrow_exponent(integrator);
  if (integrator->width == 8) /* the default tolerance's, which is worth unrolling */
    spread_points(8, exponent, found, *view);
  else
    spread_points(integrator->width, exponent, found, *view);
  found->count = 0;
}

rho_status RHO_VARIANT(rho_deposit_bin)(const rho_integrator *integrator,
                                        const rho_binned_triangles *binned, int64_t task,
                                        const rho_box *box, rho_integration_workspace *workspace) {
  rho_bounds bin;
  for (int axis = 0; axis < 3; axis++) {
    bin.low[axis] = (double)box->low[axis];
    bin.high[axis] = (double)box->high[axis];
  }
  batch found;
  found.count = 0;
  found.firsts = rho_no_bounds();
  const int64_t end = binned->tasks.items[task + 1];
  for (int64_t i = binned->tasks.items[task]; i < end; i++) {
    __builtin_prefetch(rho_binned_triangle(binned, rho_min_index(i + 2, end - 1)));
    add_points(integrator, rho_binned_triangle(binned, i), &bin, &workspace->bin, &found);
    if (found.count > BATCH / 2 || i == end - 1) {
      spread_batch(integrator, &found, &workspace->bin);
      RHO_TRY(rho_poll(integrator->context));
    }
  }
  if (found.firsts.low[0] > found.firsts.high[0])
    return RHO_OK;
  rho_box touched;
  for (int axis = 0; axis < 3; axis++) {
    touched.low[axis] = (int64_t)found.firsts.low[axis];
    touched.high[axis] = (int64_t)found.firsts.high[axis] + integrator->width;
  }
  const rho_view used = rho_view_within(&workspace->bin, box, &touched);
  RHO_TRY(RHO_VARIANT(rho_smooth_bin)(integrator, &used, &touched, workspace));
  rho_view_wipe(&used, &touched, 1);
  return RHO_OK;
}
