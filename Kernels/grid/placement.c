#include "grid/placement.h"

#include "base/errors.h"
#include "grid/grid.h"

#include <string.h>

/* Far above the rounding of floats, and in no small whole ratio, so that no lattice ties. */
static const double TIE_SHIFT[3] = {0.0043, 0.0023, 0.001};
static const double DOMAIN_SLACK = 1e-6, WHOLE_PERIOD_SLACK = 1e-9, LEAST_SPACING = 1e-90;

/* The grid's own depth samples serve up to this many pixel sides apart. */
static const double COARSEST_DEPTH = 2;

/* A line integral has layers of a millionth of a pixel, and few enough that a double still tells
 * their middles apart. A second collapsed axis pays for each layer. */
static const double LAYERS_PER_PIXEL = 0x1p20, MOST_LAYERS = 0x1p39, MOST_COSTLY_LAYERS = 0x1p20;

void rho_lattice_orient(const rho_grid *grid, const bool is_periodic[3], rho_lattice *lattice) {
  const int64_t *given = grid->dimensions;
  const int sliced = rho_sliced_axis(grid);
  bool is_summed[3];
  int depth = -1;
  for (int axis = 0; axis < 3; axis++) {
    is_summed[axis] = axis != sliced && (axis == rho_projected_axis(grid) || given[axis] == 1);
    if (is_summed[axis] && (depth < 0 || depth != rho_projected_axis(grid)))
      depth = axis;
  }
  if (depth < 0)
    depth = sliced < 0 ? 2 : sliced;
  *lattice = (rho_lattice){.axis_of = {depth == 0, depth == 2 ? 1 : 2, depth}};
  double field_axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  if (grid->projection == RHO_PROJECT_CUSTOM)
    rho_custom_frame(grid, field_axes);
  const int64_t largest =
      rho_max_index(rho_max_index(given[0], given[1]), rho_max_index(given[2], 2));
  for (int axis = 0; axis < 3; axis++) {
    const int from = lattice->axis_of[axis];
    memcpy(lattice->frame[axis], field_axes[from], sizeof field_axes[from]);
    lattice->collapsed[axis] = is_summed[from];
    lattice->size[axis] = from == sliced ? 1 : given[from] == 1 ? largest : given[from];
    lattice->tie_shift[axis] = TIE_SHIFT[from];
    lattice->is_oblique |= is_periodic[axis] && rho_frame_axis_along(field_axes, axis) < 0;
  }
}

static rho_bounds bounds_along_axes(const rho_lattice *lattice, const rho_data_extent *data) {
  if (!lattice->is_oblique || data->bounds.low[0] > data->bounds.high[0])
    return data->bounds;
  rho_bounds box = data->bounds;
  for (int axis = 0; axis < 3; axis++)
    if (data->period[axis] > 0) {
      box.low[axis] = data->box_low[axis];
      box.high[axis] = data->box_low[axis] + data->period[axis];
    }
  return rho_bounds_turned(&box, lattice->frame, false);
}

double rho_frame_origin(const rho_grid *grid, const rho_lattice *lattice, int axis) {
  return rho_dot(lattice->frame[axis], grid->center);
}

/* One working axis, while the lattice is laid. */
typedef struct span {
  double low, high; /* the bounds; a periodic box's far face with UseInputBounds */
  double first_particle, last_particle;
  bool is_2d;
  bool is_endless, is_flat; /* the particles repeat along it, or lie in one plane across it */
} span;

