/* Each estimator's window from what was found around its particle, for the processor's loops and a
 * device's kernels. */
#ifndef RHO_DENSITY_ESTIMATORS_WINDOWS_H
#define RHO_DENSITY_ESTIMATORS_WINDOWS_H

#include "density/deposit/window.h"
#include "grid/lattice.h"

#include <float.h>

/* Returns false if the particle's radius must come from its neighbours. */
RHO_INLINE bool rho_given_radius(const rho_particles *particles, const rho_density_options *options,
                                 int64_t id, double *radius) {
  if (!particles->smoothing_length.data)
    return false;
  const double length = rho_array_at(&particles->smoothing_length, id);
  *radius = length * options->smoothing_length_factor;
  return length != 0 || !options->finds_missing_lengths;
}

/* Among those that a particle set keeps, 0 means none. */
RHO_INLINE double rho_radius_to_keep(double radius) {
  return rho_max(radius, DBL_MIN);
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

/* An image of the particle may lie elsewhere in its cell, and so have a wider box than `own`. */
RHO_INLINE rho_bounds rho_reach_of_images(const rho_lattice *lattice, const rho_window *own) {
  rho_bounds reach;
  for (int axis = 0; axis < 3; axis++) {
    reach.high[axis] =
        own->reach.high[axis] + 2 * lattice->resolution[axis] / lattice->spacing[axis];
    reach.low[axis] = -reach.high[axis];
  }
  return reach;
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

RHO_INLINE rho_plane rho_wall_of(const rho_bounds *bounds, int wall) {
  const int across = wall / 2, sign = wall % 2 ? -1 : 1;
  rho_plane plane;
  for (int axis = 0; axis < 3; axis++)
    plane.normal[axis] = axis == across ? sign : 0;
  plane.offset = wall % 2 ? -bounds->low[across] : bounds->high[across];
  return plane;
}

/* Turns a cell's planes into an oblique lattice's frame. The walls that it was cut from no longer
 * follow from its bounds there, so the six of `bounds` join them. Returns their new count. */
RHO_INLINE int64_t rho_turn_planes(const rho_lattice *lattice, const rho_bounds *bounds,
                                   rho_plane *planes, int64_t count) {
  for (int wall = 0; wall < 6; wall++)
    planes[count++] = rho_wall_of(bounds, wall);
  rho_turn_normals(lattice, planes, count);
  return count;
}

/* These three are for a cell along the working axes. The first gives no face its place yet. */
RHO_INLINE rho_window rho_bare_cell_window(const rho_lattice *lattice, const rho_bounds *bounds,
                                           const rho_depth_bound *depth_bounds, int count) {
  rho_window window = {
      RHO_CELL_WINDOW, *bounds, RHO_WEIGHT_UNIFORM, RHO_GAUSSIAN, depth_bounds, 0, count};
  for (int axis = 0; axis < 3; axis++) {
    const double shift = lattice->tie_shift[axis] * lattice->spacing[axis];
    window.reach.low[axis] = (bounds->low[axis] - shift) / lattice->spacing[axis];
    window.reach.high[axis] = (bounds->high[axis] - shift) / lattice->spacing[axis];
  }
  return window;
}

/* Returns whether the face limits columns from above. */
RHO_INLINE bool rho_face_on_lattice(const double spacing[3], const double tie_shift[3],
                                    rho_plane face, rho_depth_bound *depth_bound) {
  const double shift[3] = {tie_shift[0] * spacing[0], tie_shift[1] * spacing[1],
                           tie_shift[2] * spacing[2]};
  face.offset -= rho_dot(face.normal, shift);
  return rho_depth_bound_of(&face, spacing, depth_bound);
}

/* `depth_bounds` has room for all its planes. */
RHO_INLINE rho_window rho_cell_window(const rho_lattice *lattice, const rho_bounds *bounds,
                                      const rho_plane *planes, int64_t count,
                                      rho_depth_bound *depth_bounds) {
  rho_window window = rho_bare_cell_window(lattice, bounds, depth_bounds, (int)count);
  const double spacing[3] = {lattice->spacing[0], lattice->spacing[1], lattice->spacing[2]},
               ties[3] = {lattice->tie_shift[0], lattice->tie_shift[1], lattice->tie_shift[2]};
  for (int i = 0, last = window.all_bounds - 1; i < window.all_bounds; i++) {
    rho_depth_bound depth_bound;
    const bool is_above = rho_face_on_lattice(spacing, ties, planes[i], &depth_bound);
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
