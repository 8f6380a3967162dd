#include "ensembles/setup.h"

#include "grid/grid.h"
#include "settings/settings.h"

/* In sigmas. No tolerance lets the kernel reach farther. */
static const double FARTHEST_REACH = 6;

/* A caller in C may have left any of them zeroed. */
static void warn_of_unused(rho_context *context, const rho_surface_options *options) {
  const rho_surface_options usual = rho_surface_defaults();
  bool has_matrix = false;
  for (int i = 0; i < 9; i++)
    has_matrix |= options->matrix[i] != usual.matrix[i] && options->matrix[i] != 0;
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
  rho_warn_of_unused_box(context, &options->periodic);
}

static rho_status check_options(rho_context *context, const rho_surface_options *options) {
  RHO_TRY(rho_check_choice(context, "Method", (int)options->method, RHO_INTERSECTION_KDE));
  RHO_TRY(
      rho_check_choice(context, "BandwidthSelection", (int)options->selection, RHO_AUTO_BANDWIDTH));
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

static rho_status take_settings(rho_context *context, const rho_settings *settings,
                                const rho_surface_options *options, rho_kernel_choice *choice) {
  if (!settings)
    return RHO_OK;
  RHO_TRY(rho_check_settings(context, settings));
  choice->scales_axes = rho_whole_setting(settings, RHO_SETTING_SCALE_AXES) != 0;
  const bool is_given = options->selection == RHO_MANUAL || options->selection == RHO_MATRIX;
  rho_warn_if_unused(context, choice->scales_axes && is_given && !choice->needs_spread, "ScaleAxes",
                     "the bandwidth is given");
  rho_warn_if_unused(context, choice->scales_axes && options->selection == RHO_LSCV_PER_AXIS,
                     "ScaleAxes", "LSCV Per Axis always scales them");
  return RHO_OK;
}

rho_status rho_ensemble_setup_open(rho_context *context, const rho_ensemble *ensemble,
                                   const rho_grid *grid, const rho_surface_options *options,
                                   const rho_settings *settings, bool needs_spread,
                                   rho_surface_result *result, rho_ensemble_setup *setup) {
  *setup = (rho_ensemble_setup){.grid = *grid, .kernel.needs_spread = needs_spread};
  rho_triangles *triangles = &setup->placed.triangles;
  RHO_TRY(check_options(context, options));
  warn_of_unused(context, options);
  RHO_TRY(take_settings(context, settings, options, &setup->kernel));
  RHO_TRY(rho_triangles_read(context, ensemble, grid, options, false, triangles));
  RHO_TRY(rho_fit_ensemble_grid(context, triangles->flat_axis, &setup->grid));
  RHO_TRY(rho_field_describe(context, &setup->grid, options->method == RHO_INTERSECTION_KDE ? 2 : 1,
                             &result->field));
  RHO_TRY(rho_redistribute_by_place(context, triangles));
  result->summary = (rho_surface_summary){0, triangles->area, triangles->skipped};
  return rho_choose_kernel(context, triangles, &setup->grid, options, &setup->kernel, result);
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

rho_status rho_ensemble_setup_place(rho_context *context, const rho_surface_options *options,
                                    rho_surface_result *result, rho_ensemble_setup *setup) {
  rho_triangles *triangles = &setup->placed.triangles;
  const double *matrix = result->summary.matrix,
               sigmas[3] = {sqrt(matrix[0]), sqrt(matrix[4]), sqrt(matrix[8])};
  if (triangles->area > 0 || !setup->grid.use_input_bounds)
    rho_place_members(&setup->grid, &options->periodic, sigmas, RHO_KERNEL_MARGIN, FARTHEST_REACH,
                      &setup->placed, &result->field);
  if (triangles->area == 0)
    return RHO_OK;
  double factor[3][3] = {0};
  RHO_TRY(rho_factorise_kernel(context, matrix, factor));
  RHO_TRY(rho_integrator_open(context, (const double(*)[3])factor, &result->field,
                              options->tolerance, &setup->integrator));
  if (triangles->flat_axis >= 0) /* The kernel's peak across the plane becomes 1. */
    setup->integrator->scale *= sqrt(2 * RHO_PI) * result->field.spacing[triangles->flat_axis];
  if (options->method != RHO_INTERSECTION_COUNT)
    warn_if_unresolved(setup->integrator);
  return rho_repeat_triangles(context, &setup->placed, &triangles->items, &triangles->count);
}