/* Leaves the spacing 0 across a slice, and where the particles are flat. */
static span span_axis(const rho_grid *grid, const rho_data_extent *data, int axis,
                      rho_lattice *lattice) {
  const rho_bounds extent = lattice->data_bounds;
  span own = {extent.low[axis], extent.high[axis], extent.low[axis], extent.high[axis],
              data->is_2d[axis]};
  lattice->period[axis] = data->period[axis];
  own.is_endless = data->is_endless[axis];
  for (int given = 0; given < 3; given++)
    own.is_endless |= data->period[given] > 0 &&
                      (lattice->is_oblique ? lattice->frame[axis][given] != 0 : given == axis);
  /* Along the axes of the input, only a depth may be flat by rounding: another may have a unit of
   * its own. */
  const bool allows_rounding = lattice->collapsed[axis] || grid->projection == RHO_PROJECT_CUSTOM;
  own.is_flat = !own.is_endless && own.low <= own.high &&
                own.high - own.low <= (allows_rounding ? data->rounding : 0);
  double steps = (double)lattice->size[axis] - 1, side = own.high - own.low;
  if (!grid->use_input_bounds) {
    const double *bounds = grid->bounds + 2 * lattice->axis_of[axis];
    side = bounds[1] - bounds[0];
    own.low = bounds[0] + rho_frame_origin(grid, lattice, axis);
    own.high = bounds[1] + rho_frame_origin(grid, lattice, axis);
    own.is_flat &= side == 0 && fabs(own.first_particle - own.low) <= data->rounding;
  } else if (data->first && (!lattice->collapsed[axis] || data->keeps_depth)) {
    own.low = data->first->span.low[axis];
    own.high = data->first->span.high[axis];
    side = own.high - own.low;
    steps = data->first->steps[axis];
    own.is_flat &= side == 0;
  } else if (data->period[axis] > 0 && !lattice->is_oblique) {
    own.low = data->box_low[axis];
    side = data->period[axis];
    own.high = own.low + side;
    steps++;
  }
  steps = lattice->has_cell_edges ? (double)lattice->size[axis] : steps;
  lattice->span.low[axis] = own.low;
  lattice->span.high[axis] = own.high;
  lattice->steps[axis] = steps;
  if (own.is_flat)
    own.last_particle = own.first_particle = own.low;
  lattice->spacing[axis] = own.is_flat || side == 0 ? 0 : side / steps;
  lattice->origin[axis] = own.low + (lattice->has_cell_edges ? 0.5 * lattice->spacing[axis] : 0);
  return own;
}

/* The largest spacing of the axes that the result spans, or 0 if it is a single number. */
static double pixel_side(const rho_lattice *lattice) {
  double side = 0;
  for (int axis = 0; axis < 3; axis++)
    side = lattice->collapsed[axis] ? side : rho_max(lattice->spacing[axis], side);
  return side;
}

/* Gives a spacing to the axes that have none. */
static void thicken_flat_axes(const rho_grid *grid, const double units[3], const span spans[3],
                              rho_lattice *lattice) {
  double in_units = 0;
  for (int axis = 0; axis < 3 && units[0] > 0; axis++)
    if (!lattice->collapsed[axis])
      in_units = rho_max(lattice->spacing[axis] / units[axis], in_units);
  const double largest = grid->use_input_bounds || pixel_side(lattice) == 0
                             ? rho_lattice_largest_spacing(lattice)
                             : pixel_side(lattice);
  for (int axis = 0; axis < 3; axis++) {
    if (lattice->spacing[axis] > 0)
      continue;
    lattice->spacing[axis] = in_units > 0 ? in_units * units[axis] : largest > 0 ? largest : 1;
    /* A depth of no thickness that holds every particle has a mass, unlike any other slice. */
    if (axis == 2 && spans[axis].is_flat && lattice->axis_of[axis] == rho_projected_axis(grid))
      lattice->collapsed[axis] = true;
    if (lattice->collapsed[axis])
      lattice->size[axis] = 1;
    const int64_t middle = lattice->size[axis] / 2;
    lattice->origin[axis] -= (double)middle * lattice->spacing[axis];
  }
}

static void write_geometry(const rho_lattice *lattice, rho_field *field) {
  memset(field->origin, 0, sizeof field->origin);
  for (int axis = 0; axis < 3; axis++) {
    field->spacing[lattice->axis_of[axis]] = lattice->spacing[axis];
    for (int row = 0; row < 3; row++) {
      field->direction[3 * row + lattice->axis_of[axis]] = lattice->frame[axis][row];
      field->origin[row] += lattice->frame[axis][row] * lattice->origin[axis];
    }
  }
}

static bool has_usable_spacing(const rho_lattice *lattice, int axis) {
  return lattice->spacing[axis] >= LEAST_SPACING && lattice->spacing[axis] <= 1 / LEAST_SPACING;
}

static void span_axes(const rho_grid *grid, const rho_data_extent *data, span spans[3],
                      rho_lattice *lattice) {
  lattice->data_bounds = bounds_along_axes(lattice, data);
  for (int axis = 0; axis < 3; axis++)
    spans[axis] = span_axis(grid, data, axis, lattice);
  thicken_flat_axes(grid, data->units, spans, lattice);
}

bool rho_grid_field_geometry(const rho_grid *grid, rho_field *field) {
  return rho_grid_field_geometry_for(grid, RHO_GRID_POINTS, field);
}

