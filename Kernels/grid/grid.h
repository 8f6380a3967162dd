/* Checking a grid, and making the field on it. */
#ifndef RHO_GRID_GRID_H
#define RHO_GRID_GRID_H

#include "rho/particles.h"

#include "base/context_state.h"
#include "geometry/box.h"

/* Checks `grid`, and that `arrays` doubles for each of this rank's points fit in memory. Sets the
 * field's dimensions, extent and type, and unit geometry. */
rho_status rho_field_describe(rho_context *context, const rho_grid *grid, int arrays,
                              rho_field *field);

/* Gives `field`, which is whole, the extent of this rank's part unless that is NULL, and checks its
 * memory. */
rho_status rho_choose_extent(rho_context *context, const int64_t *extent, double bytes_each,
                             rho_field *field);

/* The axis that `grid` is asked to project along, or -1. */
int rho_projected_axis(const rho_grid *grid);

/* The axis on which the bounds of `grid` have no thickness, or -1. */
int rho_sliced_axis(const rho_grid *grid);

/* Sets the rows of `frame` to the axes of a custom projection. Returns false if `up` gives none. */
bool rho_custom_frame(const rho_grid *grid, double frame[3][3]);

void rho_warn_of_unused_bounds(rho_context *context, bool use_input_bounds, const double bounds[6]);

void rho_warn_of_unused_box(rho_context *context, const rho_periodicity *periodic);

/* Refuses a slice, for the fields that have none. */
rho_status rho_check_volume_bounds(rho_context *context, const rho_grid *grid);

/* The rows are the field's axes, but one that it does not span is made square to the others. */
void rho_spanned_directions(const rho_field *field, double directions[3][3]);

/* The volume or the area that the axes which it spans enclose, if each has the length 1. */
double rho_skew_measure(const rho_field *field);

bool rho_field_is_skewed(const rho_field *field);

rho_box rho_field_box(const rho_field *field);

/* This rank's share of `whole`, cut across `axis`. Unlike the parts that ranks ask for, these do
 * not overlap. */
RHO_INLINE rho_box rho_slab_of(const rho_context *context, rho_box whole, int axis) {
  const int64_t low = whole.low[axis], size = rho_box_size(&whole, axis);
  whole.low[axis] = low + rho_part_start(size, context->rank, context->ranks);
  whole.high[axis] = low + rho_part_start(size, context->rank + 1, context->ranks);
  return whole;
}

/* Turns `count` sums, times `scale`, into a result of `type`. Takes over `sums`. */
rho_status rho_finish_values(rho_context *context, double *sums, int64_t count, double scale,
                             rho_type type, void **values);

#endif
