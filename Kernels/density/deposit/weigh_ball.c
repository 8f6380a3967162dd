#include "density/deposit/gaussian_columns.h"
#include "density/deposit/kernels.h"
#include "density/deposit/weigh.h"

typedef enum method {
  GAUSSIAN,
  CUBIC_SPLINE,
  WENDLAND_C2,
  GAUSSIAN_COLUMNS,
  SUMMED_COLUMNS
} method;

typedef struct ball {
  const rho_patch *patch;
  const rho_weight_tables *tables;
  rho_kernel kernel;
  double depth_radius, first_depth; /* in steps */
} ball;

RHO_INLINE rho_vector sum_column(rho_kernel kernel, rho_vector across, const double *depths,
                                 int64_t count) {
  rho_vector sum = rho_splat(0);
  for (int64_t z = 0; z < count; z++)
    sum += rho_polynomial_kernel(kernel, across + depths[z]);
  return sum;
}

static void tabulate(rho_kernel kernel, const double *depths, int64_t count, double scale,
                     double *profile) {
  for (int i = 0; i < RHO_PROFILE_STEPS; i += RHO_LANES)
    rho_store(profile + i,
              scale * sum_column(kernel, (rho_ramp() + (double)i) / (double)RHO_PROFILE_STEPS,
                                 depths, count));
}

