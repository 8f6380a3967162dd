#include "grid/grid.h"

#include "base/memory.h"
#include "geometry/periodic_cell.h"
#include "parallel/communication.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

/* Of the angle between `up` and the normal: below this, rounding would bend the frame. */
static const double LEAST_SINE = 1e-6;

rho_grid rho_grid_defaults(void) {
  return (rho_grid){.dimensions = {128, 128, 128},
                    .use_input_bounds = true,
                    .bounds = {0, 1, 0, 1, 0, 1},
                    .normal = {0, 0, 1},
                    .depth_sampling = RHO_DEPTH_AUTO};
}

int rho_projected_axis(const rho_grid *grid) {
  return grid->projection == RHO_PROJECT_CUSTOM ? 2 : (int)grid->projection - RHO_PROJECT_X;
}

int rho_sliced_axis(const rho_grid *grid) {
  int axis = grid->use_input_bounds ? -1 : 2;
  while (axis >= 0 && grid->bounds[2 * axis] != grid->bounds[2 * axis + 1])
    axis--;
  return axis;
}

void rho_grid_field_dimensions(const rho_grid *grid, int64_t dimensions[3]) {
  for (int axis = 0; axis < 3; axis++)
    dimensions[axis] = axis == rho_projected_axis(grid) || axis == rho_sliced_axis(grid)
                           ? 1
                           : grid->dimensions[axis];
}

bool rho_custom_frame(const rho_grid *grid, double frame[3][3]) {
  memcpy(frame[2], grid->normal, sizeof grid->normal);
  memcpy(frame[1], grid->up, sizeof grid->up);
  rho_normalize(frame[2]);
  if (rho_normalize(frame[1]) == 0) {
    rho_complete_frame(frame);
    return true;
  }
  rho_cross(frame[1], frame[2], frame[0]);
  const double sine = rho_normalize(frame[0]);
  rho_cross(frame[2], frame[0], frame[1]);
  return sine > LEAST_SINE;
}

void rho_spanned_directions(const rho_field *field, double directions[3][3]) {
  for (int i = 0; i < 9; i++)
    directions[i % 3][i / 3] = field->direction[i];
  for (int axis = 0; axis < 3; axis++)
    if (field->dimensions[axis] == 1) {
      rho_cross(directions[(axis + 1) % 3], directions[(axis + 2) % 3], directions[axis]);
      rho_normalize(directions[axis]);
    }
}

double rho_skew_measure(const rho_field *field) {
  double directions[3][3];
  rho_spanned_directions(field, directions);
  const double measure = fabs(rho_determinant(directions));
  return measure > 0 && measure < 1 - 1e-12 ? measure : 1;
}

bool rho_field_is_skewed(const rho_field *field) {
  return rho_skew_measure(field) < 1;
}

rho_box rho_field_box(const rho_field *field) {
  const int64_t *extent = field->extent;
  return (rho_box){{extent[0], extent[2], extent[4]},
                   {extent[1] + 1, extent[3] + 1, extent[5] + 1}};
}

int64_t rho_field_count(const rho_field *field) {
  const rho_box box = rho_field_box(field);
  return field->values ? (int64_t)rho_box_volume(&box) : 0;
}

void rho_field_free(rho_field *field) {
  rho_free(field->values);
  *field = (rho_field){0};
}

static rho_status check_custom_frame(rho_context *context, const rho_grid *grid) {
  double normal[3] = {grid->normal[0], grid->normal[1], grid->normal[2]}, frame[3][3];
  const double length = rho_normalize(normal);
  if (!(length > 0 && isfinite(length)))
    return RHO_REFUSE(context, "ProjectionNormal is zero or not finite, so it gives no direction.");
  if (!rho_custom_frame(grid, frame))
    return RHO_REFUSE(context, "ProjectionUp is not finite or lies along ProjectionNormal, so it "
                               "gives the image no upward direction.");
  return RHO_OK;
}

rho_status rho_check_volume_bounds(rho_context *context, const rho_grid *grid) {
  for (int axis = 0; axis < 3 && !grid->use_input_bounds; axis++)
    RHO_TRY(rho_check_bounds(context, "Bounds", grid->bounds, axis));
  return RHO_OK;
}

void rho_warn_of_unused_bounds(rho_context *context, bool use_input_bounds,
                               const double bounds[6]) {
  /* A caller may have left them zeroed. */
  bool is_default = true, is_zero = true;
  for (int i = 0; i < 6; i++) {
    is_default &= bounds[i] == i % 2;
    is_zero &= bounds[i] == 0;
  }
  rho_warn_if_unused(context, use_input_bounds && !is_default && !is_zero, "Bounds",
                     "UseInputBounds is on");
}

void rho_warn_of_unused_box(rho_context *context, const rho_periodicity *periodic) {
  bool has_box = false;
  for (int i = 0; i < 6; i++)
    has_box |= periodic->box[i] != i % 2 && periodic->box[i] != 0;
  rho_warn_if_unused(context, has_box && !RHO_IS_PERIODIC(*periodic), "PeriodicBox",
                     "Periodic is off");
}

