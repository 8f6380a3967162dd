/* Points on a curved sheet are all nearly as far from a place inside it, and the corners of their
 * boxes are nearer. So boxes rule none of them out. A node whose points lie about a sphere keeps
 * each child's least and greatest distance from its centre, which does. */
#ifndef RHO_SPATIAL_HOLLOWS_H
#define RHO_SPATIAL_HOLLOWS_H

#include "base/simd.h"
#include "spatial/tree.h"

typedef struct rho_sphere {
  double centre[3], radius;
} rho_sphere;

typedef struct rho_hollows {
  rho_sphere sphere;
  double least[RHO_CHILDREN], most[RHO_CHILDREN]; /* squared */
} rho_hollows;

/* Whether some points with these `bounds` lie about a sphere. It starts as the one that the node
 * above has, or with a radius of 0. */
bool rho_find_sphere(const rho_points *points, rho_range range, const rho_bounds *bounds,
                     rho_sphere *sphere);

void rho_measure_hollow(const rho_points *points, rho_range range, int child, rho_hollows *hollows);

/* From the children's boxes to the place `spot` from the centre, squared. */
RHO_INLINE rho_vector rho_boxes_to_spot(const rho_node *node, int first, const double spot[3]) {
  rho_vector squared = rho_splat(0);
  for (int axis = 0; axis < 3; axis++) {
    const double centre = node->hollows->sphere.centre[axis];
    const rho_vector gap =
        rho_vmax(rho_vmax(rho_load(node->low[axis] + first) - centre - spot[axis],
                          spot[axis] - (rho_load(node->high[axis] + first) - centre)),
                 rho_splat(0));
    squared += gap * gap;
  }
  return squared;
}

/* Sets bounds below the squared distances from a place to the children's points, given the place's
 * `offset` from the centre. Returns how far rounding may have moved them.
 *
 * If the place is `share` of the way from the centre c to the spot s on the sphere, a point p is at
 * (1 - share) (|p - c|^2 - share radius^2) + share |p - s|^2 from it. */
RHO_INLINE double rho_hollow_distances(const rho_node *node, const double offset[3],
                                       double distances[RHO_CHILDREN]) {
  const rho_hollows *hollows = node->hollows;
  const double radius = hollows->sphere.radius,
               share = rho_max(sqrt(rho_dot(offset, offset)) / radius, 1e-100), inverse = 1 / share,
               spot[3] = {offset[0] * inverse, offset[1] * inverse, offset[2] * inverse};
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES)
    rho_store(distances + i,
              (1 - share) * (rho_load((share < 1 ? hollows->least : hollows->most) + i) -
                             share * radius * radius) +
                  share * rho_boxes_to_spot(node, i, spot));
  return 2e-15 * rho_square((1 + share) * radius);
}

/* Raises the squared `distances` from a place to the children to those bounds, plus `rounding`
 * times their error. With -1 they are sure. */
RHO_INLINE void rho_raise_by_hollows(const rho_node *node, const double place[3], double rounding,
                                     double distances[RHO_CHILDREN]) {
  double offset[3], raised[RHO_CHILDREN];
  rho_subtract(place, node->hollows->sphere.centre, offset);
  rounding *= rho_hollow_distances(node, offset, raised);
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES)
    rho_store(distances + i, rho_vmax(rho_load(raised + i) + rounding, rho_load(distances + i)));
}

#endif