bool rho_grid_field_geometry_for(const rho_grid *grid, rho_bounds_are bounds_are,
                                 rho_field *field) {
  if (grid->use_input_bounds)
    return false;
  rho_lattice lattice;
  span spans[3];
  rho_lattice_orient(grid, (bool[3]){0}, &lattice);
  lattice.has_cell_edges = bounds_are == RHO_CELL_EDGES;
  span_axes(grid, &(rho_data_extent){.bounds = rho_no_bounds()}, spans, &lattice);
  write_geometry(&lattice, field);
  bool is_valid = isfinite(rho_dot(field->origin, field->origin));
  for (int axis = 0; axis < 3; axis++)
    is_valid &= has_usable_spacing(&lattice, axis) && spans[axis].low <= spans[axis].high &&
                rho_dot(lattice.frame[axis], lattice.frame[axis]) > 0.5;
  return is_valid;
}

static bool cuts_particles(const span *own, double slack) {
  return own->first_particle < own->low - slack || own->last_particle > own->high + slack;
}

static bool needs_layers(const rho_grid *grid, const span *own, int axis,
                         const rho_lattice *lattice) {
  if (!lattice->collapsed[axis] || own->is_flat || grid->depth_sampling == RHO_DEPTH_GRID_POINTS)
    return false;
  const double spacing = lattice->spacing[axis], pixel = pixel_side(lattice);
  const bool cuts_off_mass =
      own->is_endless || lattice->has_open_edges
          ? !grid->use_input_bounds ||
                (own->is_endless && (lattice->is_oblique || lattice->period[axis] == 0))
          : cuts_particles(own, DOMAIN_SLACK * spacing);
  return cuts_off_mass ||
         (pixel > 0 && spacing > COARSEST_DEPTH * pixel * (1 + WHOLE_PERIOD_SLACK));
}

static void cut_into_layers(const span *own, int axis, rho_lattice *lattice) {
  const double depth = own->high - own->low,
               pixel = pixel_side(lattice) > 0 ? pixel_side(lattice) : lattice->spacing[axis];
  const double wanted = axis == 2 ? rho_min(LAYERS_PER_PIXEL * depth / pixel, MOST_LAYERS)
                                  : rho_min(depth / pixel, MOST_COSTLY_LAYERS);
  lattice->is_layered[axis] = true;
  lattice->size[axis] = rho_max_index(rho_ceil_index(wanted - DOMAIN_SLACK), lattice->size[axis]);
  lattice->spacing[axis] = depth / (double)lattice->size[axis];
  lattice->origin[axis] = own->low + 0.5 * lattice->spacing[axis];
  lattice->resolution[axis] =
      axis == 2 ? rho_max(pixel, lattice->spacing[axis]) : lattice->spacing[axis];
}

/* In spacings. A layer or a cell holds the particles up to half of one from its middle. */
static double domain_slack(const rho_lattice *lattice, int axis) {
  return lattice->is_layered[axis] || lattice->has_cell_edges || lattice->has_open_edges
             ? 0.5 + DOMAIN_SLACK * lattice->resolution[axis] / lattice->spacing[axis]
             : DOMAIN_SLACK;
}

bool rho_lattice_domain_holds(const rho_lattice *lattice, const rho_bounds *bounds) {
  const rho_bounds along =
      lattice->is_oblique ? rho_bounds_turned(bounds, lattice->frame, false) : *bounds;
  bool holds = true;
  for (int axis = 0; axis < 3; axis++) {
    const double slack = domain_slack(lattice, axis);
    holds &= rho_lattice_position(lattice, axis, along.low[axis]) + slack >=
                 (double)lattice->filled.low[axis] &&
             rho_lattice_position(lattice, axis, along.high[axis]) - slack <=
                 (double)lattice->filled.high[axis] - 1;
  }
  return holds;
}

/* The cells or layers that hold the particles, whatever the grid. One on a bound is within. */
static rho_range cells_of_particles(const span *own, int axis, const rho_lattice *lattice) {
  const int64_t size = lattice->size[axis];
  rho_range cells = {
      rho_floor_index(rho_lattice_position(lattice, axis, own->first_particle) + 0.5),
      rho_floor_index(rho_lattice_position(lattice, axis, own->last_particle) + 0.5) + 1};
  if (own->first_particle >= own->low)
    cells.first = rho_max_index(cells.first, 0);
  if (own->last_particle <= own->high)
    cells.end = rho_min_index(cells.end, size);
  if (cuts_particles(own, 0) && own->low < own->high && own->first_particle >= own->high)
    cells.first = rho_max_index(cells.first, lattice->is_layered[axis] ? size : size - 1);
  if (cuts_particles(own, 0) && lattice->is_layered[axis] && own->last_particle <= own->low)
    cells.end = rho_min_index(cells.end, 0);
  if (cells.first >= cells.end)
    cells = cells.first > 0 ? (rho_range){cells.end - 1, cells.end}
                            : (rho_range){cells.first, cells.first + 1};
  return cells;
}

