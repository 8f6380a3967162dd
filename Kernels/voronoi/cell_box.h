/* What bounds a cell from outside, for the processor's loops and a device's kernels: the box that
 * it is cut from, and the hull. All is measured from its particle. */
#ifndef RHO_VORONOI_CELL_BOX_H
#define RHO_VORONOI_CELL_BOX_H

#include "voronoi/vertices.h"

/* Vertices carry the rounding errors of the box they were cut from, so that box starts small, from
 * the `scale` of the neighbours' distances. */
#define RHO_BOX_GROWTH 1024
RHO_INLINE double rho_first_box_radius(double scale) {
  return 32 * rho_max(scale, 1e-140);
}

RHO_INLINE double rho_box_tolerance(const rho_bounds *box) {
  return 1e-13 * rho_bounds_longest_side(box);
}

/* The part of the walls, or of a period, within `radius`. Returns false if there is none. */
RHO_INLINE bool rho_cell_box(const rho_bounds *walls, const double period[3],
                             const double position[3], double radius, rho_bounds *box) {
  bool exists = true;
  for (int axis = 0; axis < 3; axis++) {
    const double half = period[axis] / 2;
    box->low[axis] = rho_max(half > 0 ? -half : walls->low[axis] - position[axis], -radius);
    box->high[axis] = rho_min(half > 0 ? half : walls->high[axis] - position[axis], radius);
    exists &= box->low[axis] <= box->high[axis];
  }
  return exists;
}

/* Whether a cell with these `bounds` and `vertices` may go on beyond the box's `radius`. One that
 * has been cut away whole may still have a part farther out. */
RHO_INLINE bool rho_is_cramped(const rho_bounds *box, double radius, const rho_bounds *bounds,
                               int64_t vertices) {
  const double particle[3] = {0, 0, 0};
  const rho_bounds roomy = rho_bounds_around(particle, 0.99 * radius);
  return !rho_bounds_hold(&roomy, box) && (!rho_bounds_hold(&roomy, bounds) || vertices == 0);
}

RHO_INLINE bool rho_is_discarded(const rho_bounds *kept, const double position[3],
                                 const rho_bounds *bounds, double tolerance) {
  bool leaves = false;
  for (int axis = 0; axis < 3; axis++)
    leaves |= bounds->low[axis] < kept->low[axis] - position[axis] - 4 * tolerance ||
              bounds->high[axis] > kept->high[axis] - position[axis] + 4 * tolerance;
  return leaves;
}

/* Gives the particle and its vertex from the centre of a hull that is moved by `shift`. */
RHO_INLINE void rho_offsets_in_hull(const double centre[3], const double shift[3],
                                    const double position[3], const double vertex[3],
                                    double particle[3], double offset[3]) {
  for (int axis = 0; axis < 3; axis++) {
    particle[axis] = position[axis] - centre[axis] - shift[axis];
    offset[axis] = particle[axis] + vertex[axis];
  }
}

/* The facet with that pole, for a `particle` that is measured from the hull's centre. */
RHO_INLINE rho_plane rho_facet_plane(const double particle[3], const double pole[3]) {
  const rho_plane plane = {{pole[0], pole[1], pole[2]}, 1 - rho_dot(pole, particle)};
  return plane;
}

RHO_INLINE bool rho_surely_cuts(const rho_plane *plane, const double vertex[3], double tolerance) {
  return rho_plane_excess(plane, vertex) > rho_plane_slack(tolerance, plane->normal);
}

/* Completes a plane whose normal is a facet's pole, and tells whether it cuts off the vertex. */
RHO_INLINE bool rho_facet_cuts(const double particle[3], const double vertex[3], double tolerance,
                               rho_plane *plane) {
  *plane = rho_facet_plane(particle, plane->normal);
  return rho_surely_cuts(plane, vertex, tolerance);
}

#endif
