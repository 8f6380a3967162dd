#include "particles/weigh.h"

#include "core/simd.h"

/* From this many depth samples for each radius on, a polynomial kernel's line integral is within
 * 0.001 of their sum. The Gaussian's step at its rim would need far more. */
static const double SAMPLES_FOR_LINE_INTEGRAL = 5;

typedef enum method {
  GAUSSIAN,
  CUBIC_SPLINE,
  WENDLAND_C2,
  GAUSSIAN_COLUMNS,
  SUMMED_COLUMNS
} method;

typedef struct ball {
  const rho_patch *patch;
  const rho_scales *scales;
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
static const double *whole_profile(rho_kernel kernel, rho_scales *scales) {
  enum { SAMPLES = 64 };
  if (scales->whole_profile[0] == 0) {
    double depths[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
      depths[i] = rho_square((i + 0.5) / SAMPLES);
    tabulate(kernel, depths, SAMPLES, 2.0 / SAMPLES, scales->whole_profile);
  }
  return scales->whole_profile;
}

/* The Gaussian's factors along the depth are running sums here, so a column is a difference. */
RHO_INLINE rho_vector gaussian_column(const ball *b, rho_vector rest) {
  const rho_vector zero = rho_splat(0), size = rho_splat((double)b->patch->size[2]);
  const rho_vector half = rho_quick_sqrt(rho_vmax(rest, zero)) * b->depth_radius;
  const double centre = -b->first_depth;
  const rho_vector low = rho_vclamp(rho_vfloor(centre - half) + 1, zero, size),
                   high = rho_vclamp(-rho_vfloor(-centre - half), low, size);
  return rho_look_up(b->scales->factors[2], high) - rho_look_up(b->scales->factors[2], low);
}

/* `square` and `factor` are the row's share of the squared distance and of the Gaussian. */
RHO_INLINE rho_vector weigh_points(method how, const ball *b, int64_t x, double square,
                                   double factor) {
  const rho_vector along = rho_load(b->scales->squares[0] + x);
  switch (how) {
  case GAUSSIAN:
    return rho_where_less(along, rho_splat(1 - square),
                          rho_load(b->scales->factors[0] + x) * factor);
  case CUBIC_SPLINE:
    return rho_polynomial_kernel(RHO_CUBIC_SPLINE, along + square);
  case WENDLAND_C2:
    return rho_polynomial_kernel(RHO_WENDLAND_C2, along + square);
  case GAUSSIAN_COLUMNS:
    return gaussian_column(b, (1 - square) - along) * rho_load(b->scales->factors[0] + x) * factor;
  default:
    return sum_column(b->kernel, along + square, b->scales->squares[2], b->patch->size[2]);
  }
}

RHO_INLINE double weigh_rows(method how, const ball *b, const rho_canvas *stamp) {
  const bool columns = how >= GAUSSIAN_COLUMNS;
  const int64_t width = b->patch->size[0], height = b->patch->size[1],
                depth = columns ? 1 : b->patch->size[2];
  const rho_scales *scales = b->scales;
  rho_vector total = rho_splat(0);
  for (int64_t z = 0; z < depth; z++) {
    const double plane_square = columns ? 0 : scales->squares[2][z],
                 plane_factor = columns ? 1 : scales->factors[2][z];
    for (int64_t x = 0; x < width; x += RHO_LANES) {
      double *to = stamp ? rho_canvas_row(stamp, 0, z) + x : NULL;
      const int64_t row = stamp ? stamp->row : 0;
      /* Half of a ball's box is outside it, which is worth a branch where a weight is dear. */
      const double room = 1 - plane_square - rho_lane_min(rho_load(scales->squares[0] + x));
      rho_vector sum = rho_splat(0);
      for (int64_t y = 0; y < height; y++) {
        const rho_vector weights =
            how != GAUSSIAN && scales->squares[1][y] >= room
                ? rho_splat(0)
                : weigh_points(how, b, x, scales->squares[1][y] + plane_square,
                               scales->factors[1][y] * plane_factor);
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
                               rho_scales *scales, const rho_canvas *stamp) {
  const int64_t width = patch->size[0];
  const double *along = scales->squares[0];
  double *fractions = scales->factors[0];
  int32_t *steps = scales->steps;
  rho_vector total = rho_splat(0);
  for (int64_t y = 0; y < patch->size[1]; y++) {
    const double square = scales->squares[1][y];
    for (int64_t x = 0; x < width; x += RHO_LANES) {
      const rho_vector place =
          rho_vmin(rho_load(along + x) + square, rho_splat(1)) * (double)RHO_PROFILE_STEPS;
      *(rho_narrow *)(steps + x) = __builtin_convertvector(place, rho_narrow);
      rho_store(fractions + x, place - rho_vfloor(place));
    }
    double *to = stamp ? rho_canvas_row(stamp, y, 0) : fractions; /* which are spent */
    for (int64_t x = 0; x < width; x += RHO_LANES) {
      const rho_vector weights =
          rho_interpolate(profile, steps + x, rho_load(fractions + x)) * scale;
      total += weights;
      rho_store(to + x, weights);
    }
  }
  return rho_lane_sum(total);
}

static void prepare_axis(const rho_window *window, const rho_patch *patch, int axis,
                         rho_scales *scales) {
  const double inverse_radius = 1 / window->reach.high[axis];
  rho_vector index = rho_ramp();
  for (int64_t i = 0; i < patch->size[axis]; i += RHO_LANES, index += RHO_LANES) {
    const rho_vector q = (index * patch->step[axis] + patch->first[axis]) * inverse_radius;
    rho_store(scales->squares[axis] + i,
              rho_if_less(index, rho_splat((double)patch->size[axis]), q * q, rho_splat(2)));
    if (window->kernel == RHO_GAUSSIAN)
      rho_store(scales->factors[axis] + i, rho_vexp(RHO_GAUSSIAN_EXPONENT * q * q));
  }
}

static double weigh_columns(const rho_window *window, const ball *b, rho_scales *scales,
                            const rho_canvas *stamp) {
  const int64_t depth = b->patch->size[2];
  if (window->kernel == RHO_GAUSSIAN) {
    double sum = 0;
    for (int64_t z = 0; z <= depth; z++) {
      const double factor = scales->factors[2][z];
      scales->factors[2][z] = sum;
      sum += factor;
    }
    return weigh_rows(GAUSSIAN_COLUMNS, b, stamp);
  }
  const double first = b->first_depth, radius = b->depth_radius;
  const bool is_whole = first - 1 <= -radius && first + (double)depth >= radius;
  const bool is_wide = 4 * window->reach.high[0] * window->reach.high[1] > 2 * RHO_PROFILE_STEPS;
  if (radius < SAMPLES_FOR_LINE_INTEGRAL || !(is_whole || is_wide))
    return weigh_rows(SUMMED_COLUMNS, b, stamp);
  if (is_whole)
    return weigh_by_profile(b->patch, whole_profile(window->kernel, scales), radius, scales, stamp);
  tabulate(window->kernel, scales->squares[2], depth, 1, scales->cut_profile);
  return weigh_by_profile(b->patch, scales->cut_profile, 1, scales, stamp);
}

double RHO_VARIANT(rho_weigh_ball)(const rho_window *window, const rho_patch *patch,
                                   rho_scales *scales, const rho_canvas *stamp) {
  for (int axis = 0; axis < 3; axis++)
    prepare_axis(window, patch, axis, scales);
  ball b = {.patch = patch,
            .scales = scales,
            .kernel = window->kernel,
            .depth_radius = window->reach.high[2] / patch->step[2],
            .first_depth = patch->first[2] / patch->step[2]};
  if (patch->flatten)
    return weigh_columns(window, &b, scales, stamp);
  return window->kernel == RHO_GAUSSIAN       ? weigh_rows(GAUSSIAN, &b, stamp)
         : window->kernel == RHO_CUBIC_SPLINE ? weigh_rows(CUBIC_SPLINE, &b, stamp)
                                              : weigh_rows(WENDLAND_C2, &b, stamp);
}