/* The line integral through a ball of radius 1, made on first use. */
static const double *whole_profile(rho_kernel kernel, rho_weight_tables *tables) {
  enum { SAMPLES = 64 };
  if (tables->whole_profile[0] == 0) {
    double depths[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
      depths[i] = rho_square((i + 0.5) / SAMPLES);
    tabulate(kernel, depths, SAMPLES, 2.0 / SAMPLES, tables->whole_profile);
  }
  return tables->whole_profile;
}

/* The Gaussian's factors along the depth are running sums here, so a column is a difference. */
RHO_INLINE rho_vector gaussian_column(const ball *b, rho_vector rest) {
  const rho_vector zero = rho_splat(0), size = rho_splat((double)b->patch->size[2]);
  const rho_vector half = rho_quick_sqrt(rho_vmax(rest, zero)) * b->depth_radius;
  const double centre = -b->first_depth;
  const rho_vector low = rho_vclamp(rho_vfloor(centre - half) + 1, zero, size),
                   high = rho_vclamp(-rho_vfloor(-centre - half), low, size);
  return rho_look_up(b->tables->factors[2], high) - rho_look_up(b->tables->factors[2], low);
}

/* `square` and `factor` are the row's share of the squared distance and of the Gaussian. */
RHO_INLINE rho_vector weigh_points(method how, const ball *b, int64_t x, double square,
                                   double factor) {
  const rho_vector along = rho_load(b->tables->squares[0] + x);
  switch (how) {
  case GAUSSIAN:
    return rho_where_less(along, rho_splat(1 - square),
                          rho_load(b->tables->factors[0] + x) * factor);
  case CUBIC_SPLINE:
    return rho_polynomial_kernel(RHO_CUBIC_SPLINE, along + square);
  case WENDLAND_C2:
    return rho_polynomial_kernel(RHO_WENDLAND_C2, along + square);
  case GAUSSIAN_COLUMNS:
    return gaussian_column(b, (1 - square) - along) * rho_load(b->tables->factors[0] + x) * factor;
  default:
    return sum_column(b->kernel, along + square, b->tables->squares[2], b->patch->size[2]);
  }
}

RHO_INLINE double weigh_rows(method how, const ball *b, const rho_view *stencil) {
  const bool columns = how >= GAUSSIAN_COLUMNS;
  const int64_t width = b->patch->size[0], height = b->patch->size[1],
                depth = columns ? 1 : b->patch->size[2];
  const rho_weight_tables *tables = b->tables;
  rho_vector total = rho_splat(0);
  for (int64_t z = 0; z < depth; z++) {
    const double plane_square = columns ? 0 : tables->squares[2][z],
                 plane_factor = columns ? 1 : tables->factors[2][z];
    for (int64_t x = 0; x < width; x += RHO_LANES) {
      double *to = stencil ? rho_view_row(stencil, 0, z) + x : NULL;
      const int64_t row = stencil ? stencil->row : 0;
      /* Half of a ball's box is outside it, which is worth a branch where a weight is dear. */
      const double room = 1 - plane_square - rho_lane_min(rho_load(tables->squares[0] + x));
      rho_vector sum = rho_splat(0);
      for (int64_t y = 0; y < height; y++) {
        const rho_vector weights =
            how != GAUSSIAN && tables->squares[1][y] >= room
                ? rho_splat(0)
                : weigh_points(how, b, x, tables->squares[1][y] + plane_square,
                               tables->factors[1][y] * plane_factor);
        sum += weights;
        if (to)
          rho_store(to + y * row, weights);
      }
      total += sum;
    }
  }
  return rho_lane_sum(total);
}

/* A row's places in the profile are all found before any is looked up, or the processor would wait
 * for each in turn. */
static double weigh_by_profile(const rho_patch *patch, const double *profile, double scale,
                               rho_weight_tables *tables, const rho_view *stencil) {
  const int64_t width = patch->size[0];
  const double *along = tables->squares[0];
  double *fractions = tables->factors[0];
  int32_t *steps = tables->steps;
  rho_vector total = rho_splat(0);
  for (int64_t y = 0; y < patch->size[1]; y++) {
    const double square = tables->squares[1][y];
    for (int64_t x = 0; x < width; x += RHO_LANES) {
      const rho_vector place =
          rho_vmin(rho_load(along + x) + square, rho_splat(1)) * (double)RHO_PROFILE_STEPS;
      *(rho_narrow *)(steps + x) = __builtin_convertvector(place, rho_narrow);
      rho_store(fractions + x, place - rho_vfloor(place));
    }
    double *to = stencil ? rho_view_row(stencil, y, 0) : fractions; /* which are spent */
    for (int64_t x = 0; x < width; x += RHO_LANES) {
      const rho_vector weights =
          rho_interpolate(profile, steps + x, rho_load(fractions + x)) * scale;
      total += weights;
      rho_store(to + x, weights);
    }
  }
  return rho_lane_sum(total);
}

/* From one vector of a Gaussian's factors to the next is a ratio, which itself changes by a
 * constant one. Their errors add up, so a run of them is short. */
RHO_INLINE void tabulate_gaussian(double first, double step, int64_t count, double *factors) {
  enum { RUN = 16 * RHO_LANES };
  const double stride = RHO_LANES * step, exponent = RHO_GAUSSIAN_EXPONENT;
  const bool is_short = count <= 3 * RHO_LANES || stride > 1;
  for (int64_t start = 0; start < count; start += is_short ? RHO_LANES : RUN) {
    const rho_vector q = (rho_ramp() + (double)start) * step + first;
    rho_vector factor = rho_vexp(exponent * q * q);
    rho_store(factors + start, factor);
    if (is_short)
      continue;
    rho_vector ratio = rho_vexp(exponent * stride * (2 * q + stride));
    const rho_vector change = rho_vexp(rho_splat(2 * exponent * stride * stride));
    for (int64_t i = start + RHO_LANES; i < rho_min_index(start + RUN, count); i += RHO_LANES) {
      rho_store(factors + i, factor *= ratio);
      ratio *= change;
    }
  }
}

static void prepare_axis(const rho_window *window, const rho_patch *patch, int axis,
                         rho_weight_tables *tables) {
  const double inverse_radius = 1 / window->reach.high[axis];
  rho_vector index = rho_ramp();
  for (int64_t i = 0; i < patch->size[axis]; i += RHO_LANES, index += RHO_LANES) {
    const rho_vector q = (index * patch->step[axis] + patch->first[axis]) * inverse_radius;
    rho_store(tables->squares[axis] + i,
              rho_if_less(index, rho_splat((double)patch->size[axis]), q * q, rho_splat(2)));
  }
  if (window->kernel == RHO_GAUSSIAN)
    tabulate_gaussian(patch->first[axis] * inverse_radius, patch->step[axis] * inverse_radius,
                      patch->size[axis], tables->factors[axis]);
}

static double weigh_columns(const rho_window *window, const ball *b, rho_weight_tables *tables,
                            const rho_view *stencil) {
  const int64_t depth = b->patch->size[2];
  if (window->kernel == RHO_GAUSSIAN) {
    double sum = 0;
    for (int64_t z = 0; z <= depth; z++) {
      const double factor = tables->factors[2][z];
      tables->factors[2][z] = sum;
      sum += factor;
    }
    return rho_suits_counted_columns(b->patch, b->depth_radius)
               ? rho_weigh_counted_columns(window, b->patch, b->first_depth, b->depth_radius,
                                           tables, stencil)
               : weigh_rows(GAUSSIAN_COLUMNS, b, stencil);
  }
  const double first = b->first_depth, radius = b->depth_radius;
  const bool is_whole = first - 1 <= -radius && first + (double)depth >= radius;
  const bool is_wide = 4 * window->reach.high[0] * window->reach.high[1] > 2 * RHO_PROFILE_STEPS;
  if (radius < RHO_SAMPLES_FOR_LINE_INTEGRAL || !(is_whole || is_wide))
    return weigh_rows(SUMMED_COLUMNS, b, stencil);
  if (is_whole)
    return weigh_by_profile(b->patch, whole_profile(window->kernel, tables), radius, tables,
                            stencil);
  tabulate(window->kernel, tables->squares[2], depth, 1, tables->cut_profile);
  return weigh_by_profile(b->patch, tables->cut_profile, 1, tables, stencil);
}

double RHO_VARIANT(rho_weigh_ball)(const rho_window *window, const rho_patch *patch,
                                   rho_weight_tables *tables, const rho_view *stencil) {
  for (int axis = 0; axis < 3; axis++)
    prepare_axis(window, patch, axis, tables);
  ball b = {.patch = patch,
            .tables = tables,
            .kernel = window->kernel,
            .depth_radius = window->reach.high[2] / patch->step[2],
            .first_depth = patch->first[2] / patch->step[2]};
  if (patch->flatten)
    return weigh_columns(window, &b, tables, stencil);
  return window->kernel == RHO_GAUSSIAN       ? weigh_rows(GAUSSIAN, &b, stencil)
         : window->kernel == RHO_CUBIC_SPLINE ? weigh_rows(CUBIC_SPLINE, &b, stencil)
                                              : weigh_rows(WENDLAND_C2, &b, stencil);
}
