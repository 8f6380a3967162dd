#include "base/tasks.h"
#include "sampling/domains/boundary_mesh.h"
#include "spatial/search.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Of the region's size: seams and text files leave errors like this. */
static const double SAME_POINT = 1e-7;

static int compare_points(const void *first, const void *second) {
  const double *a = first, *b = second;
  const int axis = a[0] != b[0] ? 0 : a[1] != b[1] ? 1 : 2;
  return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

/* Names for each point the first of those that are as good as at its position. */
static rho_status find_coincident(rho_context *context, const rho_boundary_mesh *mesh,
                                  int64_t *twins) {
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

void rho_drop_collapsed(rho_boundary_mesh *mesh) {
  const int each = mesh->vertices_each;
  int64_t kept = 0;
  for (int64_t element = 0; element < mesh->element_count; element++) {
    const int64_t *vertices = mesh->vertices + element * each;
    bool is_whole = true;
    for (int i = 0; i < each; i++)
      is_whole &= vertices[i] != vertices[(i + 1) % each];
    memmove(mesh->vertices + kept * each, vertices, (size_t)each * sizeof *vertices);
    kept += is_whole;
  }
  mesh->element_count = kept;
}

rho_status rho_weld(rho_context *context, const rho_message_buffer *soup, rho_boundary_mesh *mesh) {
  const double(*given)[3] = soup->items;
  const int64_t count = soup->count * mesh->vertices_each;
  for (int64_t i = 0; i < 3 * count; i++)
    if (!(fabs(given[i / 3][i % 3]) < 1e70))
      return RHO_REFUSE(context, "Input has a point that is not finite.");
  if (count >= INT32_MAX)
    return RHO_REFUSE(context, "Input has %" PRId64 " vertices; the limit is 2^31.", count);
  mesh->element_count = soup->count;
  RHO_NEW(context, mesh->points, count);
  memcpy(mesh->points, given, (size_t)count * sizeof *given);
  qsort(mesh->points, (size_t)count, sizeof *given, compare_points);
  for (int64_t i = 0; i < count; i++)
    if (i == 0 || compare_points(mesh->points[i], mesh->points[mesh->point_count - 1]) != 0)
      memmove(mesh->points[mesh->point_count++], mesh->points[i], sizeof *given);
  int64_t *twins;
  RHO_NEW(context, twins, mesh->point_count);
  RHO_TRY(find_coincident(context, mesh, twins));
  RHO_NEW(context, mesh->vertices, count);
  for (int64_t i = 0; i < count; i++) {
    double(*found)[3] =
        bsearch(given[i], mesh->points, (size_t)mesh->point_count, sizeof *given, compare_points);
    mesh->vertices[i] = twins[found - mesh->points];
  }
  return rho_poll(context);
}
