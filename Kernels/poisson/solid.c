#include "poisson/solid.h"

/* Where in a box to look, so as to miss the planes and diagonals that meshes favour. */
static const double ODD_PLACE[3] = {0.4142135623, 0.5772156649, 0.3183098861};

static rho_bounds fit_boxes(const rho_solid *solid, rho_node *node) {
  rho_bounds all = rho_no_bounds();
  for (int i = 0; i < RHO_CHILDREN; i++) {
    rho_bounds box = node->child[i].count == 0 && node->child[i].node
                         ? fit_boxes(solid, node->child[i].node)
                         : rho_no_bounds();
    for (int64_t j = 0; j < node->child[i].count; j++) {
      const rho_bounds own = rho_triangle_bounds(&solid->triangles[node->child[i].first + j]);
      rho_bounds_join(&box, &own);
    }
    for (int axis = 0; axis < 3; axis++) {
      node->low[axis][i] = box.low[axis];
      node->high[axis][i] = box.high[axis];
    }
    rho_bounds_join(&all, &box);
  }
  return all;
}

/* A ray along x from box.low, or a box. */
typedef struct probe {
  rho_bounds box;
  bool is_ray;
  const rho_triangle *ignored;
} probe;

/* Each edge's term is the exact negative of the one that its other triangle gets, and a zero goes
 * by the edge's direction, so no ray slips between two triangles or hits both. */
static bool ray_hits(const rho_triangle *triangle, const double from[3]) {
  double ahead = 0;
  int turns = 0;
  for (int i = 0; i < 3; i++) {
    const double *a = triangle->corners[(i + 1) % 3], *b = triangle->corners[(i + 2) % 3];
    const double term = (a[1] - from[1]) * (b[2] - from[2]) - (a[2] - from[2]) * (b[1] - from[1]);
    const double sign = term != 0 ? term : a[2] != b[2] ? a[2] - b[2] : b[1] - a[1];
    turns += (sign > 0) - (sign < 0);
    ahead += term * (triangle->corners[i][0] - from[0]);
  }
  return (turns == 3 && ahead > 0) || (turns == -3 && ahead < 0);
}

static bool box_meets(const rho_triangle *triangle, const rho_bounds *box) {
  const rho_bounds own = rho_triangle_bounds(triangle);
  double centre[3], half[3];
  for (int axis = 0; axis < 3; axis++) {
    if (own.low[axis] > box->high[axis] || own.high[axis] < box->low[axis])
      return false;
    half[axis] = 0.5 * rho_bounds_side(box, axis);
    centre[axis] = box->low[axis] + half[axis];
  }
  for (int i = 0; i < RHO_SEPARATING_AXES; i++) {
    const rho_slab slab = rho_separating_slab(triangle, half, i);
    if (rho_dot(slab.direction, centre) < slab.low || rho_dot(slab.direction, centre) > slab.high)
      return false;
  }
  return true;
}

/* For a ray, whether it hits an odd number; for a box, whether it meets any. */
static bool search(const rho_solid *solid, const rho_node *node, const probe *with) {
  bool found = false;
  for (int i = 0; i < RHO_CHILDREN && (with->is_ray || !found); i++) {
    bool is_near = true;
    for (int axis = 0; axis < 3; axis++)
      is_near &= (node->low[axis][i] <= with->box.high[axis]) &
                 (node->high[axis][i] >= with->box.low[axis]);
    if (is_near && node->child[i].count == 0)
      found ^= search(solid, node->child[i].node, with);
    for (int64_t j = 0; is_near && j < node->child[i].count && (with->is_ray || !found); j++) {
      const rho_triangle *triangle = &solid->triangles[node->child[i].first + j];
      found ^= with->is_ray ? triangle != with->ignored && ray_hits(triangle, with->box.low)
                            : box_meets(triangle, &with->box);
    }
  }
  return found;
}

static bool crosses_oddly(const rho_solid *solid, const double from[3],
                          const rho_triangle *ignored) {
  const probe ray = {{{from[0], from[1], from[2]}, {INFINITY, from[1], from[2]}}, true, ignored};
  return search(solid, solid->tree.root, &ray);
}

bool rho_solid_holds(const rho_solid *solid, const double *point) {
  return crosses_oddly(solid, (double[3]){point[0], point[1], solid->axes == 3 ? point[2] : 0},
                       NULL);
}

rho_side rho_solid_side(const rho_solid *solid, const double *corner, const double *size) {
  probe box = {0};
  double within[3] = {0};
  for (int axis = 0; axis < solid->axes; axis++) {
    box.box.low[axis] = corner[axis];
    box.box.high[axis] = corner[axis] + size[axis];
    within[axis] = corner[axis] + ODD_PLACE[axis] * size[axis];
  }
  return search(solid, solid->tree.root, &box) ? RHO_ON_BOUNDARY
         : crosses_oddly(solid, within, NULL)  ? RHO_INSIDE
                                               : RHO_OUTSIDE;
}

/* The prism between a triangle and x = 0 counts for the solid where a ray leaves through it. */
static rho_status measure(rho_context *context, rho_solid *solid) {
  const int64_t count = solid->tree.points.count;
  for (const rho_triangle *triangle = solid->triangles; triangle < solid->triangles + count;
       triangle++) {
    double normal[3], centre[3], from[3];
    rho_triangle_normal(triangle, normal);
    rho_triangle_centre(triangle, centre);
    for (int axis = 0; axis < 3; axis++)
      from[axis] =
          centre[axis] + 0.1 * (ODD_PLACE[0] * (triangle->corners[0][axis] - centre[axis]) +
                                ODD_PLACE[1] * (triangle->corners[1][axis] - centre[axis]));
    solid->measure +=
        (crosses_oddly(solid, from, triangle) ? -0.5 : 0.5) * fabs(normal[0]) * centre[0];
    solid->boundary += rho_triangle_area(triangle);
    RHO_TRY(rho_poll(context));
  }
  const double height = solid->axes == 2 ? solid->size[2] : 1;
  solid->measure /= height;
  solid->boundary /= height;
  return RHO_OK;
}

rho_status rho_solid_index(rho_context *context, rho_triangle *triangles, int64_t count,
                           rho_solid *solid) {
  rho_points centres;
  RHO_TRY(rho_points_allocate(context, count, &centres));
  for (int64_t i = 0; i < count; i++) {
    double centre[3];
    rho_triangle_centre(&triangles[i], centre);
    centre[2] *= solid->axes == 3;
    rho_point_set(&centres, i, centre, i);
  }
  RHO_TRY(rho_tree_build(context, &centres, &solid->tree));
  RHO_NEW(context, solid->triangles, count);
  for (int64_t i = 0; i < count; i++)
    solid->triangles[i] = triangles[centres.id[i]];
  rho_release(context, triangles);
  fit_boxes(solid, solid->tree.root);
  return measure(context, solid);
}
