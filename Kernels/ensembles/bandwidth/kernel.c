#include "ensembles/bandwidth/kernel.h"

#include "base/memory.h"
#include "base/tasks.h"
#include "ensembles/bandwidth/lscv.h"
#include "ensembles/bandwidth/spread.h"

#include <float.h>

/* On a fine grid LSCV finds a minimum even for members that coincide somewhere, and each then stays
 * a line by itself. Tracks give sigmas from 1/400 to 1/30 of their spread, and shells over 1/20. */
static const double LEAST_OF_SPREAD = 1.0 / 30;

rho_status rho_factorise_kernel(rho_context *context, const double matrix[9], double factor[3][3]) {
  for (int column = 2; column >= 0; column--)
    for (int row = column; row >= 0; row--) {
      double rest = matrix[3 * row + column];
      if (fabs(rest - matrix[3 * column + row]) >
          1e-9 * sqrt(fabs(matrix[4 * row] * matrix[4 * column])))
        return RHO_REFUSE(context, "BandwidthMatrix is not symmetric.");
      for (int k = column + 1; k < 3; k++)
        rest -= factor[row][k] * factor[column][k];
      if (!isfinite(rest) || (row == column && !(rest > 1e-14 * fabs(matrix[4 * row]))))
        return RHO_REFUSE(context, "BandwidthMatrix is not finite and positive definite.");
      factor[row][column] = row == column ? sqrt(rest) : rest / factor[column][column];
    }
  return RHO_OK;
}

/* With the input's bounds, the spacing itself grows with sigma. */
static double half_spacing(const rho_grid *grid, const rho_triangles *triangles, int axis) {
  const double halves = 2 * (double)(grid->dimensions[axis] - 1);
  if (axis == triangles->flat_axis)
    return 0;
  if (!grid->use_input_bounds)
    return (grid->bounds[2 * axis + 1] - grid->bounds[2 * axis]) / halves;
  return triangles->period[axis] > 0 ? triangles->period[axis] / (halves + 2)
                                     : rho_bounds_side(&triangles->bounds, axis) /
                                           rho_max(halves - 2 * RHO_KERNEL_MARGIN, 1);
}

/* Across flat curves a kernel has the mean sigma of the other axes. */
static void flatten(int flat, double matrix[9]) {
  const int a = (flat + 1) % 3, b = (flat + 2) % 3;
  for (int axis = 0; axis < 3 && flat >= 0; axis++)
    matrix[3 * flat + axis] = matrix[3 * axis + flat] =
        axis == flat
            ? sqrt(matrix[4 * a]) * sqrt(matrix[4 * b] - rho_square(matrix[3 * a + b]) /
                                                             rho_max(matrix[4 * a], DBL_MIN))
            : 0;
}

static void set_diagonal(const double sigmas[3], int flat, double matrix[9]) {
  for (int i = 0; i < 9; i++)
    matrix[i] = i % 4 == 0 ? rho_square(sigmas[i / 4]) : 0;
  flatten(flat, matrix);
}

/* `units` are each axis' length of a spread of 1. Across a plane that is the mean of the others. */
static rho_status find_spread(rho_context *context, const rho_triangles *triangles,
                              rho_spread *spread, double units[3]) {
  rho_triangles in_cube;
  if (spread->is_scaled) {
    RHO_TRY(rho_triangles_in_cube(context, triangles, RHO_EQUAL, units, &in_cube));
    double product = 1, axes = 0;
    for (int axis = 0; axis < 3; axis++) {
      product *= units[axis] > 0 ? units[axis] : 1;
      axes += units[axis] > 0;
    }
    for (int axis = 0; axis < 3; axis++)
      units[axis] = units[axis] > 0 ? units[axis] : pow(product, 1 / axes);
  }
  if (triangles->filled_members > 1)
    RHO_TRY(
        rho_measure_spread(context, spread->is_scaled ? &in_cube : triangles, &spread->distance));
  rho_release(context, spread->is_scaled ? in_cube.items : NULL);
  return RHO_OK;
}

