#include "ensembles/setup.h"

#include "base/call.h"
#include "base/tasks.h"
#include "ensembles/bandwidth/lscv.h"
#include "grid/grid.h"

#include <float.h>
#include <inttypes.h>

/* In sigmas. No tolerance lets the kernel reach farther than the second. */
static const double PADDING = 4, FARTHEST_REACH = 6;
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

/* A caller in C may have left any of them zeroed. */
static void warn_of_unused(rho_context *context, const rho_surface_options *options) {
  const rho_surface_options usual = rho_surface_defaults();
  bool has_matrix = false, has_box = false;
  for (int i = 0; i < 9; i++)
    has_matrix |= options->matrix[i] != usual.matrix[i] && options->matrix[i] != 0;
  for (int i = 0; i < 6; i++)
    has_box |= options->periodic.box[i] != usual.periodic.box[i] && options->periodic.box[i] != 0;
  const bool counts = options->method == RHO_INTERSECTION_COUNT;
  const char *counting =
      "Method is Intersection Count, which has no kernel but for the grid's margin";
  rho_warn_if_unused(context,
                     (counts || options->selection != RHO_MANUAL) &&
                         options->bandwidth != usual.bandwidth && options->bandwidth != 0,
                     "Bandwidth", counts ? counting : "BandwidthSelection is not Manual");
  rho_warn_if_unused(context, (counts || options->selection != RHO_MATRIX) && has_matrix,
                     "BandwidthMatrix", counts ? counting : "BandwidthSelection is not Matrix");
  rho_warn_if_unused(context, counts && options->selection != usual.selection, "BandwidthSelection",
                     counting);
  rho_warn_if_unused(context, counts && options->tolerance != usual.tolerance, "Tolerance",
                     counting);
  rho_warn_if_unused(context, options->method != RHO_SDE && options->weights != usual.weights,
                     "MemberWeights", "Method counts the members that meet each voxel");
  rho_warn_if_unused(context, has_box && !RHO_IS_PERIODIC(options->periodic), "PeriodicBox",
                     "Periodic is off");
}

static rho_status check_options(rho_context *context, const rho_surface_options *options) {
  RHO_TRY(rho_check_choice(context, "Method", (int)options->method, RHO_INTERSECTION_KDE));
  RHO_TRY(
      rho_check_choice(context, "BandwidthSelection", (int)options->selection, RHO_LSCV_PER_AXIS));
  RHO_TRY(rho_check_choice(context, "MemberWeights", (int)options->weights, RHO_EQUAL));
  if (!(options->tolerance >= 0 && options->tolerance < 1))
    return RHO_REFUSE(context, "Tolerance is %g; it must be at least 0 and below 1.",
                      options->tolerance);
  if (options->selection == RHO_MANUAL &&
      !(options->bandwidth > 1e-90 && options->bandwidth < 1e90))
    return RHO_REFUSE(context, "Bandwidth is %g; it must be positive and finite.",
                      options->bandwidth);
  return RHO_OK;
}

/* Gives the grid one point across flat curves, whatever it says of that axis. */
static rho_status fit_grid(rho_context *context, int flat_axis, rho_grid *grid) {
  for (int axis = 0; axis < 3; axis++)
    if (axis == flat_axis) {
      grid->dimensions[axis] = 1;
      grid->bounds[2 * axis] = 0;
      grid->bounds[2 * axis + 1] = 1;
    } else if (grid->projection != RHO_PROJECT_NONE || grid->dimensions[axis] < 2 ||
               grid->dimensions[axis] > MOST_DIMENSION) {
      return RHO_REFUSE(context,
                        "A surface density is a volume: each of Dimensions must be from 2 to %d, "
                        "unless the members are curves in a plane across that axis.",
                        MOST_DIMENSION);
    }
  return rho_check_volume_bounds(context, grid);
}

