/* A halo's mean density over voxels: in closed form along the depth, and by Gauss's rule across it,
 * refined at the cusp and the rim. The cap, which removes 1e-12 of the mass, is left out. */
#include "base/call.h"
#include "base/memory.h"
#include "base/tasks.h"
#include "grid/grid.h"
#include "grid/placement.h"
#include "synthetic/nfw.h"

/* Halvings of a pixel at the cusp and the rim, and the steps of each angle for a component's mass.
 * Empirical: test_halo.py holds the result to an independent integration. */
enum { CUSP_LEVELS = 12, RIM_LEVELS = 2, DIRECTIONS = 256 };

/* A component in the working frame. */
typedef struct ellipsoid {
  double centre[3], scale, form[3][3]; /* the inside is x . form x <= 1 */
  double density;                      /* the factor of the profile */
} ellipsoid;

typedef struct averaging {
  rho_lattice lattice;
  rho_box own; /* in the working frame */
  int count;
  ellipsoid *parts;
  double *sums;
  int64_t strides[3];
} averaging;

/* The profile's integral along a line at distance `b` from the centre, from its nearest point. */
static double line_integral(double b, double z) {
  const double gap = 1e-4; /* at b = 1 the formula is 0 / 0 */
  if (fabs(b - 1) < 0.99 * gap)
    return ((1 + gap - b) * line_integral(1 - gap, z) + (b - 1 + gap) * line_integral(1 + gap, z)) /
           (2 * gap);
  const double r = sqrt(b * b + z * z), root = sqrt(fabs(1 - b * b));
  const double first = b < 1 ? copysign(log((b * b + r + root * fabs(z)) / (b * (1 + r))), z)
                             : 2 * atan(root / (1 + b) * z / (r + b));
  return (first / root - z / (1 + r)) / (1 - b * b);
}

/* The square of half the ellipsoid's chord at (x, y), negative outside, and the chord's middle. */
static double chord(const ellipsoid *part, double x, double y, double *middle) {
  const double(*form)[3] = part->form;
  *middle = -(form[0][2] * x + form[1][2] * y) / form[2][2];
  return *middle * *middle -
         (form[0][0] * x * x + 2 * form[0][1] * x * y + form[1][1] * y * y - 1) / form[2][2];
}

static void add_line(const averaging *job, const ellipsoid *part, double x, double y, double area,
                     double *column) {
  const rho_lattice *lattice = &job->lattice;
  double middle;
  const double half = sqrt(rho_max(chord(part, x, y, &middle), 0)),
               b = rho_max(hypot(x, y) / part->scale, 1e-12);
  const double thickness =
      lattice->spacing[2] * (lattice->collapsed[2] ? (double)lattice->size[2] : 1);
  const double bottom = lattice->origin[2] - 0.5 * lattice->spacing[2] - part->centre[2];
  const int64_t first =
      rho_max_index(job->own.low[2], rho_floor_index((middle - half - bottom) / thickness));
  const int64_t end =
      rho_min_index(job->own.high[2], rho_ceil_index((middle + half - bottom) / thickness));
  double below = 0;
  for (int64_t z = first; z <= end && first < end && half > 0; z++) {
    const double integral = line_integral(
        b, rho_clamp(bottom + (double)z * thickness, middle - half, middle + half) / part->scale);
    if (z > first)
      column[(z - 1 - job->own.low[2]) * job->strides[2]] +=
          area * part->density * part->scale * (integral - below);
    below = integral;
  }
}

static void add_rectangle(const averaging *job, const ellipsoid *part, double x, double y,
                          int level, double *column) {
  const double width = ldexp(job->lattice.spacing[0], -level),
               height = ldexp(job->lattice.spacing[1], -level);
  int corners_inside = 0;
  double middle;
  for (int i = 0; i < 4; i++)
    corners_inside +=
        chord(part, x + (i & 1 ? width : -width), y + (i & 2 ? height : -height), &middle) > 0;
  const bool refine =
      (level < CUSP_LEVELS && x * x + y * y < 2 * (width * width + height * height)) ||
      (level < RIM_LEVELS && corners_inside % 4 != 0);
  for (int i = 0; i < 4 && (refine || corners_inside > 0); i++) {
    const double step = refine ? 0.25 : 0.5 / sqrt(3),
                 at[2] = {x + (i & 1 ? step : -step) * width, y + (i & 2 ? step : -step) * height};
    if (refine)
      add_rectangle(job, part, at[0], at[1], level + 1, column);
    else
      add_line(job, part, at[0], at[1], width * height / 4, column);
  }
}