static rho_range around_grid_and_particles(const span *own, int axis, const rho_lattice *lattice) {
  const double slack = domain_slack(lattice, axis);
  const bool is_layered = lattice->is_layered[axis];
  rho_range points = {0, lattice->size[axis]};
  if (!is_layered || own->first_particle < own->low)
    points.first = rho_min_index(
        0, rho_floor_index(rho_lattice_position(lattice, axis, own->first_particle) + slack));
  if (!is_layered || own->last_particle > own->high)
    points.end = rho_max_index(
        points.end,
        rho_ceil_index(rho_lattice_position(lattice, axis, own->last_particle) - slack) + 1);
  return points;
}

static void find_domain(const span *own, int axis, rho_lattice *lattice) {
  const double steps = lattice->is_oblique ? 0 : lattice->period[axis] / lattice->spacing[axis];
  if (steps < 0x1p40 && fabs(steps - round(steps)) < WHOLE_PERIOD_SLACK * steps)
    lattice->repeat[axis] = (int64_t)round(steps);
  const rho_range endless = {rho_floor_index(-INFINITY), rho_ceil_index(INFINITY) + 1};
  const bool has_particles = own->first_particle <= own->last_particle,
             is_open = lattice->has_open_edges && !(own->is_flat && lattice->collapsed[axis]),
             is_plane = own->is_2d && lattice->is_layered[axis], /* whose kernels stay in it */
      /* so that all slabs have one domain */
      is_slab = lattice->is_layered[axis] &&
                cuts_particles(own, DOMAIN_SLACK * lattice->resolution[axis]);
  const rho_range filled = own->is_endless ? endless
                           : has_particles && (is_open || is_slab)
                               ? cells_of_particles(own, axis, lattice)
                               : around_grid_and_particles(own, axis, lattice);
  lattice->filled.low[axis] = filled.first;
  lattice->filled.high[axis] = filled.end;
  lattice->domain.low[axis] = is_open && !is_plane ? endless.first : filled.first;
  lattice->domain.high[axis] = is_open && !is_plane ? endless.end : filled.end;
}

rho_status rho_lattice_place(rho_context *context, const rho_grid *grid,
                             const rho_data_extent *data, rho_lattice *lattice, rho_field *field) {
  span spans[3];
  span_axes(grid, data, spans, lattice);
  write_geometry(lattice, field);
  rho_warn_if_unused(context,
                     !lattice->collapsed[2] && grid->depth_sampling == RHO_DEPTH_GRID_POINTS,
                     "DepthSampling", "there is no Projection");
  for (int axis = 0; axis < 3; axis++) {
    if (!has_usable_spacing(lattice, axis) ||
        (lattice->size[axis] > 1 && !spans[axis].is_flat && spans[axis].low == spans[axis].high))
      return RHO_REFUSE(context,
                        "Bounds and Dimensions give a spacing of %g; it must be from %g to %g, and "
                        "large enough for the coordinates to resolve.",
                        lattice->spacing[axis], LEAST_SPACING, 1 / LEAST_SPACING);
    if (spans[axis].is_flat && !lattice->collapsed[axis])
      rho_warn(context,
               "The particles are flat along %c, so that axis takes a spacing of %g, on which the "
               "density depends. Project along it for a true 2D estimate, or give Bounds.",
               'x' + lattice->axis_of[axis], lattice->spacing[axis]);
    lattice->resolution[axis] = lattice->spacing[axis];
    if (!data->has_no_layers && needs_layers(grid, &spans[axis], axis, lattice))
      cut_into_layers(&spans[axis], axis, lattice);
    find_domain(&spans[axis], axis, lattice);
  }
  lattice->centres_depth_cells = lattice->is_layered[2] && !grid->use_input_bounds;
  return RHO_OK;
}

rho_box rho_lattice_own_box(const rho_lattice *lattice, const rho_field *field) {
  const rho_box own = rho_field_box(field);
  rho_box turned;
  for (int axis = 0; axis < 3; axis++) {
    turned.low[axis] = own.low[lattice->axis_of[axis]];
    turned.high[axis] = own.high[lattice->axis_of[axis]];
  }
  return turned;
}
