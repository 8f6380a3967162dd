#include "sampling/domains/sizing.h"

#include "grid/grid.h"
#include "grid/pieces.h"
#include "sampling/domains/usable_radius.h"

#include <string.h>

static rho_status set_geometry(rho_context *context, const rho_field *whole, rho_sizing *sizing) {
  double steps[3][3];
  memcpy(sizing->dimensions, whole->dimensions, sizeof sizing->dimensions);
  memcpy(sizing->origin, whole->origin, sizeof sizing->origin);
  for (int axis = 0; axis < 3; axis++)
    for (int k = 0; k < 3; k++) {
      const double direction = whole->direction[3 * k + axis];
      sizing->origin[k] += direction * whole->spacing[axis] * (double)whole->extent[2 * axis];
      steps[axis][k] = direction * (sizing->dimensions[axis] > 1 ? whole->spacing[axis] : 1);
    }
  for (int axis = 0; axis < 3; axis++) {
    double *row = sizing->to_index[axis];
    rho_cross(steps[(axis + 1) % 3], steps[(axis + 2) % 3], row);
    const double volume = rho_dot(row, steps[axis]);
    for (int k = 0; k < 3; k++)
      row[k] /= volume;
    if (!isfinite(rho_dot(row, sizing->origin)))
      return RHO_REFUSE(context, "Sizing's origin, spacing and direction do not span space.");
  }
  return RHO_OK;
}

rho_status rho_sizing_open(rho_context *context, const rho_field *part, rho_sizing *sizing) {
  *sizing = (rho_sizing){.least = INFINITY};
  rho_field whole;
  RHO_TRY(rho_whole_of(context, part, "Sizing", &whole));
  RHO_TRY(set_geometry(context, &whole, sizing));
  const rho_box box = rho_field_box(&whole);
  const double points = rho_box_volume(&box);
  RHO_TRY(rho_require_memory(context, 3 * points * sizeof(double), "Sizing, whole on each rank,"));
  RHO_TRY(rho_fetch_values(context, part, &box, &sizing->radii));
  int64_t unusable = 0;
  for (int64_t i = 0; i < (int64_t)points; i++) {
    unusable += !rho_is_usable_radius(sizing->radii[i]);
    sizing->least = rho_min(sizing->radii[i], sizing->least);
    sizing->greatest = rho_max(sizing->radii[i], sizing->greatest);
  }
  return rho_check_radii(context, unusable);
}

rho_status rho_sizing_open_mesh(rho_context *context, const rho_sizing_mesh *part,
                                rho_sizing *sizing) {
  *sizing = (rho_sizing){0};
  RHO_TRY(rho_mesh_sizing_open(context, part, &sizing->mesh));
  sizing->least = sizing->mesh.least;
  sizing->greatest = sizing->mesh.greatest;
  return RHO_OK;
}

RHO_INLINE void index_of(const rho_sizing *sizing, const double place[3], double index[3]) {
  double offset[3];
  rho_subtract(place, sizing->origin, offset);
  for (int axis = 0; axis < 3; axis++)
    index[axis] = rho_dot(sizing->to_index[axis], offset);
}

RHO_INLINE double between(double low, double high, double fraction) {
  return (1 - fraction) * low + fraction * high; /* stays positive, however they differ */
}

static double radius_at_index(const rho_sizing *sizing, const double index[3]) {
  double fraction[3];
  int64_t step[3], stride = 1;
  const double *first = sizing->radii;
  for (int axis = 0; axis < 3; axis++) {
    const int64_t last = sizing->dimensions[axis] - 1;
    const double within = rho_clamp(index[axis], 0, (double)last);
    const int64_t low = (int64_t)within;
    fraction[axis] = within - (double)low;
    step[axis] = low < last ? stride : 0;
    first += low * stride;
    stride *= last + 1;
  }
  double rows[4];
  for (int i = 0; i < 4; i++) {
    const double *row = first + (i & 1) * step[1] + (i >> 1) * step[2];
    rows[i] = between(row[0], row[step[0]], fraction[0]);
  }
  return between(between(rows[0], rows[1], fraction[1]), between(rows[2], rows[3], fraction[1]),
                 fraction[2]);
}