static void warn_of_unused(rho_context *context, const rho_grid *grid) {
  rho_warn_of_unused_bounds(context, grid->use_input_bounds, grid->bounds);
  rho_warn_if_unused(context, grid->use_input_bounds && rho_dot(grid->center, grid->center) > 0,
                     "ProjectionCenter",
                     "it is where Bounds are measured from, and UseInputBounds is on");
  const bool is_custom = grid->projection == RHO_PROJECT_CUSTOM;
  rho_warn_if_unused(context, !is_custom && (grid->normal[0] != 0 || grid->normal[1] != 0),
                     "ProjectionNormal", "Projection is not Custom");
  rho_warn_if_unused(context, !is_custom && rho_dot(grid->up, grid->up) > 0, "ProjectionUp",
                     "Projection is not Custom");
}

static rho_status check_grid(rho_context *context, const rho_grid *grid) {
  RHO_TRY(rho_check_choice(context, "Projection", (int)grid->projection, RHO_PROJECT_CUSTOM));
  RHO_TRY(rho_check_choice(context, "DepthSampling", (int)grid->depth_sampling, RHO_DEPTH_AUTO));
  RHO_TRY(rho_check_choice(context, "OutputPrecision", (int)grid->precision, RHO_FLOAT));
  for (int axis = 0; axis < 3; axis++) {
    if (grid->dimensions[axis] < 1 || grid->dimensions[axis] > INT32_MAX)
      return RHO_REFUSE(
          context, "Dimensions has %" PRId64 " points on axis %d; each must be from 1 to 2^31 - 1.",
          grid->dimensions[axis], axis + 1);
    const bool is_slice = axis == rho_sliced_axis(grid) && isfinite(grid->bounds[2 * axis]);
    if (!grid->use_input_bounds && !is_slice)
      RHO_TRY(rho_check_bounds(context, "Bounds", grid->bounds, axis));
  }
  if (!isfinite(rho_dot(grid->center, grid->center)))
    return RHO_REFUSE(context, "ProjectionCenter is not finite.");
  warn_of_unused(context, grid);
  return grid->projection == RHO_PROJECT_CUSTOM ? check_custom_frame(context, grid) : RHO_OK;
}

rho_status rho_field_describe(rho_context *context, const rho_grid *grid, int arrays,
                              rho_field *field) {
  RHO_TRY(check_grid(context, grid));
  *field = (rho_field){
      .spacing = {1, 1, 1}, .direction = {1, 0, 0, 0, 1, 0, 0, 0, 1}, .type = grid->precision};
  rho_grid_field_dimensions(grid, field->dimensions);
  for (int axis = 0; axis < 3; axis++) {
    field->extent[2 * axis] = grid->use_extent ? grid->extent[2 * axis] : 0;
    field->extent[2 * axis + 1] =
        grid->use_extent ? grid->extent[2 * axis + 1] : field->dimensions[axis] - 1;
  }
  const int64_t *size = field->dimensions;
  const rho_box own = rho_field_box(field), whole = {{0}, {size[0], size[1], size[2]}};
  if (!rho_box_is_empty(&own) && !rho_box_holds(&whole, &own))
    return RHO_REFUSE(context, "The extent that this rank asks for reaches outside Dimensions.");
  const double bytes_each =
      arrays * (double)(sizeof(double) + (grid->precision == RHO_FLOAT ? sizeof(float) : 0));
  return rho_require_memory(context, rho_box_volume(&own) * bytes_each,
                            "Dimensions of %" PRId64 " x %" PRId64 " x %" PRId64, size[0], size[1],
                            size[2]);
}

rho_status rho_choose_extent(rho_context *context, const int64_t *extent, double bytes_each,
                             rho_field *field) {
  const rho_box whole = rho_field_box(field);
  if (extent)
    memcpy(field->extent, extent, sizeof field->extent);
  const rho_box own = rho_field_box(field);
  if (!rho_box_is_empty(&own) && !rho_box_holds(&whole, &own))
    return RHO_REFUSE(context,
                      "The extent that this rank asks for reaches outside the input's grid.");
  return rho_require_memory(context, rho_box_volume(&own) * bytes_each,
                            "The results at %.0f points", rho_box_volume(&own));
}

rho_status rho_finish_values(rho_context *context, double *sums, int64_t count, double scale,
                             rho_type type, void **values) {
  if (type == RHO_DOUBLE) {
    if (scale != 1) {
#pragma omp parallel for simd num_threads(context->threads)
      for (int64_t i = 0; i < count; i++)
        sums[i] *= scale;
    }
    *values = rho_keep(sums);
    return RHO_OK;
  }
  float *narrow;
  RHO_NEW(context, narrow, count);
  double largest = 0;
#pragma omp parallel for num_threads(context->threads) reduction(max : largest)
  for (int64_t i = 0; i < count; i++) {
    const double value = sums[i] * scale;
    largest = isfinite(value) ? rho_max(fabs(value), largest) : largest;
    narrow[i] = (float)value;
  }
  rho_release(context, sums);
  RHO_TRY(rho_reduce(context, RHO_MAX, &largest, 1));
  if (largest > FLT_MAX || (largest > 0 && largest < FLT_MIN))
    return RHO_REFUSE(
        context, "The values reach %g, which a float cannot hold; set OutputPrecision to Double.",
        largest);
  *values = rho_keep(narrow);
  return RHO_OK;
}
