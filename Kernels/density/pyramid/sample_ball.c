#include "density/pyramid/sample_ball.h"

#include "base/invariants.h"
#include "density/deposit/kernels.h"

/* The Gaussian's profile ends like a square root, whose blur cannot be taken out. */
enum { RIM_STEPS = 6 };

/* Adds the line integrals between two depths, in radii, each in `parts`. */
static void add_depths(rho_kernel kernel, double low, double high, int parts, rho_profile profile) {
  for (int i = 0; i < RHO_WIDE_STEPS; i += RHO_LANES) {
    const rho_vector across = (rho_ramp() + (double)i) / (double)RHO_WIDE_STEPS,
                     chord = rho_vsqrt(1 - across);
    const rho_vector first = rho_vmax(rho_splat(low), -chord),
                     length = rho_vmax(rho_vmin(rho_splat(high), chord) - first, rho_splat(0));
    rho_store(profile + i,
              rho_load(profile + i) + rho_line_integral(kernel, across, first, length, parts));
  }
}

/* Adds the profile of the lattice's depths from `low` up to `high`. */
static void add_layers(const rho_wide_ball *ball, int64_t low, int64_t high,
                       rho_ball_sampler *sampler, rho_profile profile) {
  const double from = ((double)low - 0.5 - ball->at[2]) / ball->radius[2],
               to = ((double)high - 0.5 - ball->at[2]) / ball->radius[2];
  if (from > -1 || to < 1) {
    add_depths(sampler->kernel, from, to, 2, profile);
    return;
  }
  if (sampler->whole[0] == 0)
    add_depths(sampler->kernel, -1, 1, 8, sampler->whole);
  rho_add_row(profile, sampler->whole, RHO_WIDE_STEPS);
}

/* The points of a level that a ball covers, and its weights there. */
typedef struct stencil {
  rho_box box;
  int64_t row;
  double sum;
} stencil;

/* Blurring by a variance v adds v / 2 times the Laplacian, so that is taken away. Where the axes
 * are blurred unequally, their radii make up the difference. */
static void sharpen(const rho_profile given, int level, int steps, double radius[2],
                    rho_profile sharp) {
  const double variance = (1 - ldexp(1, -2 * level)) / 3,
               blurs[2] = {variance / rho_square(radius[0]), variance / rho_square(radius[1])};
  const double blur = (blurs[0] + blurs[1]) / 2, scale = 2 * blur * RHO_WIDE_STEPS;
  double mass = 0, moment = 0;
#pragma omp simd reduction(+ : mass, moment)
  for (int i = 1; i < RHO_WIDE_STEPS; i++) {
    const double change =
        (i + 0.5) * (given[i + 1] - given[i]) - (i - 0.5) * (given[i] - given[i - 1]);
    sharp[i] = rho_max(given[i] - (i < steps ? scale : 0) * change, 0);
    mass += given[i];
    moment += given[i] * i;
  }
  sharp[0] = given[0] - scale * (given[1] - given[0]);
  const double own_variance = moment / (2 * RHO_WIDE_STEPS * (mass + given[0] / 2));
  for (int axis = 0; axis < 2 && moment > 0; axis++)
    radius[axis] *= sqrt(rho_clamp(1 - (blurs[axis] - blur) / own_variance, 0.9, 1.02));
}

static stencil weigh(const rho_wide_ball *ball, const rho_profile given,
                     rho_ball_sampler *sampler) {
  const double per_pixel = ldexp(1, -ball->level);
  double radius[2] = {ball->radius[0] * per_pixel, ball->radius[1] * per_pixel};
  rho_profile profile = {0};
  sharpen(given, ball->level, RHO_WIDE_STEPS - (sampler->kernel == RHO_GAUSSIAN ? RIM_STEPS : 0),
          radius, profile);
  stencil made = {{{0, 0, 0}, {1, 1, 1}}};
  for (int axis = 0; axis < 2; axis++) {
    const double at = ball->at[axis] * per_pixel;
    made.box.low[axis] = rho_ceil_index(at - radius[axis]);
    made.box.high[axis] = rho_floor_index(at + radius[axis]) + 1;
    for (int64_t i = 0; i < rho_box_size(&made.box, axis); i += RHO_LANES) {
      const rho_vector q = (rho_ramp() + ((double)(made.box.low[axis] + i) - at)) / radius[axis];
      rho_store(sampler->squares[axis] + i, q * q * (double)RHO_WIDE_STEPS);
    }
  }
  made.row = rho_whole_vectors(rho_box_size(&made.box, 0));
  RHO_ASSERT(made.row * rho_box_size(&made.box, 1) <=
             (int64_t)(sizeof sampler->stencil / sizeof(double)));
  const double centre = ball->at[0] * per_pixel - (double)made.box.low[0];
  rho_vector sum = rho_splat(0);
  for (int64_t y = 0; y < rho_box_size(&made.box, 1); y++) {
    const double square = sampler->squares[1][y],
                 chord = radius[0] * sqrt(rho_max(1 - square / RHO_WIDE_STEPS, 0));
    const int32_t first = (int32_t)rho_max(centre - chord, 0) & -RHO_LANES,
                  end = (int32_t)rho_min(centre + chord + 1, (double)made.row);
    sampler->runs[y][0] = first;
    sampler->runs[y][1] = (int32_t)rho_whole_vectors(end);
    /* All places are found before any is looked up, or the processor would wait for each in turn.
     */
    for (int32_t x = first; x < end; x += RHO_LANES) {
      const rho_vector place =
          rho_vmin(rho_load(sampler->squares[0] + x) + square, rho_splat(RHO_WIDE_STEPS));
      *(rho_narrow *)(sampler->steps + x) = __builtin_convertvector(place, rho_narrow);
      rho_store(sampler->fractions + x, place - rho_vfloor(place));
    }
    double *to = sampler->stencil + y * made.row;
    for (int32_t x = first; x < end; x += RHO_LANES) {
      const rho_vector weights =
          rho_interpolate(profile, sampler->steps + x, rho_load(sampler->fractions + x));
      sum += weights;
      rho_store(to + x, weights);
    }
  }
  made.sum = rho_lane_sum(sum);
  return made;
}

