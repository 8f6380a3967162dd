#include "voronoi/hull.h"

#include "base/tasks.h"
#include "geometry/plane.h"
#include "geometry/span.h"
#include "parallel/send_queue.h"
#include "voronoi/qhull.h"

#include <string.h>

/* Below this Qhull takes a few milliseconds anyway. The sample costs 3% of Qhull's work on all. */
enum { PREFILTER_FROM = 4096, PREFILTER_STRIDE = 32 };

/* The hull of some points, in the frame of their span. */
typedef struct polytope {
  rho_context *context;
  rho_span span;
  RHO_LIST(rho_plane) facets;
  rho_indices vertices;
  double centre[3];
} polytope;

static rho_status read_hull(qhT *qh, void *data) {
  polytope *shape = data;
  for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
    rho_plane plane = {.offset = -facet->offset};
    for (int axis = 0; axis < shape->span.dimension; axis++)
      plane.normal[axis] = facet->normal[axis] / rho_bounds_side(&shape->span.bounds, axis);
    plane.offset /= rho_normalize(plane.normal);
    RHO_PUSH(shape->context, shape->facets, plane);
  }
  for (vertexT *vertex = qh->vertex_list; vertex && vertex->next; vertex = vertex->next)
    RHO_PUSH(shape->context, shape->vertices, qh_pointid(qh, vertex->point));
  return RHO_OK;
}

/* Qhull sees the points stretched to a cube, so that a thin hull is as easy as a round one. */
static rho_status wrap_points(polytope *shape, double *turned, int64_t count) {
  static const char *const options[] = {"", "QJ", NULL};
  for (int64_t i = 0; i < count; i++)
    for (int axis = 0; axis < shape->span.dimension; axis++)
      turned[3 * i + axis] /= rho_bounds_side(&shape->span.bounds, axis);
  bool succeeded;
  RHO_TRY(rho_run_qhull(shape->context, turned, count, shape->span.dimension, options, read_hull,
                        shape, &succeeded));
  if (!succeeded)
    return RHO_FAIL(
        shape->context, RHO_ERROR_INTERNAL,
        "The particles' convex hull could not be found; set OuterCells to Clip To Box.");
  for (int64_t i = 0; i < shape->vertices.count; i++)
    for (int axis = 0; axis < shape->span.dimension; axis++)
      shape->centre[axis] += turned[3 * shape->vertices.items[i] + axis] *
                             rho_bounds_side(&shape->span.bounds, axis) /
                             (double)shape->vertices.count;
  return RHO_OK;
}

static rho_status find_polytope(rho_context *context, const double *points, int64_t count,
                                double rounding, polytope *shape) {
  *shape = (polytope){.context = context};
  double *turned;
  RHO_NEW(context, turned, 3 * count);
  memcpy(turned, points, 3 * (size_t)count * sizeof *points);
  rho_span_points(turned, count, rounding, &shape->span);
  const rho_bounds *bounds = &shape->span.bounds;
  const bool is_segment = shape->span.dimension < 2;
  for (int side = 0; side < 2 && is_segment; side++) {
    int64_t end = 0;
    while (turned[3 * end] != (side ? bounds->high : bounds->low)[0])
      end++;
    RHO_PUSH(context, shape->vertices, end);
  }
  if (!is_segment)
    RHO_TRY(wrap_points(shape, turned, count));
  for (int axis = is_segment ? 0 : shape->span.dimension; axis < 3; axis++) {
    shape->centre[axis] = 0.5 * (bounds->low[axis] + bounds->high[axis]);
    RHO_PUSH(context, shape->facets,
             (rho_plane){{axis == 0, axis == 1, axis == 2}, bounds->high[axis]});
    RHO_PUSH(context, shape->facets,
             (rho_plane){{-(axis == 0), -(axis == 1), -(axis == 2)}, -bounds->low[axis]});
  }
  rho_release(context, turned);
  return RHO_OK;
}

static void turn_back(const rho_span *span, const double v[3], double scale, double turned[3]) {
  for (int axis = 0; axis < 3; axis++)
    turned[axis] = scale * (v[0] * span->axes[0][axis] + v[1] * span->axes[1][axis] +
                            v[2] * span->axes[2][axis]);
}

