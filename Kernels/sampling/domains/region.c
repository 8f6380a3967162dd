/* From a region as users give it to the closed triangles of a solid. */
#include "base/sort.h"
#include "geometry/span.h"
#include "sampling/domains/solid.h"

#include <inttypes.h>
#include <string.h>

/* Of the region's size, and of its distance from the origin: files leave errors like these. */
static const double FLATNESS = 1e-5, FLOAT_ROUNDING = 2e-7;

/* Leaves one of each key that comes an odd number of times. */
static rho_status keep_odd(rho_context *context, rho_entries *entries) {
  RHO_TRY(rho_sort(context, entries));
  int64_t kept = 0;
  for (int64_t i = 0; i < entries->count; i++)
    if (kept > 0 && entries->items[kept - 1].key == entries->items[i].key)
      kept--;
    else
      entries->items[kept++] = entries->items[i];
  entries->count = kept;
  return RHO_OK;
}

static rho_status find_open_edges(rho_context *context, const rho_boundary_mesh *mesh,
                                  rho_entries *edges) {
  for (int64_t element = 0; element < mesh->element_count; element++)
    for (int i = 0; i < (mesh->vertices_each == 3 ? 3 : 1); i++) {
      const int64_t *vertices = mesh->vertices + element * mesh->vertices_each;
      RHO_PUSH(context, *edges,
               (rho_entry){rho_edge_key(vertices[i], vertices[i == 2 ? 0 : i + 1])});
    }
  return keep_odd(context, edges);
}

static rho_status check_loops(rho_context *context, const rho_boundary_mesh *mesh,
                              const rho_entries *edges) {
  rho_entries ends = {0};
  for (int64_t i = 0; i < 2 * edges->count; i++)
    RHO_PUSH(context, ends,
             (rho_entry){(uint64_t)rho_edge_end(edges->items[i / 2].key, (int)(i % 2))});
  RHO_TRY(keep_odd(context, &ends));
  if (ends.count == 0)
    return RHO_OK;
  const double *end = mesh->points[ends.items[0].key];
  return RHO_REFUSE(context,
                    "Input's lines are not closed: they have %" PRId64
                    " open ends, one at (%g, %g, %g).",
                    ends.count, end[0], end[1], end[2]);
}

static void set_frame(const rho_span *span, rho_solid *solid) {
  memcpy(solid->frame, span->axes, sizeof solid->frame);
  memcpy(solid->origin, span->origin, sizeof solid->origin);
  for (int axis = 0; axis < solid->axes; axis++) {
    solid->size[axis] = rho_bounds_side(&span->bounds, axis);
    for (int i = 0; i < 3; i++)
      solid->origin[i] += span->bounds.low[axis] * span->axes[axis][i];
  }
}

static rho_status raise_walls(rho_context *context, const rho_boundary_mesh *mesh,
                              const rho_entries *edges, rho_solid *solid) {
  double(*turned)[3];
  RHO_NEW(context, turned, mesh->point_count);
  memcpy(turned, mesh->points, (size_t)mesh->point_count * sizeof *turned);
  rho_span span;
  rho_span_points(turned[0], mesh->point_count, 0, &span);
  const double width = rho_bounds_side(&span.bounds, 0),
               *open = mesh->points[edges->count ? rho_edge_end(edges->items[0].key, 0) : 0];
  if (rho_bounds_side(&span.bounds, 2) >
      FLATNESS * width + FLOAT_ROUNDING * sqrt(rho_dot(span.origin, span.origin)))
    return mesh->vertices_each == 2
               ? RHO_REFUSE(context,
                            "Input's lines do not lie in one plane, so they enclose no area.")
               : RHO_REFUSE(context,
                            "Input is neither flat nor closed: it has %" PRId64
                            " open edges, one at "
                            "(%g, %g, %g). Feature Edges shows them.",
                            edges->count, open[0], open[1], open[2]);
  RHO_TRY(check_loops(context, mesh, edges));
  if (edges->count == 0)
    return RHO_REFUSE(context, "Input encloses no area or volume.");
  solid->axes = 2;
  solid->outline = (rho_boundary_mesh){mesh->point_count, edges->count, 2, mesh->points};
  RHO_NEW(context, solid->outline.vertices, 2 * edges->count);
  for (int64_t i = 0; i < 2 * edges->count; i++)
    solid->outline.vertices[i] = rho_edge_end(edges->items[i / 2].key, (int)(i % 2));
  set_frame(&span, solid);
  solid->size[2] = width;
  static const int ends[2][3] = {{0, 1, 1}, {0, 1, 0}};
  static const double heights[2][3] = {{-0.382, -0.382, 0.618}, {-0.382, 0.618, 0.618}};
  rho_triangle *walls;
  RHO_NEW(context, walls, 2 * edges->count);
  for (int64_t i = 0; i < 2 * edges->count; i++)
    for (int vertex = 0; vertex < 3; vertex++) {
      const double *x = turned[rho_edge_end(edges->items[i / 2].key, ends[i % 2][vertex])];
      rho_subtract(x, span.bounds.low, walls[i].vertices[vertex]);
      walls[i].vertices[vertex][2] = width * heights[i % 2][vertex];
    }
  return rho_solid_index(context, walls, 2 * edges->count, solid);
}

