/* The facet that a ray from the hull's centre meets is the one whose pole lies farthest along it.
 */
#include "spatial/hollows.h"
#include "voronoi/hull.h"

typedef struct climb {
  const rho_points *poles;
  double along[3], length, direction[3], highest;
  int64_t found;
} climb;

RHO_INLINE void climb_leaf(climb *own, int64_t first, int64_t count) {
  double *const *x = own->poles->x;
  const int64_t end = first + (count > RHO_LEAF_SIZE ? 1 : count);
  rho_vector highest = rho_splat(own->highest), found = rho_splat(INFINITY),
             places = rho_ramp() + (double)first;
  for (int64_t i = first; i < end; i += RHO_LANES, places += RHO_LANES) {
    const rho_vector height =
        rho_where_less(places, rho_splat((double)end),
                       rho_load(x[0] + i) * own->along[0] + rho_load(x[1] + i) * own->along[1] +
                           rho_load(x[2] + i) * own->along[2]);
    found = rho_if_less(highest, height, places, found);
    highest = rho_vmax(height, highest);
  }
  if (!rho_less(rho_splat(own->highest), highest))
    return;
  own->highest = rho_lane_max(highest);
  own->found = (int64_t)rho_lane_min(
      rho_if_less(highest, rho_splat(own->highest), rho_splat(INFINITY), found));
}

/* With the spot s on the sphere straight ahead of its centre c, a pole p is higher than c by
 * (|p - c|^2 + radius^2 - |p - s|^2) / (2 radius). */
RHO_INLINE rho_vector limit_by_hollows(const climb *own, const rho_node *node, int first) {
  const rho_sphere *sphere = &node->hollows->sphere;
  const double radius = sphere->radius,
               spot[3] = {radius * own->direction[0], radius * own->direction[1],
                          radius * own->direction[2]},
               rounding = 1e-14 * (fabs(sphere->centre[0]) + fabs(sphere->centre[1]) +
                                   fabs(sphere->centre[2]) + radius);
  return rho_dot(sphere->centre, own->along) +
         own->length * (rounding + (rho_load(node->hollows->most + first) + radius * radius -
                                    rho_boxes_to_spot(node, first, spot)) *
                                       (0.5 / radius));
}

static void climb_node(climb *own, const rho_node *node) {
  double limits[RHO_CHILDREN];
  unsigned open = 0;
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES) {
    rho_vector limit = node->hollows ? limit_by_hollows(own, node, i) : rho_splat(0);
    for (int axis = 0; axis < 3 && !node->hollows; axis++)
      if (own->along[axis] != 0) /* A missing child's bounds are infinite. */
        limit +=
            own->along[axis] * rho_load((own->along[axis] > 0 ? node->high : node->low)[axis] + i);
    rho_store(limits + i, limit);
    open |= rho_less(rho_splat(own->highest), limit) << i;
  }
  while (open) {
    int i = __builtin_ctz(open);
    for (unsigned rest = open & (open - 1); rest; rest &= rest - 1)
      i = limits[__builtin_ctz(rest)] > limits[i] ? __builtin_ctz(rest) : i;
    open ^= 1U << i;
    if (limits[i] <= own->highest)
      return;
    if (node->child[i].count == 0)
      climb_node(own, node->child[i].node);
    else
      climb_leaf(own, node->child[i].first, node->child[i].count);
  }
}

bool RHO_VARIANT(rho_hull_search)(const rho_hull *hull, const double offset[3], rho_hull_memo *memo,
                                  double pole[3]) {
  climb own = {&hull->poles.points,
               {offset[0], offset[1], offset[2]},
               sqrt(rho_dot(offset, offset)),
               .found = memo->facet};
  for (int axis = 0; axis < 3; axis++)
    own.direction[axis] = offset[axis] / own.length;
  rho_point_at(own.poles, own.found, pole);
  own.highest = rho_max(rho_dot(pole, offset), 0);
  climb_node(&own, hull->poles.root);
  rho_point_at(own.poles, own.found, pole);
  /* The highest is the scale at which the hull would touch the point. */
  if (own.highest <= 1)
    *memo = (rho_hull_memo){{offset[0], offset[1], offset[2]},
                            rho_square((1 - own.highest) * hull->inradius)};
  memo->facet = own.found;
  return own.highest > 1;
}
