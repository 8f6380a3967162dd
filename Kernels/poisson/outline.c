/* From a region as users give it to the closed triangles of a solid. */
#include "poisson/solid.h"

#include "core/ranks.h"
#include "core/search.h"
#include "core/sort.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Of the region's size: seams and text files leave errors like these. */
static const double SAME_POINT = 1e-7, FLATNESS = 1e-5, FLOAT_ROUNDING = 2e-7;

typedef struct welded {
  int64_t point_count, element_count;
  int corners_each;
  double (*points)[3]; /* in an order that does not depend on the input's */
  int64_t *corners;
} welded;

static int compare_points(const void *first, const void *second) {
  const double *a = first, *b = second;
  const int axis = a[0] != b[0] ? 0 : a[1] != b[1] ? 1 : 2;
  return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

/* Names for each point the first of those that are as good as at its position. */
static rho_status find_twins(rho_context *context, const welded *mesh, int64_t *twins) {
  rho_points points;
  rho_tree tree;
  rho_search near = {.wanted = 64, .with_indices = true};
  RHO_TRY(rho_points_allocate(context, mesh->point_count, &points));
  for (int64_t i = 0; i < points.count; i++)
    rho_point_set(&points, i, mesh->points[i], i);
  RHO_TRY(rho_tree_build(context, &points, &tree));
  RHO_TRY(rho_search_open(context, &near));
  const double limit = rho_square(SAME_POINT * rho_bounds_longest_side(&tree.bounds));
  for (int64_t i = 0; i < points.count; i++) {
    RHO_SELECT(context, rho_search_nearest)(&(rho_space){{&tree}}, mesh->points[i], limit, &near);
    twins[i] = i;
    for (int64_t j = 0; j < near.count; j++) {
      const int64_t other = points.id[(int64_t)near.indices[j]];
      twins[i] = other < i ? rho_min_index(twins[other], twins[i]) : twins[i];
    }
  }
  rho_tree_release(context, &tree);
  return RHO_OK;
}

static rho_status weld(rho_context *context, const rho_parcel *soup, welded *mesh) {
  const double(*given)[3] = soup->items;
  const int64_t count = soup->count * mesh->corners_each;
  for (int64_t i = 0; i < 3 * count; i++)
    if (!(fabs(given[i / 3][i % 3]) < 1e70))
      return RHO_REFUSE(context, "Input has a point that is not finite.");
  if (count >= INT32_MAX)
    return RHO_REFUSE(context, "Input has %" PRId64 " corners; the limit is 2^31.", count);
  mesh->element_count = soup->count;
  RHO_NEW(context, mesh->points, count);
  memcpy(mesh->points, given, (size_t)count * sizeof *given);
  qsort(mesh->points, (size_t)count, sizeof *given, compare_points);
  for (int64_t i = 0; i < count; i++)
    if (i == 0 || compare_points(mesh->points[i], mesh->points[mesh->point_count - 1]) != 0)
      memmove(mesh->points[mesh->point_count++], mesh->points[i], sizeof *given);
  int64_t *twins;
  RHO_NEW(context, twins, mesh->point_count);
  RHO_TRY(find_twins(context, mesh, twins));
  RHO_NEW(context, mesh->corners, count);
  for (int64_t i = 0; i < count; i++) {
    double(*found)[3] =
        bsearch(given[i], mesh->points, (size_t)mesh->point_count, sizeof *given, compare_points);
    mesh->corners[i] = twins[found - mesh->points];
  }
  return rho_poll(context);
}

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

/* An edge's key is its two ends, in 32 bits each. */
static rho_status find_open_edges(rho_context *context, const welded *mesh, rho_entries *edges) {
  for (int64_t element = 0; element < mesh->element_count; element++)
    for (int i = 0; i < (mesh->corners_each == 3 ? 3 : 1); i++) {
      const int64_t *corners = mesh->corners + element * mesh->corners_each;
      const int64_t a = corners[i], b = corners[(i + 1) % 3];
      if (a != b)
        RHO_PUSH(context, *edges,
                 (rho_entry){(uint64_t)(rho_min_index(a, b) << 32 | rho_max_index(a, b))});
    }
  /* Two loops may share a segment, as two squares side by side do. */
  return keep_odd(context, edges);
}

static rho_status check_loops(rho_context *context, const welded *mesh, const rho_entries *edges) {
  rho_entries ends = {0};
  for (int64_t i = 0; i < 2 * edges->count; i++)
    RHO_PUSH(context, ends, (rho_entry){(uint32_t)(edges->items[i / 2].key >> i % 2 * 32)});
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

static rho_status raise_walls(rho_context *context, const welded *mesh, const rho_entries *edges,
                              rho_solid *solid) {
  double(*turned)[3];
  RHO_NEW(context, turned, mesh->point_count);
  memcpy(turned, mesh->points, (size_t)mesh->point_count * sizeof *turned);
  rho_span span;
  rho_span_points(turned[0], mesh->point_count, &span);
  const double width = rho_bounds_side(&span.bounds, 0),
               *open = mesh->points[edges->count ? (uint32_t)edges->items[0].key : 0];
  if (rho_bounds_side(&span.bounds, 2) >
      FLATNESS * width + FLOAT_ROUNDING * sqrt(rho_dot(span.origin, span.origin)))
    return mesh->corners_each == 2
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
  set_frame(&span, solid);
  solid->size[2] = width;
  static const int ends[2][3] = {{0, 1, 1}, {0, 1, 0}};
  static const double heights[2][3] = {{-0.382, -0.382, 0.618}, {-0.382, 0.618, 0.618}};
  rho_triangle *walls;
  RHO_NEW(context, walls, 2 * edges->count);
  for (int64_t i = 0; i < 2 * edges->count; i++)
    for (int corner = 0; corner < 3; corner++) {
      const double *x = turned[(uint32_t)(edges->items[i / 2].key >> 32 * ends[i % 2][corner])];
      rho_subtract(x, span.bounds.low, walls[i].corners[corner]);
      walls[i].corners[corner][2] = width * heights[i % 2][corner];
    }
  return rho_solid_index(context, walls, 2 * edges->count, solid);
}

static rho_status take_surface(rho_context *context, const welded *mesh, rho_solid *solid) {
  rho_span span = {.bounds = rho_no_bounds()};
  memcpy(span.axes, RHO_IDENTITY, sizeof span.axes);
  for (int64_t i = 0; i < mesh->point_count; i++)
    rho_bounds_include(&span.bounds, mesh->points[i]);
  solid->axes = 3;
  set_frame(&span, solid);
  rho_triangle *triangles;
  RHO_NEW(context, triangles, mesh->element_count);
  for (int64_t i = 0; i < 3 * mesh->element_count; i++)
    rho_subtract(mesh->points[mesh->corners[i]], span.bounds.low, triangles[i / 3].corners[i % 3]);
  return rho_solid_index(context, triangles, mesh->element_count, solid);
}

rho_status rho_solid_open(rho_context *context, const rho_region *region, rho_solid *solid) {
  *solid = (rho_solid){0};
  if (region->triangle_count < 0 || region->segment_count < 0 ||
      (region->triangle_count > 0 && !region->triangles) ||
      (region->segment_count > 0 && !region->segments))
    return RHO_REFUSE(context, "The region lacks its triangles or its segments.");
  rho_parcel soup;
  welded mesh = {.corners_each = 3};
  RHO_TRY(
      rho_gather(context, 9 * sizeof(double), region->triangles, region->triangle_count, &soup));
  if (soup.count == 0) {
    mesh.corners_each = 2;
    RHO_TRY(
        rho_gather(context, 6 * sizeof(double), region->segments, region->segment_count, &soup));
  }
  if (soup.count == 0)
    return RHO_REFUSE(context, "Input has neither polygons nor lines, so it encloses nothing.");
  rho_entries edges = {0};
  RHO_TRY(weld(context, &soup, &mesh));
  rho_parcel_release(context, &soup);
  RHO_TRY(find_open_edges(context, &mesh, &edges));
  RHO_TRY(mesh.corners_each == 3 && edges.count == 0 ? take_surface(context, &mesh, solid)
                                                     : raise_walls(context, &mesh, &edges, solid));
  const double longest = rho_max(solid->size[0], rho_max(solid->size[1], solid->size[2]));
  if (!(fabs(solid->measure) > 1e-13 * longest * solid->boundary))
    return RHO_REFUSE(context, "Input encloses no area or volume.");
  solid->measure = fabs(solid->measure);
  return RHO_OK;
}
