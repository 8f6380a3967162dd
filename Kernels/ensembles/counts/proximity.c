#include "rho/probability.h"

#include "base/call.h"
#include "base/tasks.h"
#include "ensembles/counts/markers.h"
#include "grid/grid.h"

/* In distances. It leaves the grid's edges at 0. */
static const double MARGIN = 1.125;

/* Of the largest length. A point at exactly the distance counts, whatever the rounding. */
static const double ROUNDING = 1e-14;

static rho_status count_near(rho_context *context, const rho_ensemble *ensemble, rho_grid grid,
                             const rho_periodicity *periodic, double distance, rho_field *field) {
  if (!(distance > 1e-90 && distance < 1e70))
    return RHO_REFUSE(context, "Distance is %g; it must be positive and finite.", distance);
  rho_placed_members placed = {0};
  rho_triangles *triangles = &placed.triangles;
  rho_warn_of_unused_box(context, periodic);
  RHO_TRY(rho_triangles_read(context, ensemble, &grid,
                             &(rho_surface_options){.periodic = *periodic}, true, triangles));
  RHO_TRY(rho_fit_ensemble_grid(context, triangles->flat_axis, &grid));
  RHO_TRY(rho_field_describe(context, &grid, 1, field));
  if (!rho_has_triangles(triangles)) {
    rho_warn(context, "No member has a triangle or a line, so none passes anywhere.");
    if (grid.use_input_bounds)
      return RHO_OK;
  }
  rho_place_members(&grid, periodic, (double[3]){distance, distance, distance}, MARGIN, 1, &placed,
                    field);
  double largest = distance, coarsest = 0;
  for (int axis = 0; axis < 3; axis++)
    if (axis != triangles->flat_axis) {
      largest = rho_max(fabs(field->origin[axis]) + placed.lengths[axis], largest);
      coarsest = rho_max(field->spacing[axis], coarsest);
    }
  for (int axis = 0; axis < 3; axis++)
    placed.reach[axis] = distance + ROUNDING * largest;
  if (2 * distance < coarsest)
    rho_warn(context,
             "Distance is under half the grid spacing of %g, so members may pass between the "
             "points. Raise Dimensions.",
             coarsest);
  RHO_TRY(rho_repeat_triangles(context, &placed, &triangles->items, &triangles->count));
  const rho_box own = rho_field_box(field);
  const int64_t count = (int64_t)rho_box_volume(&own);
  rho_accumulator counts;
  double total;
  RHO_TRY(rho_volume_accumulator_open(context, field, &own, &counts));
  rho_stage(context, 1);
  RHO_TRY(
      rho_count_marks(&placed, field, RHO_SELECT(context, rho_mark_near), RHO_BY_AREA, &counts));
  RHO_TRY(rho_accumulator_close(&counts, &total));
  for (int64_t i = 0; i < count && total > 0; i++)
    counts.sums[0][i] /= (double)triangles->members;
  return rho_finish_values(context, counts.sums[0], count, 1, field->type, &field->values);
}

rho_status rho_ensemble_proximity(rho_context *context, const rho_ensemble *ensemble,
                                  const rho_grid *grid, const rho_periodicity *periodic,
                                  double distance, rho_field *probability) {
  *probability = (rho_field){0};
  rho_begin(context);
  count_near(context, ensemble, *grid, periodic, distance, probability);
  return rho_end_with(context, probability, sizeof *probability);
}
