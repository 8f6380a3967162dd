#include "density/gaussian/kde_axis.h"

#include "density/gaussian/narrow.h"

/* Up to this sigma, in spacings, a narrow window on the grid itself holds the kernel to 1e-4. */
static const double WIDEST_DIRECT = 0.95;
/* For a wider one, in steps of its own lattice. The cut of the narrow Gaussian, and its aliasing
 * with the rest, then each give about 1e-4 of the peak. */
static const double NARROW_SIGMA = 1, STEPS_PER_SIGMA = 1.45;
/* In sigmas of the rest, and of the whole along a depth. */
static const double BLUR_REACH = 5, DEPTH_REACH = 6;

/* Takes each input to the output at its place. */
static const rho_axis_blur NO_BLUR = {.sigma = 1, .reach = 0.5, .outputs = 1};

static void plan_depth(const rho_lattice *lattice, int k, bool is_direct, rho_kde_axis *axis) {
  const double spacing = lattice->spacing[k], depth = (double)lattice->size[k] * spacing;
  axis->cells = 1;
  axis->narrow_sigma = NARROW_SIGMA;
  axis->blur = NO_BLUR;
  axis->reach = DEPTH_REACH * axis->sigma;
  axis->near = lattice->origin[k] - 0.5 * spacing;
  axis->whole_periods = axis->period > 0 ? floor(depth / axis->period + 1e-12) : 0;
  axis->far = axis->near + rho_max(depth - axis->whole_periods * axis->period, 0);
  if (axis->whole_periods > 0 && axis->far - axis->near < 1e-9 * axis->period)
    axis->far = axis->near;
  if (is_direct)
    axis->spacing = spacing;
  else if (!lattice->is_layered[k] && axis->sigma > 0) /* A sum at the middles of steps. */
    axis->sigma = sqrt(rho_square(axis->sigma) - spacing * spacing / 12);
}

bool rho_is_wide_kde_axis(const rho_lattice *lattice, int k, double sigma) {
  return lattice->is_layered[k] || !(sigma <= WIDEST_DIRECT * lattice->spacing[k]);
}

rho_kde_axis rho_plan_kde_axis(const rho_lattice *lattice, int k, double sigma, bool is_flat) {
  const double spacing = lattice->spacing[k], origin = lattice->origin[k],
               half_length = 0.5 * (double)(lattice->size[k] - 1) * spacing;
  const bool is_direct = !is_flat && !rho_is_wide_kde_axis(lattice, k, sigma);
  rho_kde_axis axis = {.centre = origin + half_length,
                       .is_collapsed = lattice->collapsed[k],
                       .sigma = is_flat ? 0 : sigma};
  if (!lattice->is_oblique && (!is_direct || lattice->repeat[k] > 0))
    axis.period = lattice->period[k];
  if (axis.is_collapsed) {
    plan_depth(lattice, k, is_direct, &axis);
    return axis;
  }
  axis.blur = NO_BLUR;
  axis.step = spacing;
  axis.narrow_sigma = sigma / spacing;
  /* The lattice of a wide kernel does not depend on the grid, so that a zoom changes no value. */
  const double anchor = is_direct ? origin : lattice->data_bounds.low[k];
  if (!is_direct) {
    axis.step = sigma / STEPS_PER_SIGMA;
    axis.step = axis.period > 0 ? axis.period / ceil(axis.period / axis.step) : axis.step;
    axis.narrow_sigma = NARROW_SIGMA;
    axis.blur.sigma = sqrt(rho_square(sigma) - rho_square(NARROW_SIGMA * axis.step)) / spacing;
    axis.blur.reach = BLUR_REACH * axis.blur.sigma;
  }
  axis.reach = 0.5 * RHO_NARROW_WIDTH * axis.step + axis.blur.reach * spacing;
  /* Of a particle's images, the blur takes the one that is nearest to the grid's centre. */
  const double half_range =
      rho_min(half_length + axis.reach, axis.period > 0 ? 0.5 * axis.period + axis.step : INFINITY);
  axis.low = axis.centre - half_range;
  axis.low -= axis.step - fmod(anchor - axis.low, axis.step);
  axis.cells = rho_ceil_index((axis.centre + half_range - axis.low) / axis.step);
  axis.blur.step = axis.step / spacing;
  axis.blur.origin = (axis.low - origin) / spacing - RHO_NARROW_LEAD * axis.blur.step;
  axis.blur.period = lattice->repeat[k] > 0 ? (double)lattice->repeat[k] : axis.period / spacing;
  axis.blur.outputs = lattice->size[k];
  return axis;
}

static double share_of_one_image(const rho_kde_axis *axis, double x) {
  const double before = x - axis->near, behind = axis->far - x, depth = rho_min(before, behind);
  if (fabs(depth) >= axis->reach)
    return depth >= 0;
  if (axis->spacing == 0)
    return 0.5 * (erf(before / axis->sigma * M_SQRT1_2) + erf(behind / axis->sigma * M_SQRT1_2));
  const double first = floor(before / axis->spacing - 0.5) - RHO_NARROW_LEAD + 0.5;
  double all = 0, within = 0;
  for (int i = 0; i < RHO_NARROW_WIDTH; i++) {
    const double point = (first + i) * axis->spacing,
                 weight = exp(-0.5 * rho_square((point - before) / axis->sigma));
    all += weight;
    within += point > 0 && point < before + behind ? weight : 0;
  }
  return within / all;
}

double rho_share_in_depth(const rho_kde_axis *axis, double x) {
  if (axis->period == 0)
    return share_of_one_image(axis, x);
  double share = axis->whole_periods;
  if (axis->sigma > axis->period || axis->far == axis->near)
    return share + (axis->far - axis->near) / axis->period;
  for (int64_t image = rho_ceil_index((axis->near - axis->reach - x) / axis->period);
       x + (double)image * axis->period < axis->far + axis->reach; image++)
    share += share_of_one_image(axis, x + (double)image * axis->period);
  return share;
}