double rho_sizing_at(const rho_sizing *sizing, const double place[3]) {
  double index[3];
  if (!sizing->radii)
    return rho_mesh_radius_at(&sizing->mesh, place, &(double){0});
  index_of(sizing, place, index);
  return radius_at_index(sizing, index);
}

bool rho_is_beyond_sizing(const rho_sizing *sizing, const double place[3]) {
  double index[3], square;
  if (!sizing->radii) {
    const double radius =
        sizing->mesh.dimension >= 2 ? rho_mesh_radius_at(&sizing->mesh, place, &square) : NAN;
    return !isnan(radius) &&
           sqrt(square) >
               rho_min(radius, 0.05 * rho_bounds_longest_side(&sizing->mesh.tree.bounds));
  }
  index_of(sizing, place, index);
  bool is_beyond = false;
  for (int axis = 0; axis < 3; axis++)
    is_beyond |= sizing->dimensions[axis] > 1 &&
                 (index[axis] < -1.001 || index[axis] > (double)sizing->dimensions[axis] + 0.001);
  return is_beyond;
}

static rho_bounds indices_of(const rho_sizing *sizing, const double (*corners)[4], int count) {
  rho_bounds indices = rho_no_bounds();
  for (int i = 0; i < count; i++) {
    double index[3];
    index_of(sizing, corners[i], index);
    rho_bounds_include(&indices, index);
  }
  return indices;
}

bool rho_sizing_dips_below(const rho_sizing *sizing, const double (*corners)[4], int count,
                           double limit) {
  if (!sizing->radii)
    return rho_sizing_may_fall_below(sizing, corners, count, limit);
  const rho_bounds indices = indices_of(sizing, corners, count);
  const int64_t *sides = sizing->dimensions;
  int64_t low[3], high[3];
  for (int axis = 0; axis < 3; axis++) {
    low[axis] = rho_clamp_index(rho_ceil_index(indices.low[axis]), 0, sides[axis] - 1);
    high[axis] = rho_clamp_index(rho_floor_index(indices.high[axis]), 0, sides[axis] - 1);
  }
  for (int64_t k = low[2]; k <= high[2]; k++)
    for (int64_t j = low[1]; j <= high[1]; j++)
      for (int64_t i = low[0]; i <= high[0]; i++)
        if (sizing->radii[(k * sides[1] + j) * sides[0] + i] < limit)
          return true;
  return false;
}

/* The least radius in a box of indices lies where its faces and the image's planes cross. */
static bool image_falls_below(const rho_sizing *sizing, rho_bounds indices, double limit) {
  rho_box planes;
  for (int axis = 0; axis < 3; axis++) {
    const double last = (double)sizing->dimensions[axis] - 1;
    indices.low[axis] = rho_clamp(indices.low[axis], 0, last);
    indices.high[axis] = rho_clamp(indices.high[axis], 0, last);
    planes.low[axis] = rho_floor_index(indices.low[axis]);
    planes.high[axis] = rho_ceil_index(indices.high[axis]) + 1;
  }
  RHO_FOR_POINTS(plane, planes) {
    double index[3];
    for (int axis = 0; axis < 3; axis++)
      index[axis] = rho_clamp((double)plane[axis], indices.low[axis], indices.high[axis]);
    if (radius_at_index(sizing, index) < limit)
      return true;
  }
  return false;
}

bool rho_sizing_may_fall_below(const rho_sizing *sizing, const double (*corners)[4], int count,
                               double limit) {
  if (limit <= sizing->least)
    return false;
  return sizing->radii ? image_falls_below(sizing, indices_of(sizing, corners, count), limit)
                       : rho_mesh_radius_may_fall_below(&sizing->mesh, corners, count, limit);
}
