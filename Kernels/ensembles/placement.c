#include "ensembles/placement.h"

#include "base/call.h"
#include "grid/grid.h"

enum { MOST_DIMENSION = 1 << 20 };

rho_status rho_fit_ensemble_grid(rho_context *context, int flat_axis, rho_grid *grid) {
  for (int axis = 0; axis < 3; axis++)
    if (axis == flat_axis) {
      grid->dimensions[axis] = 1;
      grid->bounds[2 * axis] = 0;
      grid->bounds[2 * axis + 1] = 1;
    } else if (grid->projection != RHO_PROJECT_NONE || grid->dimensions[axis] < 2 ||
               grid->dimensions[axis] > MOST_DIMENSION) {
      return RHO_REFUSE(context,
                        "The result is a volume: each of Dimensions must be from 2 to %d, "
                        "unless the members are curves in a plane across that axis.",
                        MOST_DIMENSION);
    }
  return rho_check_volume_bounds(context, grid);
}

void rho_place_members(const rho_grid *grid, const rho_periodicity *periodic,
                       const double scales[3], double margin, double reach,
                       rho_placed_members *placed, rho_field *field) {
  const rho_bounds *bounds = &placed->triangles.bounds;
  for (int axis = 0; axis < 3; axis++) {
    const double scale = scales[axis], *given = grid->bounds + 2 * axis,
                 period = placed->triangles.period[axis],
                 steps = (double)(grid->dimensions[axis] - 1);
    if (axis == placed->triangles.flat_axis) {
      field->origin[axis] = rho_has_triangles(&placed->triangles) ? bounds->low[axis] : 0;
      field->spacing[axis] = scale > 0 ? scale : 1;
    } else if (!grid->use_input_bounds || period > 0) {
      field->origin[axis] = grid->use_input_bounds ? periodic->box[2 * axis] : given[0];
      field->spacing[axis] =
          grid->use_input_bounds ? period / (steps + 1) : (given[1] - given[0]) / steps;
      placed->offset[axis] = bounds->low[axis] - field->origin[axis];
    } else {
      placed->offset[axis] = margin * scale;
      field->origin[axis] = bounds->low[axis] - margin * scale;
      field->spacing[axis] = (rho_bounds_side(bounds, axis) + 2 * margin * scale) / steps;
    }
    placed->lengths[axis] = steps * field->spacing[axis];
    placed->reach[axis] = rho_max(reach * scale, field->spacing[axis]);
  }
}

static rho_box images_of(const rho_placed_members *placed, const rho_triangle *triangle) {
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  rho_box images = {{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < 3; axis++) {
    const double period = placed->triangles.period[axis],
                 start = -placed->offset[axis] - placed->reach[axis],
                 end = start + placed->lengths[axis] + 2 * placed->reach[axis];
    if (period > 0) {
      images.low[axis] = rho_ceil_index((start - bounds.high[axis]) / period);
      images.high[axis] = rho_floor_index((end - bounds.low[axis]) / period) + 1;
    }
  }
  return images;
}

rho_status rho_repeat_triangles(rho_context *context, const rho_placed_members *placed,
                                rho_triangle **triangles, int64_t *count) {
  const double *period = placed->triangles.period;
  if (period[0] + period[1] + period[2] == 0)
    return RHO_OK;
  rho_triangle *given = *triangles, *end = given + *count;
  double total = 0;
  for (const rho_triangle *own = given; own < end; own++) {
    const rho_box images = images_of(placed, own);
    total += rho_box_volume(&images);
  }
  RHO_TRY(rho_require_memory(context, 2 * total * sizeof *given,
                             "PeriodicBox gives the members %.3g images of their cells, which",
                             total));
  RHO_NEW(context, *triangles, (int64_t)total);
  *count = 0;
  for (const rho_triangle *own = given; own < end; own++) {
    const rho_box images = images_of(placed, own);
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

rho_status rho_ensemble_flat_axis(rho_context *context, const rho_ensemble *ensemble,
                                  const rho_grid *grid, int *axis) {
  rho_triangles triangles = {0};
  rho_begin(context);
  rho_triangles_read(context, ensemble, grid, &(rho_surface_options){0}, false, &triangles);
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