static rho_status take_surface(rho_context *context, const rho_boundary_mesh *mesh,
                               rho_solid *solid) {
  rho_span span = {.bounds = rho_no_bounds()};
  memcpy(span.axes, RHO_IDENTITY, sizeof span.axes);
  for (int64_t i = 0; i < mesh->point_count; i++)
    rho_bounds_include(&span.bounds, mesh->points[i]);
  solid->axes = 3;
  solid->outline = *mesh;
  set_frame(&span, solid);
  rho_triangle *triangles;
  RHO_NEW(context, triangles, mesh->element_count);
  for (int64_t i = 0; i < 3 * mesh->element_count; i++)
    rho_subtract(mesh->points[mesh->vertices[i]], span.bounds.low,
                 triangles[i / 3].vertices[i % 3]);
  return rho_solid_index(context, triangles, mesh->element_count, solid);
}

/* A pair of faces inside the region parts two solids. One outside may have been meant to bound one.
 */
static void warn_of_faces_outside(rho_context *context, const rho_solid *solid,
                                  const rho_doubles *removed) {
  const double gap = rho_solid_tolerance(solid), size[3] = {2 * gap, 2 * gap, 2 * gap},
               *example = NULL;
  int64_t count = 0;
  for (int64_t i = 0; i < removed->count; i += 3) {
    double offset[3], corner[3];
    rho_subtract(removed->items + i, solid->origin, offset);
    for (int axis = 0; axis < 3; axis++)
      corner[axis] = rho_dot(solid->frame[axis], offset) - gap;
    if (rho_solid_side(solid, corner, size) == RHO_OUTSIDE) {
      example = removed->items + i;
      count++;
    }
  }
  if (example)
    rho_warn(context,
             "Input has %" PRId64 " faces twice where it has the rest once, one at (%g, %g, %g). "
             "They cancel, and what they would enclose is left empty.",
             count, example[0], example[1], example[2]);
}

rho_status rho_solid_open(rho_context *context, const rho_region *region, rho_solid *solid) {
  *solid = (rho_solid){0};
  if (region->triangle_count < 0 || region->segment_count < 0 ||
      (region->triangle_count > 0 && !region->triangles) ||
      (region->segment_count > 0 && !region->segments))
    return RHO_REFUSE(context, "The region lacks its triangles or its segments.");
  rho_message_buffer soup;
  rho_boundary_mesh mesh = {.vertices_each = 3};
  RHO_TRY(
      rho_gather(context, 9 * sizeof(double), region->triangles, region->triangle_count, &soup));
  if (soup.count == 0) {
    mesh.vertices_each = 2;
    RHO_TRY(
        rho_gather(context, 6 * sizeof(double), region->segments, region->segment_count, &soup));
  }
  if (soup.count == 0)
    return RHO_REFUSE(context, "Input has neither polygons nor lines, so it encloses nothing.");
  rho_entries edges = {0};
  rho_doubles removed = {0};
  RHO_TRY(rho_weld(context, &soup, &mesh));
  rho_drop_collapsed(&mesh);
  rho_buffer_release(context, &soup);
  if (mesh.element_count == 0)
    return RHO_REFUSE(context, "Input encloses no area or volume.");
  RHO_TRY(rho_remove_duplicate_faces(context, &mesh, &removed));
  RHO_TRY(find_open_edges(context, &mesh, &edges));
  RHO_TRY(mesh.vertices_each == 3 && edges.count == 0 ? take_surface(context, &mesh, solid)
                                                      : raise_walls(context, &mesh, &edges, solid));
  const double longest = rho_max(solid->size[0], rho_max(solid->size[1], solid->size[2]));
  if (!(fabs(solid->measure) > 1e-13 * longest * solid->boundary))
    return RHO_REFUSE(context, "Input encloses no area or volume.");
  solid->measure = fabs(solid->measure);
  warn_of_faces_outside(context, solid, &removed);
  return RHO_OK;
}