static rho_status index_facets(const polytope *shape, double margin, double flat_margin,
                               rho_hull *hull) {
  *hull = (rho_hull){.search = RHO_SELECT(shape->context, rho_hull_search),
                     .inradius = INFINITY,
                     .dimension = shape->span.dimension};
  turn_back(&shape->span, shape->centre, 1, hull->centre);
  double rounding[3];
  for (int axis = 0; axis < 3; axis++) {
    const double offset = hull->centre[axis];
    hull->centre[axis] += shape->span.origin[axis];
    rounding[axis] = hull->centre[axis] - shape->span.origin[axis] - offset;
  }
  rho_points poles;
  RHO_TRY(rho_points_allocate(shape->context, shape->facets.count, &poles));
  for (int64_t i = 0; i < poles.count; i++) {
    const rho_plane *facet = &shape->facets.items[i];
    const bool is_flat_side = i >= poles.count - 2 * (3 - hull->dimension);
    double pole[3];
    turn_back(&shape->span, facet->normal, 1, pole);
    const double depth =
        facet->offset - rho_dot(facet->normal, shape->centre) - rho_dot(pole, rounding);
    const double distance =
        rho_max(rho_max(depth, 0) + (is_flat_side ? flat_margin : margin), 1e-140);
    turn_back(&shape->span, facet->normal, 1 / distance, pole);
    rho_point_set(&poles, i, pole, i);
    hull->inradius = rho_min(distance, hull->inradius);
  }
  return rho_tree_build(shape->context, &poles, &hull->poles);
}

/* Lists every `stride`-th point that is not inside `inner`, which may be NULL. */
static rho_status pick_points(rho_context *context, const rho_points *points, int64_t stride,
                              const rho_hull *inner, rho_doubles *picked) {
  rho_hull_memo memo = {0};
  for (int64_t i = 0; i < points->count; i += stride) {
    double point[3], offset[3], pole[3];
    rho_point_at(points, i, point);
    if (i % PREFILTER_FROM == 0)
      RHO_TRY(rho_poll(context));
    if (inner) {
      rho_subtract(point, inner->centre, offset);
      if (!rho_hull_excludes(inner, offset, &memo, pole))
        continue;
    }
    for (int axis = 0; axis < 3; axis++)
      RHO_PUSH(context, *picked, point[axis]);
  }
  return RHO_OK;
}

/* Leaves in `points` only the vertices of their hull. */
static rho_status keep_vertices(rho_context *context, rho_doubles *points, polytope *shape) {
  RHO_TRY(find_polytope(context, points->items, points->count / 3, 0, shape));
  rho_doubles vertices = {0};
  for (int64_t i = 0; i < 3 * shape->vertices.count; i++)
    RHO_PUSH(context, vertices, points->items[3 * shape->vertices.items[i / 3] + i % 3]);
  rho_release(context, points->items);
  *points = vertices;
  return RHO_OK;
}

/* The hull of a sample excludes nearly all particles before Qhull sees them. */
static rho_status find_own_vertices(rho_context *context, const rho_points *points,
                                    rho_doubles *vertices) {
  polytope shape;
  RHO_TRY(pick_points(context, points, points->count < PREFILTER_FROM ? 1 : PREFILTER_STRIDE, NULL,
                      vertices));
  RHO_TRY(keep_vertices(context, vertices, &shape));
  if (points->count < PREFILTER_FROM)
    return RHO_OK;
  rho_hull inner;
  RHO_TRY(index_facets(&shape, 0, 0, &inner));
  RHO_TRY(pick_points(context, points, 1, &inner, vertices));
  rho_tree_release(context, &inner.poles);
  return context->ranks > 1 ? keep_vertices(context, vertices, &shape) : RHO_OK;
}

/* Leaves on the first rank the vertices of all, joining those of a few ranks at a time. */
static rho_status join_vertices(rho_context *context, rho_doubles *vertices) {
  enum { AT_ONCE = 8 };
  for (int64_t span = AT_ONCE; span < AT_ONCE * (int64_t)context->ranks; span *= AT_ONCE) {
    rho_send_queue queue = {3 * sizeof(double)};
    for (int64_t i = 0; i < vertices->count; i += 3)
      RHO_TRY(
          rho_pack_copy(context, &queue, (int)(context->rank / span * span), vertices->items + i));
    rho_release(context, vertices->items);
    rho_message_buffer joined;
    polytope shape;
    RHO_TRY(rho_send_queued(context, &queue, 1, &joined));
    rho_release(context, joined.first);
    *vertices = (rho_doubles){joined.items, 3 * joined.count, 3 * joined.count};
    if (joined.count > 0)
      RHO_TRY(keep_vertices(context, vertices, &shape));
  }
  return RHO_OK;
}

rho_status rho_hull_vertices(rho_context *context, const rho_tree *particles,
                             rho_doubles *vertices) {
  *vertices = (rho_doubles){0};
  if (particles->points.count > 0)
    RHO_TRY(find_own_vertices(context, &particles->points, vertices));
  return join_vertices(context, vertices);
}

rho_status rho_hull_build(rho_context *context, const rho_doubles *vertices,
                          rho_hull_margins margins, rho_hull *hull) {
  rho_message_buffer all;
  polytope shape;
  RHO_TRY(rho_gather(context, 3 * sizeof(double), vertices->items, vertices->count / 3, &all));
  RHO_TRY(find_polytope(context, all.items, all.count, margins.rounding, &shape));
  return index_facets(&shape, margins.facets, margins.flat_sides, hull);
}
