#include "sampling/domains/turned_boxes.h"

#include "base/simd.h"
#include "base/tasks.h"

/* They pay for their test where they show at most this share of the plain boxes' surface. */
static const double LARGEST_SHARE = 0.25;
/* Of the largest coordinate. It is far above the rounding of the tests on the triangles. */
static const double MARGIN = 1e-9;
/* Takes the place of a component of 0, so that rays can divide by all. */
static const double LEAST_COMPONENT = 1e-100;

/* Along the longest edge, then across the triangles, and then along their mean normal. */
static void choose_frame(const rho_triangle *triangles, rho_range range, double frame[3][3]) {
  double longest = 0, along[3] = {1, 0, 0}, facing[3] = {0};
  for (const rho_triangle *own = triangles + range.first; own < triangles + range.end; own++) {
    double edge[3], normal[3];
    for (int i = 0; i < 3; i++) {
      rho_subtract(own->vertices[i], own->vertices[(i + 1) % 3], edge);
      if (rho_dot(edge, edge) > longest)
        memcpy(along, edge, sizeof edge);
      longest = rho_max(rho_dot(edge, edge), longest);
    }
    rho_triangle_normal(own, normal);
    const double sign = rho_dot(normal, facing) < 0 ? -1 : 1;
    for (int axis = 0; axis < 3; axis++)
      facing[axis] += sign * normal[axis];
  }
  rho_normalize(along);
  rho_cross(facing, along, frame[1]);
  memcpy(frame[2], along, sizeof along);
  if (rho_normalize(frame[1]) > 0)
    rho_cross(frame[1], frame[2], frame[0]);
  else
    rho_complete_frame(frame);
}

static double surface_of(const double sides[3]) {
  return sides[0] * sides[1] + sides[1] * sides[2] + sides[2] * sides[0];
}

/* Returns its measure by surface_of(). */
static double fit_child(const rho_triangle *triangles, rho_range range, double margin, int child,
                        rho_turned_boxes *boxes) {
  double frame[3][3], sides[3];
  choose_frame(triangles, range, frame);
  for (int k = 0; k < 3; k++) {
    double low = INFINITY, high = -INFINITY;
    for (int64_t i = range.first; i < range.end; i++)
      for (int vertex = 0; vertex < 3; vertex++) {
        const double along = rho_dot(frame[k], triangles[i].vertices[vertex]);
        low = rho_min(along, low);
        high = rho_max(along, high);
      }
    for (int axis = 0; axis < 3; axis++)
      boxes->directions[k][axis][child] =
          fabs(frame[k][axis]) > LEAST_COMPONENT ? frame[k][axis] : LEAST_COMPONENT;
    boxes->low[k][child] = low - margin;
    boxes->high[k][child] = high + margin;
    sides[k] = high - low;
  }
  return surface_of(sides);
}

static rho_status fit_node(rho_context *context, const rho_triangle *triangles, double margin,
                           int64_t first, rho_node *node) {
  rho_turned_boxes boxes = {0};
  double plain = 0, turned = 0;
  for (int i = 0; i < RHO_CHILDREN && node->low[0][i] <= node->high[0][i]; i++) {
    const rho_range range = {first, rho_child_end(node, i)};
    plain += surface_of((double[3]){node->high[0][i] - node->low[0][i],
                                    node->high[1][i] - node->low[1][i],
                                    node->high[2][i] - node->low[2][i]});
    turned += fit_child(triangles, range, margin, i, &boxes);
    if (node->child[i].count == 0)
      RHO_TRY(fit_node(context, triangles, margin, first, node->child[i].node));
    first = range.end;
  }
  if (turned < LARGEST_SHARE * plain) {
    rho_turned_boxes *kept;
    RHO_NEW(context, kept, 1);
    *kept = boxes;
    node->turned_boxes = kept;
  }
  return rho_poll(context);
}

rho_status rho_fit_turned_boxes(rho_context *context, const rho_triangle *triangles,
                                rho_tree *tree) {
  double largest = 0;
  for (int axis = 0; axis < 3; axis++)
    largest = rho_max(rho_max(-tree->bounds.low[axis], tree->bounds.high[axis]), largest);
  return tree->root ? fit_node(context, triangles, MARGIN * largest, 0, tree->root) : RHO_OK;
}

RHO_INLINE rho_vector along(const rho_turned_boxes *boxes, int k, int first, const double x[3]) {
  return rho_load(boxes->directions[k][0] + first) * x[0] +
         rho_load(boxes->directions[k][1] + first) * x[1] +
         rho_load(boxes->directions[k][2] + first) * x[2];
}

unsigned rho_ray_meets_turned(const rho_turned_boxes *boxes, const double from[3], int axis) {
  unsigned missed = 0;
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES) {
    rho_vector enters = rho_splat(0), leaves = rho_splat(INFINITY);
    for (int k = 0; k < 3; k++) {
      const rho_vector start = along(boxes, k, i, from),
                       inverse = 1 / rho_load(boxes->directions[k][axis] + i),
                       a = (rho_load(boxes->low[k] + i) - start) * inverse,
                       b = (rho_load(boxes->high[k] + i) - start) * inverse;
      enters = rho_vmax(rho_vmin(a, b), enters);
      leaves = rho_vmin(rho_vmax(a, b), leaves);
    }
    missed |= rho_less(leaves, enters) << i;
  }
  return ~missed;
}

unsigned rho_box_meets_turned(const rho_turned_boxes *boxes, const rho_bounds *box) {
  double centre[3], half[3];
  for (int axis = 0; axis < 3; axis++) {
    half[axis] = 0.5 * rho_bounds_side(box, axis);
    centre[axis] = box->low[axis] + half[axis];
  }
  unsigned missed = 0;
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES)
    for (int k = 0; k < 3; k++) {
      const rho_vector middle = along(boxes, k, i, centre);
      rho_vector reach = rho_splat(0);
      for (int axis = 0; axis < 3; axis++)
        reach += rho_vabs(rho_load(boxes->directions[k][axis] + i)) * half[axis];
      missed |= (rho_less(middle + reach, rho_load(boxes->low[k] + i)) |
                 rho_less(rho_load(boxes->high[k] + i), middle - reach))
                << i;
    }
  return ~missed;
}