/* What the stencil adds up to on the pixels of the domain, once it is refined. */
static double sum_in_domain(const rho_pyramid *pyramid, int level, const stencil *made,
                            rho_ball_sampler *sampler) {
  const double whole = ldexp(1, level);
  bool is_inside = true;
  for (int axis = 0; axis < 2; axis++)
    is_inside &= rho_domain_share(pyramid, level, axis, made->box.low[axis]) == whole &&
                 rho_domain_share(pyramid, level, axis, made->box.high[axis] - 1) == whole;
  if (is_inside)
    return made->sum * whole * whole;
  double *shares = sampler->fractions, total = 0;
  for (int64_t x = 0; x < made->row; x++)
    shares[x] = rho_domain_share(pyramid, level, 0, made->box.low[0] + x);
  for (int64_t y = 0; y < rho_box_size(&made->box, 1); y++) {
    rho_vector sum = rho_splat(0);
    for (int32_t x = sampler->runs[y][0]; x < sampler->runs[y][1]; x += RHO_LANES)
      sum = rho_fma(rho_load(shares + x), rho_load(sampler->stencil + y * made->row + x), sum);
    total += rho_lane_sum(sum) * rho_domain_share(pyramid, level, 1, made->box.low[1] + y);
  }
  return total;
}

static void add_to_level(const rho_level *level, const stencil *made, int channel, double amount,
                         const rho_ball_sampler *sampler) {
  const rho_box shown = rho_box_overlap(&made->box, &level->box);
  const int64_t left = made->box.low[0] - level->box.low[0],
                room = rho_box_size(&level->box, 0) - left;
  for (int64_t y = shown.low[1] - level->box.low[1], end = shown.high[1] - level->box.low[1];
       y < end && !rho_box_is_empty(&shown);) {
    const int64_t band = y / RHO_ROWS_PER_LOCK;
    rho_lock(&level->locks[band]);
    for (; y < rho_min_index((band + 1) * RHO_ROWS_PER_LOCK, end); y++) {
      const int64_t own = y + level->box.low[1] - made->box.low[1],
                    last = rho_min_index(sampler->runs[own][1], room);
      const double *from = sampler->stencil + own * made->row;
      double *to = rho_view_row(&level->view, y, 0) + channel * level->view.channel;
      int64_t x = rho_max_index(sampler->runs[own][0], -left);
      for (; x + RHO_LANES <= last; x += RHO_LANES)
        rho_store(to + left + x,
                  rho_fma(rho_load(from + x), rho_splat(amount), rho_load(to + left + x)));
      for (; x < last; x++)
        to[left + x] += from[x] * amount;
    }
    rho_unlock(&level->locks[band]);
  }
}

void RHO_VARIANT(rho_sample_ball)(const rho_pyramid *pyramid, const rho_wide_ball *ball,
                                  const double *amounts, rho_ball_sampler *sampler) {
  const rho_lattice *lattice = pyramid->lattice;
  const rho_box box = rho_wide_ball_box(lattice, ball), copies = rho_lattice_copies(lattice, &box);
  rho_profile profile = {0};
  add_layers(ball, lattice->domain.low[2], lattice->domain.high[2], sampler, profile);
  stencil made = weigh(ball, profile, sampler);
  const double total = sum_in_domain(pyramid, ball->level, &made, sampler);
  const bool shows_all =
      rho_lattice_sees_every_depth(lattice) ||
      (box.low[2] >= 0 && box.high[2] <= lattice->size[2] && rho_box_size(&copies, 2) == 1);
  if (!shows_all) {
    memset(profile, 0, sizeof profile);
    for (int64_t copy = copies.low[2]; copy < copies.high[2]; copy++)
      add_layers(
          ball, rho_max_index(-copy * lattice->repeat[2], lattice->domain.low[2]),
          rho_min_index(lattice->size[2] - copy * lattice->repeat[2], lattice->domain.high[2]),
          sampler, profile);
    made = weigh(ball, profile, sampler);
  }
  for (int channel = 0; channel < pyramid->channels && total > 0; channel++)
    add_to_level(&pyramid->levels[ball->level], &made, channel, amounts[channel] / total, sampler);
}
