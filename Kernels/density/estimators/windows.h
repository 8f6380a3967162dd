/* Each estimator's window from what was found around its particle, for the processor's loops and a
 * device's kernels. */
#ifndef RHO_DENSITY_ESTIMATORS_WINDOWS_H
#define RHO_DENSITY_ESTIMATORS_WINDOWS_H

#include "density/deposit/window.h"
#include "grid/lattice.h"

/* Returns false if the particle's radius must come from its neighbours. */
RHO_INLINE bool rho_given_radius(const rho_particles *particles, const rho_density_options *options,
                                 int64_t id, double *radius) {
  if (!particles->smoothing_length.data)
    return false;
  const double length = rho_array_at(&particles->smoothing_length, id);
  *radius = length * options->smoothing_length_factor;
  return length != 0 || !options->finds_missing_lengths;
}

RHO_INLINE rho_window rho_sph_window(const rho_lattice *lattice, rho_kernel kernel, double radius) {
  rho_window window = rho_cic_window();
  if (radius < rho_lattice_largest_spacing(lattice))
    return window;
  window.kind = RHO_BALL_WINDOW;
  window.kernel = kernel;
  for (int axis = 0; axis < 3; axis++) {
    window.reach.high[axis] = radius / lattice->spacing[axis];
    window.reach.low[axis] = -window.reach.high[axis];
  }
  return window;
}

/* The last neighbour's cell is `cells` from the particle's. */
RHO_INLINE rho_window rho_acic_window(const rho_lattice *lattice, rho_weighting weighting,
                                      double cells) {
  if (cells == 0)
    return rho_cic_window();
  rho_window window = rho_box_window(cells + 1, weighting);
  window.reach.high[2] *= lattice->resolution[2] / lattice->spacing[2];
  window.reach.low[2] = -window.reach.high[2];
  return window;
}

/* Grows bounds along the working axes around a vector in the particles' frame. */
RHO_INLINE void rho_include_turned(const rho_lattice *lattice, const double x[3],
                                   rho_bounds *bounds) {
  const double turned[3] = {rho_lattice_component(lattice, 0, x),
                            rho_lattice_component(lattice, 1, x),
                            rho_lattice_component(lattice, 2, x)};
  rho_bounds_include(bounds, turned);
}

RHO_INLINE void rho_turn_normals(const rho_lattice *lattice, rho_plane *planes, int64_t count) {
  for (int64_t i = 0; i < count; i++) {
    const rho_plane given = planes[i];
    for (int axis = 0; axis < 3; axis++)
      planes[i].normal[axis] = rho_dot(lattice->frame[axis], given.normal);
  }
}

/* Turns a cell's planes into an oblique lattice's frame. The walls that it was cut from no longer
 * follow from its bounds there, so the six of `bounds` join them. Returns their new count. */
RHO_INLINE int64_t rho_turn_planes(const rho_lattice *lattice, const rho_bounds *bounds,
                                   rho_plane *planes, int64_t count) {
  for (int wall = 0; wall < 6; wall++) {
    const int across = wall / 2, sign = wall % 2 ? -1 : 1;
    for (int axis = 0; axis < 3; axis++)
      planes[count].normal[axis] = axis == across ? sign : 0;
    planes[count++].offset = wall % 2 ? -bounds->low[across] : bounds->high[across];
  }
  rho_turn_normals(lattice, planes, count);
  return count;
}

/* For a cell along the working axes. `depth_bounds` has room for all its planes. */
RHO_INLINE rho_window rho_cell_window(const rho_lattice *lattice, const rho_bounds *bounds,
                                      const rho_plane *planes, int64_t count,
                                      rho_depth_bound *depth_bounds) {
  rho_window window = {RHO_CELL_WINDOW, *bounds, RHO_WEIGHT_UNIFORM, RHO_GAUSSIAN,
                       depth_bounds,    0,       (int)count};
  double shift[3];
  for (int axis = 0; axis < 3; axis++) {
    shift[axis] = lattice->tie_shift[axis] * lattice->spacing[axis];
    window.reach.low[axis] = (bounds->low[axis] - shift[axis]) / lattice->spacing[axis];
    window.reach.high[axis] = (bounds->high[axis] - shift[axis]) / lattice->spacing[axis];
  }
  for (int i = 0, last = window.all_bounds - 1; i < window.all_bounds; i++) {
    rho_plane plane = planes[i];
    rho_depth_bound depth_bound;
    plane.offset -= rho_dot(plane.normal, shift);
    const bool is_above = rho_depth_bound_of(&plane, lattice->spacing, &depth_bound);
    /* It goes to both free ends of the list, and one of them keeps it, with no branch. */
    depth_bounds[window.upper_bounds] = depth_bounds[last] = depth_bound;
    window.upper_bounds += is_above;
    last -= !is_above;
  }
  return window;
}

/* Gives the `place` where a lattice point's owner is decided, and its own `offset` from a hull's
 * centre. */
RHO_INLINE void rho_place_lattice_point(const rho_lattice *lattice, const double centre[3],
                                        const int64_t point[3], double place[3], double offset[3]) {
  for (int axis = 0; axis < 3; axis++) {
    place[axis] = lattice->origin[axis] +
                  ((double)point[axis] + lattice->tie_shift[axis]) * lattice->spacing[axis];
    offset[axis] =
        lattice->origin[axis] - centre[axis] + (double)point[axis] * lattice->spacing[axis];
  }
}

#endif