/* Sets the sigmas to `factor` times the spread. Returns whether any had to be raised. */
static bool widths_of(const rho_spread *spread, const double units[3], double factor,
                      const double least[3], double sigmas[3]) {
  const double width = isnan(spread->distance) ? 0 : factor * spread->distance,
               most = rho_max(least[0], rho_max(least[1], least[2]));
  bool is_raised = false;
  for (int axis = 0; axis < 3; axis++) {
    const double floor = spread->is_scaled && (least[axis] > 0 || width > 0) ? least[axis] : most;
    is_raised |= width * units[axis] < floor;
    sigmas[axis] = rho_max(width * units[axis], floor);
  }
  return is_raised;
}

static rho_status choose_from_members(rho_context *context, const rho_triangles *triangles,
                                      const rho_surface_options *options,
                                      rho_bandwidth_choice *found, rho_kernel_choice *choice,
                                      rho_surface_result *result) {
  const rho_bandwidth_selection selection = options->selection;
  const bool is_given = selection == RHO_MANUAL || selection == RHO_MATRIX;
  rho_spread *spread = &choice->spread;
  if (!is_given && selection != RHO_SPREAD) {
    rho_stage(context, 0.45);
    RHO_TRY(spread->is_scaled
                ? rho_choose_bandwidths(context, triangles, options->weights, found, result)
                : rho_choose_bandwidth(context, triangles, found, result));
  }
  if (is_given && !choice->needs_spread)
    return RHO_OK;
  double units[3] = {1, 1, 1}, wide[3];
  rho_stage(context, 0.5);
  RHO_TRY(find_spread(context, triangles, spread, units));
  widths_of(spread, units, 1, found->least, wide);
  set_diagonal(wide, triangles->flat_axis, choice->spread_matrix);
  choice->has_no_minimum = found->is_at_end || selection == RHO_SPREAD;
  for (int axis = 0; axis < 3 && !is_given; axis++)
    choice->has_no_minimum |=
        axis != triangles->flat_axis &&
        found->sigmas[axis] < LEAST_OF_SPREAD * spread->distance * units[axis];
  spread->is_bandwidths = choice->has_no_minimum && !found->warns_of_ends;
  if (!spread->is_bandwidths)
    return RHO_OK;
  const bool is_raised = widths_of(spread, units, pow((double)triangles->filled_members, -0.2),
                                   found->least, found->sigmas);
  if (is_raised && (selection == RHO_SPREAD || !(spread->distance > 0)))
    rho_warn(context, "The bandwidth is raised to half a grid spacing, since %s.",
             isnan(spread->distance) ? "one member has no spread"
             : spread->distance == 0 ? "the members are all the same"
                                     : "Dimensions are too coarse for the members' spread");
  return RHO_OK;
}

rho_status rho_choose_kernel(rho_context *context, const rho_triangles *triangles,
                             const rho_grid *grid, const rho_surface_options *options,
                             rho_kernel_choice *choice, rho_surface_result *result) {
  const rho_bandwidth_selection selection = options->selection;
  rho_surface_summary *summary = &result->summary;
  rho_bandwidth_choice found = {.warns_of_ends =
                                    selection != RHO_SPREAD && selection != RHO_AUTO_BANDWIDTH};
  choice->spread = (rho_spread){NAN, choice->scales_axes || selection == RHO_LSCV_PER_AXIS};
  for (int axis = 0; axis < 3; axis++) {
    found.least[axis] = half_spacing(grid, triangles, axis);
    found.sigmas[axis] = selection == RHO_MANUAL ? options->bandwidth : 0;
  }
  if (triangles->area > 0)
    RHO_TRY(choose_from_members(context, triangles, options, &found, choice, result));
  set_diagonal(found.sigmas, triangles->flat_axis, summary->matrix);
  summary->bandwidth = found.sigmas[0];
  if (selection == RHO_MATRIX) {
    memcpy(summary->matrix, options->matrix, sizeof summary->matrix);
    flatten(triangles->flat_axis, summary->matrix);
  }
  if (selection == RHO_MATRIX ||
      (choice->spread.is_scaled && selection != RHO_MANUAL && triangles->area > 0)) {
    double factor[3][3] = {0};
    RHO_TRY(rho_factorise_kernel(context, summary->matrix, factor));
    summary->bandwidth = cbrt(factor[0][0] * factor[1][1] * factor[2][2]);
  }
  return RHO_OK;
}