/* With the input's bounds, the spacing itself grows with sigma. */
static double half_spacing(const rho_grid *grid, const rho_triangles *triangles, int axis) {
  const double halves = 2 * (double)(grid->dimensions[axis] - 1);
  if (axis == triangles->flat_axis)
    return 0;
  if (!grid->use_input_bounds)
    return (grid->bounds[2 * axis + 1] - grid->bounds[2 * axis]) / halves;
  return triangles->period[axis] > 0
             ? triangles->period[axis] / (halves + 2)
             : rho_bounds_side(&triangles->bounds, axis) / rho_max(halves - 2 * PADDING, 1);
}

/* Sets the summary's covariance. Across flat curves it has the mean sigma of the other axes. */
static rho_status choose_kernel(rho_context *context, const rho_triangles *triangles,
                                const rho_grid *grid, const rho_surface_options *options,
                                rho_surface_result *result) {
  double least[3], sigmas[3] = {0}, *matrix = result->summary.matrix;
  for (int axis = 0; axis < 3; axis++) {
    least[axis] = half_spacing(grid, triangles, axis);
    sigmas[axis] = options->selection == RHO_MANUAL ? options->bandwidth : 0;
  }
  const bool is_searched =
      options->selection == RHO_LSCV || options->selection == RHO_LSCV_PER_AXIS;
  if (is_searched && triangles->area > 0) {
    rho_stage(context, 0.5);
    RHO_TRY(
        options->selection == RHO_LSCV
            ? rho_choose_bandwidth(context, triangles, least, sigmas, result)
            : rho_choose_bandwidths(context, triangles, options->weights, least, sigmas, result));
  }
  for (int i = 0; i < 9; i++)
    matrix[i] = options->selection == RHO_MATRIX ? options->matrix[i]
                : i % 4 == 0                     ? rho_square(sigmas[i / 4])
                                                 : 0;
  const int flat = triangles->flat_axis, a = (flat + 1) % 3, b = (flat + 2) % 3;
  for (int axis = 0; axis < 3 && flat >= 0; axis++)
    matrix[3 * flat + axis] = matrix[3 * axis + flat] =
        axis == flat
            ? sqrt(matrix[4 * a]) * sqrt(matrix[4 * b] - rho_square(matrix[3 * a + b]) /
                                                             rho_max(matrix[4 * a], DBL_MIN))
            : 0;
  result->summary.bandwidth = sigmas[0];
  return RHO_OK;
}

static void place_grid(const rho_grid *grid, const rho_periodicity *periodic,
                       const double covariance[9], rho_ensemble_setup *setup, rho_field *field) {
  const rho_bounds *bounds = &setup->triangles.bounds;
  for (int axis = 0; axis < 3; axis++) {
    const double sigma = sqrt(covariance[4 * axis]), *given = grid->bounds + 2 * axis,
                 period = setup->triangles.period[axis],
                 steps = (double)(grid->dimensions[axis] - 1);
    if (axis == setup->triangles.flat_axis) {
      field->origin[axis] = setup->triangles.area > 0 ? bounds->low[axis] : 0;
      field->spacing[axis] = sigma > 0 ? sigma : 1;
    } else if (!grid->use_input_bounds || period > 0) {
      field->origin[axis] = grid->use_input_bounds ? periodic->box[2 * axis] : given[0];
      field->spacing[axis] =
          grid->use_input_bounds ? period / (steps + 1) : (given[1] - given[0]) / steps;
      setup->offset[axis] = bounds->low[axis] - field->origin[axis];
    } else {
      setup->offset[axis] = PADDING * sigma;
      field->origin[axis] = bounds->low[axis] - PADDING * sigma;
      field->spacing[axis] = (rho_bounds_side(bounds, axis) + 2 * PADDING * sigma) / steps;
    }
    setup->lengths[axis] = steps * field->spacing[axis];
    setup->reach[axis] = rho_max(FARTHEST_REACH * sigma, field->spacing[axis]);
  }
}