static rho_status average_row(void *data, int64_t task, int thread) {
  (void)thread;
  const averaging *job = data;
  const rho_lattice *lattice = &job->lattice;
  rho_box pixels = {{job->own.low[0], job->own.low[1] + task, 0},
                    {job->own.high[0], job->own.low[1] + task + 1, job->count}};
  for (int axis = 0; axis < 2; axis++)
    pixels.high[axis] = lattice->collapsed[axis] ? lattice->size[axis] : pixels.high[axis];
  RHO_FOR_POINTS(at, pixels) {
    const ellipsoid *part = &job->parts[at[2]];
    double *column =
        job->sums + task * job->strides[1] + (lattice->collapsed[0] ? 0 : at[0] - job->own.low[0]);
    add_rectangle(
        job, part, lattice->origin[0] + (double)at[0] * lattice->spacing[0] - part->centre[0],
        lattice->origin[1] + (double)at[1] * lattice->spacing[1] - part->centre[1], 0, column);
  }
  return RHO_OK;
}

/* The integral of the bare profile over a component, from its reach in each direction. */
static double profile_mass(const rho_halo_component *part) {
  double sum = 0;
  for (int i = 0; i < DIRECTIONS; i++) {
    const double turn = 0.5 * RHO_PI * (i + 0.5) / DIRECTIONS;
    const double across =
        rho_square(cos(turn) / part->cut[0]) + rho_square(sin(turn) / part->cut[1]);
    for (int j = 0; j < DIRECTIONS; j++) {
      const double cosine = (j + 0.5) / DIRECTIONS;
      sum += rho_halo_mass_within(1 / (part->scale * sqrt((1 - cosine * cosine) * across +
                                                          rho_square(cosine / part->cut[2]))));
    }
  }
  return 4 * RHO_PI * pow(part->scale, 3) * sum / (DIRECTIONS * DIRECTIONS);
}

static ellipsoid turn_component(const rho_halo_component *given, const rho_lattice *lattice,
                                double mass, rho_bounds *bounds) {
  ellipsoid part = {.scale = given->scale, .density = given->mass / mass / profile_mass(given)};
  for (int row = 0; row < 3; row++) {
    double reach = 0;
    part.centre[row] = rho_dot(lattice->frame[row], given->centre);
    for (int axis = 0; axis < 3; axis++) {
      reach += rho_square(lattice->frame[row][axis] * given->cut[axis]);
      for (int column = 0; column < 3; column++)
        part.form[row][column] +=
            lattice->frame[row][axis] * lattice->frame[column][axis] / rho_square(given->cut[axis]);
    }
    bounds->low[row] = rho_min(bounds->low[row], part.centre[row] - sqrt(reach));
    bounds->high[row] = rho_max(bounds->high[row], part.centre[row] + sqrt(reach));
  }
  return part;
}

static rho_status average(rho_context *context, const rho_halo *halo, const rho_grid *grid,
                          rho_field *density) {
  double mass;
  averaging job = {.count = halo->count};
  rho_data_extent extent = {.bounds = rho_no_bounds()};
  RHO_TRY(rho_halo_check(context, halo, &mass));
  RHO_TRY(rho_field_describe(context, grid, 1, density));
  rho_lattice_orient(grid, (bool[3]){0}, &job.lattice);
  RHO_NEW(context, job.parts, halo->count);
  for (int i = 0; i < halo->count; i++)
    job.parts[i] = turn_component(&halo->components[i], &job.lattice, mass, &extent.bounds);
  RHO_TRY(rho_lattice_place(context, grid, &extent, &job.lattice, density));
  job.own = rho_lattice_own_box(&job.lattice, density);
  job.strides[1] = rho_box_size(&job.own, 0);
  job.strides[2] = job.strides[1] * rho_box_size(&job.own, 1);
  const int64_t count = (int64_t)rho_box_volume(&job.own);
  RHO_NEW(context, job.sums, count);
  rho_stage(context, 1);
  RHO_TRY(rho_run_tasks(context, count > 0 ? rho_box_size(&job.own, 1) : 0, average_row, &job));
  return rho_finish_values(context, job.sums, count, 1 / rho_lattice_measure(&job.lattice),
                           grid->precision, &density->values);
}

rho_status rho_halo_density(rho_context *context, const rho_halo *halo, const rho_grid *grid,
                            rho_field *density) {
  rho_begin(context);
  average(context, halo, grid, density);
  return rho_end_with(context, density, sizeof *density);
}
