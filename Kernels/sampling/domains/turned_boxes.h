/* A box along the axes is mostly empty around long triangles that lie askew, as a CAD part's do.
 * Such nodes of a tree also get boxes that are turned with their triangles. */
#ifndef RHO_SAMPLING_DOMAINS_TURNED_BOXES_H
#define RHO_SAMPLING_DOMAINS_TURNED_BOXES_H

#include "geometry/triangle.h"
#include "spatial/tree.h"

/* A child lies where low <= direction . x <= high for each of three, with room for rounding. */
typedef struct rho_turned_boxes {
  double directions[3][3][RHO_CHILDREN], low[3][RHO_CHILDREN], high[3][RHO_CHILDREN];
} rho_turned_boxes;

/* For a tree that has been fitted to `triangles`, which are in the order of its leaves. */
rho_status rho_fit_turned_boxes(rho_context *context, const rho_triangle *triangles,
                                rho_tree *tree);

/* These give a bit for each child that may be met. The ray goes up an axis. */
unsigned rho_ray_meets_turned(const rho_turned_boxes *boxes, const double from[3], int axis);
unsigned rho_box_meets_turned(const rho_turned_boxes *boxes, const rho_bounds *box);

#endif
