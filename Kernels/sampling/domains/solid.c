#include "sampling/domains/solid.h"

#include "base/tasks.h"
#include "sampling/domains/turned_boxes.h"

#include <string.h>

/* Where in a box to look, so as to miss the planes and diagonals that meshes favour. */
static const double ODD_PLACE[3] = {0.4142135623, 0.5772156649, 0.3183098861};

/* Of the solid's size: a few times the rounding of floats. */
static const double SAME_FACE = 3e-7;

/* Over the whole boundary. They measure a face that another covers in part to a few thousandths. */
static const double BOUNDARY_SAMPLES = 8192;

static rho_bounds bounds_of_triangle(const void *triangles, int64_t i) {
  return rho_triangle_bounds((const rho_triangle *)triangles + i);
}

/* A ray along `axis` from box.low, or with -1 a box. */
typedef struct probe {
  rho_bounds box;
  int axis;
} probe;

/* Each edge's term is the exact negative of the one that its other triangle gets, and a zero goes
 * by the edge's direction, so no ray slips between two triangles or hits both. */
RHO_INLINE bool ray_hits(const rho_triangle *triangle, const double from[3], int axis) {
  const int u = (axis + 1) % 3, v = (axis + 2) % 3;
  double ahead = 0;
  int turns = 0;
  for (int i = 0; i < 3; i++) {
    const double *a = triangle->vertices[(i + 1) % 3], *b = triangle->vertices[(i + 2) % 3];
    const double term = (a[u] - from[u]) * (b[v] - from[v]) - (a[v] - from[v]) * (b[u] - from[u]);
    const double sign = term != 0 ? term : a[v] != b[v] ? a[v] - b[v] : b[u] - a[u];
    turns += (sign > 0) - (sign < 0);
    ahead += term * (triangle->vertices[i][axis] - from[axis]);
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

/* For a ray, how many triangles it hits; for a box, 1 if it meets any. */
static int64_t search(const rho_solid *solid, const rho_node *node, const probe *with) {
  const bool is_ray = with->axis >= 0;
  const unsigned met = !node->turned_boxes ? ~0U
                       : is_ray
                           ? rho_ray_meets_turned(node->turned_boxes, with->box.low, with->axis)
                           : rho_box_meets_turned(node->turned_boxes, &with->box);
  int64_t found = 0;
  for (int i = 0; i < RHO_CHILDREN && (is_ray || !found); i++) {
    bool is_near = met >> i & 1;
    for (int axis = 0; axis < 3; axis++)
      is_near &= (node->low[axis][i] <= with->box.high[axis]) &
                 (node->high[axis][i] >= with->box.low[axis]);
    if (is_near && node->child[i].count == 0)
      found += search(solid, node->child[i].node, with);
    for (int64_t j = 0; is_near && j < node->child[i].count && (is_ray || !found); j++) {
      const rho_triangle *triangle = &solid->triangles[node->child[i].first + j];
      found += with->axis == 0 ? ray_hits(triangle, with->box.low, 0) /* nearly all are */
               : is_ray        ? ray_hits(triangle, with->box.low, with->axis)
                               : box_meets(triangle, &with->box);
    }
  }
  return found;
}

static int64_t count_crossings(const rho_solid *solid, const double from[3], int axis) {
  probe ray = {rho_bounds_around(from, 0), axis};
  ray.box.high[axis] = INFINITY;
  return search(solid, solid->tree.root, &ray);
}

bool rho_solid_holds(const rho_solid *solid, const double *point) {
  return count_crossings(solid, (double[3]){point[0], point[1], solid->axes == 3 ? point[2] : 0},
                         0) %
         2;
}

rho_side rho_solid_side(const rho_solid *solid, const double *corner, const double *size) {
  probe box = {.axis = -1};
  double within[3] = {0};
  for (int axis = 0; axis < solid->axes; axis++) {
    box.box.low[axis] = corner[axis];
    box.box.high[axis] = corner[axis] + size[axis];
    within[axis] = corner[axis] + ODD_PLACE[axis] * size[axis];
  }
  return search(solid, solid->tree.root, &box) ? RHO_ON_BOUNDARY
         : rho_solid_holds(solid, within)      ? RHO_INSIDE
                                               : RHO_OUTSIDE;
}

double rho_solid_tolerance(const rho_solid *solid) {
  const double *size = solid->size;
  return rho_min(SAME_FACE * rho_max(size[0], rho_max(size[1], size[2])),
                 0.25 * rho_min(size[0], rho_min(size[1], size[2])));
}

/* The prism between a triangle and x = 0 counts for the solid where a ray leaves through it. Faces
 * that cover each other share one boundary if their number is odd, and otherwise are none. */
static void measure_triangle(const rho_triangle *triangle, rho_solid *solid) {
  double normal[3], centre[3], from[3];
  rho_triangle_normal(triangle, normal);
  rho_triangle_centre(triangle, centre);
  int across = 0;
  for (int axis = 0; axis < 3; axis++) {
    from[axis] = centre[axis] + 0.1 * (ODD_PLACE[0] * (triangle->vertices[0][axis] - centre[axis]) +
                                       ODD_PLACE[1] * (triangle->vertices[1][axis] - centre[axis]));
    across = fabs(normal[axis]) > fabs(normal[across]) ? axis : across;
  }
  const double gap = rho_solid_tolerance(solid);
  from[across] += gap;
  const int64_t beyond = count_crossings(solid, from, across);
  from[across] -= 2 * gap;
  const int64_t covering = count_crossings(solid, from, across) - beyond;
  if (covering % 2 == 0)
    return;
  const bool faces_outwards = (normal[across] > 0) == (beyond % 2 == 0);
  solid->measure += (faces_outwards ? 0.5 : -0.5) * normal[0] * centre[0] / (double)covering;
  solid->boundary += rho_triangle_area(triangle) / (double)covering;
}

/* A large triangle may be boundary in one part and covered in another, so it is quartered. */
static void measure_parts(const rho_triangle *triangle, double largest_area, rho_solid *solid) {
  if (!(rho_triangle_area(triangle) > largest_area)) {
    measure_triangle(triangle, solid);
    return;
  }
  rho_triangle middle = *triangle; /* its vertex i halves the edge from vertex i */
  for (int i = 0; i < 3; i++)
    for (int axis = 0; axis < 3; axis++)
      middle.vertices[i][axis] =
          0.5 * (triangle->vertices[i][axis] + triangle->vertices[(i + 1) % 3][axis]);
  measure_parts(&middle, largest_area, solid);
  for (int i = 0; i < 3; i++) {
    rho_triangle part = *triangle;
    memcpy(part.vertices[(i + 1) % 3], middle.vertices[i], sizeof part.vertices[0]);
    memcpy(part.vertices[(i + 2) % 3], middle.vertices[(i + 2) % 3], sizeof part.vertices[0]);
    measure_parts(&part, largest_area, solid);
  }
}

static rho_status measure(rho_context *context, rho_solid *solid) {
  const int64_t count = solid->tree.points.count;
  double area = 0;
  for (int64_t i = 0; i < count; i++)
    area += rho_triangle_area(&solid->triangles[i]);
  for (int64_t i = 0; i < count; i++) {
    measure_parts(&solid->triangles[i], area / BOUNDARY_SAMPLES, solid);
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
  rho_tree_fit(&solid->tree, bounds_of_triangle, solid->triangles);
  RHO_TRY(rho_fit_turned_boxes(context, solid->triangles, &solid->tree));
  return measure(context, solid);
}
