#include "rho/synthetic.h"

#include "base/call.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/tasks.h"
#include "grid/grid.h"

/* The paper lists no parameters. These are chosen to look like its figures. */
static const double GAUSSIAN_MEAN = 1, GAUSSIAN_SPREAD = 0.1;
static const double EXPONENTIAL_START = 0.8, EXPONENTIAL_MEAN = 0.12;
static const double MODES[2] = {0.8, 1.2}, MODE_SPREAD = 0.06;

static const double GROUP_MEANS[10] = {-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 1.3, 2.2, 3.1};
static const double TANGLE_ISOVALUE = -0.6, TANGLE_SPREAD = 0.18, TANGLE_SIDE = 31;

double rho_sphere_radius(rho_radii radii, uint64_t seed, int64_t member) {
  double uniform[2];
  rho_random_pair(seed, (uint64_t)member, 0, uniform);
  const double normal = rho_random_normal(seed, (uint64_t)member, 1);
  return radii == RHO_RADII_GAUSSIAN      ? GAUSSIAN_MEAN + GAUSSIAN_SPREAD * normal
         : radii == RHO_RADII_EXPONENTIAL ? EXPONENTIAL_START - EXPONENTIAL_MEAN * log(uniform[0])
                                          : MODES[uniform[0] > 0.5] + MODE_SPREAD * normal;
}

static double normal_density(double x, double mean, double spread) {
  return exp(-0.5 * rho_square((x - mean) / spread)) / (sqrt(2 * RHO_PI) * spread);
}

/* The density of the radius, over the mean area. */
static double spheres_at(rho_radii radii, const double x[3]) {
  const double r = sqrt(rho_dot(x, x)), start = EXPONENTIAL_START, mean = EXPONENTIAL_MEAN;
  if (radii == RHO_RADII_GAUSSIAN)
    return normal_density(r, GAUSSIAN_MEAN, GAUSSIAN_SPREAD) /
           (4 * RHO_PI * (rho_square(GAUSSIAN_MEAN) + rho_square(GAUSSIAN_SPREAD)));
  if (radii == RHO_RADII_EXPONENTIAL)
    return r < start ? 0
                     : exp((start - r) / mean) / mean /
                           (4 * RHO_PI * (rho_square(start + mean) + rho_square(mean)));
  return (normal_density(r, MODES[0], MODE_SPREAD) + normal_density(r, MODES[1], MODE_SPREAD)) /
         (4 * RHO_PI * (rho_square(MODES[0]) + rho_square(MODES[1]) + 2 * rho_square(MODE_SPREAD)));
}

static double tangle_at(const double x[3]) {
  double sum = 8;
  for (int axis = 0; axis < 3; axis++) {
    const double squared = rho_square(6.8 * (x[axis] / TANGLE_SIDE - 0.5));
    sum += squared * (squared - 5);
  }
  return 0.2 * sum;
}

/* Samples the tangle function if `radii` is NULL. */
static rho_status sample(rho_context *context, const rho_radii *radii, rho_grid grid,
                         rho_field *field) {
  grid.use_input_bounds = false;
  grid.projection = RHO_PROJECT_NONE;
  RHO_TRY(rho_check_volume_bounds(context, &grid));
  RHO_TRY(rho_field_describe(context, &grid, 1, field));
  for (int axis = 0; axis < 3; axis++) {
    field->origin[axis] = grid.bounds[2 * axis];
    field->spacing[axis] = (grid.bounds[2 * axis + 1] - grid.bounds[2 * axis]) /
                           (double)rho_max_index(grid.dimensions[axis] - 1, 1);
  }
  const rho_box own = rho_field_box(field);
  double *values;
  int64_t count = 0;
  RHO_NEW(context, values, (int64_t)rho_box_volume(&own));
  RHO_FOR_POINTS(point, own) {
    double x[3];
    for (int axis = 0; axis < 3; axis++)
      x[axis] = field->origin[axis] + (double)point[axis] * field->spacing[axis];
    values[count++] = radii ? spheres_at(*radii, x) : tangle_at(x);
    if (count % (1 << 16) == 0)
      RHO_TRY(rho_poll(context));
  }
  return rho_finish_values(context, values, count, 1, grid.precision, &field->values);
}

rho_status rho_spheres_density(rho_context *context, rho_radii radii, const rho_grid *grid,
                               rho_field *density) {
  rho_begin(context);
  if (rho_check_choice(context, "RadiusDistribution", (int)radii, RHO_RADII_BIMODAL) == RHO_OK)
    sample(context, &radii, *grid, density);
  return rho_end_with(context, density, sizeof *density);
}

rho_status rho_tangle_field(rho_context *context, int64_t resolution, rho_field *field) {
  rho_begin(context);
  sample(context, NULL,
         (rho_grid){.dimensions = {resolution, resolution, resolution},
                    .bounds = {0, TANGLE_SIDE, 0, TANGLE_SIDE, 0, TANGLE_SIDE}},
         field);
  return rho_end_with(context, field, sizeof *field);
}

int rho_tangle_group(int64_t member, int64_t member_count) {
  return (int)rho_clamp_index(10 * member / rho_max_index(member_count, 1), 0, 9);
}

double rho_tangle_isovalue(uint64_t seed, int64_t member, int64_t member_count) {
  return TANGLE_ISOVALUE + GROUP_MEANS[rho_tangle_group(member, member_count)] +
         TANGLE_SPREAD * rho_random_normal(seed, (uint64_t)member, 0);
}
