#include "ensembles/setup.h"

#include "base/tasks.h"
#include "ensembles/bandwidth/lscv.h"
#include "grid/grid.h"

#include <inttypes.h>

static const double PADDING = 4; /* sigmas */
enum { MOST_DIMENSION = 1 << 20 };

/* Finds the upper triangular U of matrix = U U^T. */
static rho_status factorise(rho_context *context, const double matrix[9], double factor[3][3]) {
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

static rho_status check_options(rho_context *context, const rho_grid *grid,
                                const rho_surface_options *options) {
  RHO_TRY(rho_check_choice(context, "Method", (int)options->method, RHO_INTERSECTION_KDE));
  RHO_TRY(rho_check_choice(context, "BandwidthSelection", (int)options->selection, RHO_MATRIX));
  RHO_TRY(rho_check_choice(context, "MemberWeights", (int)options->weights, RHO_EQUAL));
  if (!(options->tolerance >= 0 && options->tolerance < 1))
    return RHO_REFUSE(context, "Tolerance is %g; it must be at least 0 and below 1.",
                      options->tolerance);
  if (options->selection == RHO_MANUAL &&
      !(options->bandwidth > 1e-90 && options->bandwidth < 1e90))
    return RHO_REFUSE(context, "Bandwidth is %g; it must be positive and finite.",
                      options->bandwidth);
  for (int axis = 0; axis < 3; axis++)
    if (grid->projection != RHO_PROJECT_NONE || grid->dimensions[axis] < 2 ||
        grid->dimensions[axis] > MOST_DIMENSION)
      return RHO_REFUSE(context,
                        "A surface density is a volume: each of Dimensions must be from 2 to %d.",
                        MOST_DIMENSION);
  return rho_check_volume_bounds(context, grid);
}

/* With the input's bounds, the spacing itself grows with sigma. */
static double half_spacing(const rho_grid *grid, const rho_bounds *bounds) {
  double half = 0;
  for (int axis = 0; axis < 3; axis++) {
    const double halves = 2 * (double)(grid->dimensions[axis] - 1);
    half = rho_max(grid->use_input_bounds
                       ? rho_bounds_side(bounds, axis) / rho_max(halves - 2 * PADDING, 1)
                       : (grid->bounds[2 * axis + 1] - grid->bounds[2 * axis]) / halves,
                   half);
  }
  return half;
}

static void place_grid(const rho_grid *grid, const double factor[3][3], rho_ensemble_setup *setup,
                       rho_field *field) {
  const rho_bounds *bounds = &setup->triangles.bounds;
  for (int axis = 0; axis < 3; axis++) {
    const double padding = PADDING * sqrt(rho_dot(factor[axis], factor[axis])),
                 *given = grid->bounds + 2 * axis;
    setup->offset[axis] = grid->use_input_bounds ? padding : bounds->low[axis] - given[0];
    field->origin[axis] = grid->use_input_bounds ? bounds->low[axis] - padding : given[0];
    field->spacing[axis] = (grid->use_input_bounds ? rho_bounds_side(bounds, axis) + 2 * padding
                                                   : given[1] - given[0]) /
                           (double)(grid->dimensions[axis] - 1);
  }
}

static void warn_if_unresolved(const rho_integrator *integrator) {
  double needed[3];
  bool is_resolved = true;
  for (int axis = 0; axis < 3; axis++) {
    double step[3] = {integrator->steps[0][axis], integrator->steps[1][axis],
                      integrator->steps[2][axis]};
    const double given = (double)integrator->grid.high[axis];
    needed[axis] = rho_max(1 + ceil((given - 1) * rho_normalize(step) / 2 - 1e-6), given);
    is_resolved &= needed[axis] == given;
  }
  if (!is_resolved)
    rho_warn(integrator->context,
             "The bandwidth is under half a grid spacing, so the grid may miss surfaces. "
             "Dimensions of %.0f x %.0f x %.0f would resolve it.",
             needed[0], needed[1], needed[2]);
}

rho_status rho_ensemble_setup_open(rho_context *context, const rho_ensemble *ensemble,
                                   const rho_grid *grid, const rho_surface_options *options,
                                   rho_surface_result *result, rho_ensemble_setup *setup) {
  *setup = (rho_ensemble_setup){0};
  rho_triangles *triangles = &setup->triangles;
  double factor[3][3] = {0};
  RHO_TRY(check_options(context, grid, options));
  if (options->selection == RHO_MATRIX)
    RHO_TRY(factorise(context, options->matrix, factor));
  RHO_TRY(rho_field_describe(context, grid, options->method == RHO_INTERSECTION_KDE ? 2 : 1,
                             &result->field));
  RHO_TRY(rho_triangles_read(context, ensemble, options->weights, triangles));
  RHO_TRY(rho_redistribute_by_place(context, triangles));
  result->summary = (rho_surface_summary){options->selection == RHO_MANUAL ? options->bandwidth : 0,
                                          triangles->area, triangles->skipped};
  if (options->selection == RHO_LSCV && triangles->area > 0) {
    rho_stage(context, 0.5);
    RHO_TRY(
        rho_choose_bandwidth(context, triangles, half_spacing(grid, &triangles->bounds), result));
  }
  for (int axis = 0; axis < 3 && options->selection != RHO_MATRIX; axis++)
    factor[axis][axis] = result->summary.bandwidth;
  if (options->selection == RHO_MATRIX)
    result->summary.bandwidth = cbrt(factor[0][0] * factor[1][1] * factor[2][2]);
  if (triangles->area > 0 || !grid->use_input_bounds)
    place_grid(grid, (const double(*)[3])factor, setup, &result->field);
  if (triangles->area == 0)
    return RHO_OK;
  RHO_TRY(rho_integrator_open(context, (const double(*)[3])factor, &result->field,
                              options->tolerance, &setup->integrator));
  if (options->method != RHO_INTERSECTION_COUNT)
    warn_if_unresolved(setup->integrator);
  return RHO_OK;
}

rho_status rho_volume_accumulator_open(rho_context *context, const rho_field *field,
                                       const rho_box *own, rho_accumulator *accumulator) {
  return rho_accumulator_open(context, field->dimensions, (bool[3]){0}, own, 1, accumulator);
}

rho_status rho_volume_accumulator_finish(rho_accumulator *accumulator, double scale,
                                         rho_field *field) {
  double total;
  RHO_TRY(rho_accumulator_close(accumulator, &total));
  return rho_finish_values(accumulator->context, accumulator->sums[0],
                           (int64_t)rho_box_volume(&accumulator->own), scale, field->type,
                           &field->values);
}