static rho_box images_of(const rho_ensemble_setup *setup, const rho_triangle *triangle) {
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  rho_box images = {{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < 3; axis++) {
    const double period = setup->triangles.period[axis],
                 start = -setup->offset[axis] - setup->reach[axis],
                 end = start + setup->lengths[axis] + 2 * setup->reach[axis];
    if (period > 0) {
      images.low[axis] = rho_ceil_index((start - bounds.high[axis]) / period);
      images.high[axis] = rho_floor_index((end - bounds.low[axis]) / period) + 1;
    }
  }
  return images;
}

rho_status rho_repeat_triangles(const rho_ensemble_setup *setup, rho_triangle **triangles,
                                int64_t *count) {
  rho_context *context = setup->integrator->context;
  const double *period = setup->triangles.period;
  if (period[0] + period[1] + period[2] == 0)
    return RHO_OK;
  rho_triangle *given = *triangles, *end = given + *count;
  double total = 0;
  for (const rho_triangle *own = given; own < end; own++) {
    const rho_box images = images_of(setup, own);
    total += rho_box_volume(&images);
  }
  RHO_TRY(rho_require_memory(context, 2 * total * sizeof *given,
                             "PeriodicBox gives the members %.3g images of their cells, which",
                             total));
  RHO_NEW(context, *triangles, (int64_t)total);
  *count = 0;
  for (const rho_triangle *own = given; own < end; own++) {
    const rho_box images = images_of(setup, own);
    RHO_FOR_POINTS(image, images) {
      rho_triangle *moved = &(*triangles)[(*count)++];
      *moved = *own;
      for (int k = 0; k < 9; k++)
        moved->vertices[k / 3][k % 3] += (double)image[k % 3] * period[k % 3];
    }
  }
  rho_release(context, given);
  return RHO_OK;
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
                                   const rho_grid *given, const rho_surface_options *options,
                                   rho_surface_result *result, rho_ensemble_setup *setup) {
  *setup = (rho_ensemble_setup){0};
  rho_triangles *triangles = &setup->triangles;
  rho_surface_summary *summary = &result->summary;
  rho_grid grid = *given;
  RHO_TRY(check_options(context, options));
  warn_of_unused(context, options);
  RHO_TRY(rho_triangles_read(context, ensemble, given, options, triangles));
  RHO_TRY(fit_grid(context, triangles->flat_axis, &grid));
  RHO_TRY(rho_field_describe(context, &grid, options->method == RHO_INTERSECTION_KDE ? 2 : 1,
                             &result->field));
  RHO_TRY(rho_redistribute_by_place(context, triangles));
  *summary = (rho_surface_summary){0, triangles->area, triangles->skipped};
  RHO_TRY(choose_kernel(context, triangles, &grid, options, result));
  double factor[3][3] = {0};
  if (triangles->area > 0 || options->selection == RHO_MATRIX)
    RHO_TRY(factorise(context, summary->matrix, factor));
  if (options->selection == RHO_MATRIX || options->selection == RHO_LSCV_PER_AXIS)
    summary->bandwidth = cbrt(factor[0][0] * factor[1][1] * factor[2][2]);
  if (triangles->area > 0 || !grid.use_input_bounds)
    place_grid(&grid, &options->periodic, summary->matrix, setup, &result->field);
  if (triangles->area == 0)
    return RHO_OK;
  RHO_TRY(rho_integrator_open(context, (const double(*)[3])factor, &result->field,
                              options->tolerance, &setup->integrator));
  if (triangles->flat_axis >= 0) /* The kernel's peak across the plane becomes 1. */
    setup->integrator->scale *= sqrt(2 * RHO_PI) * result->field.spacing[triangles->flat_axis];
  if (options->method != RHO_INTERSECTION_COUNT)
    warn_if_unresolved(setup->integrator);
  return rho_repeat_triangles(setup, &triangles->items, &triangles->count);
}

rho_status rho_ensemble_flat_axis(rho_context *context, const rho_ensemble *ensemble,
                                  const rho_grid *grid, int *axis) {
  rho_triangles triangles = {0};
  rho_begin(context);
  rho_triangles_read(context, ensemble, grid, &(rho_surface_options){0}, &triangles);
  context->warnings[0] = '\0'; /* The estimate gives the same. */
  const rho_status status = rho_end(context);
  *axis = status == RHO_OK ? triangles.flat_axis : -1;
  return status;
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
