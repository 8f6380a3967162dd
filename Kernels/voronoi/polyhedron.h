/* Cutting a cell's polyhedron. */
#ifndef RHO_VORONOI_POLYHEDRON_H
#define RHO_VORONOI_POLYHEDRON_H

#include "base/invariants.h"
#include "voronoi/cell.h"

#include <float.h>

RHO_INLINE double rho_plane_slack(const rho_cell *cell, const double normal[3]) {
  return cell->tolerance * (fabs(normal[0]) + fabs(normal[1]) + fabs(normal[2]));
}

static inline rho_status rho_cell_start(rho_context *context, const rho_bounds *box,
                                        rho_cell *cell) {
  RHO_RESERVE(context, cell->vertices, 256);
  cell->vertices.count = 8;
  cell->planes.count = 0;
#pragma GCC unroll 8
  for (int i = 0; i < 8; i++) {
    rho_vertex *vertex = &cell->vertices.items[i];
    vertex->excess = 0;
    vertex->x[3] = 0;
    for (int axis = 0; axis < 3; axis++) {
      /* Neighbouring vertices are mirror images, so they list their edges in opposite orders. */
      const int mirrored = (3 - axis) % 3, odd = __builtin_parity((unsigned)i);
      vertex->x[axis] = (i >> axis & 1 ? box->high : box->low)[axis];
      vertex->links[odd ? mirrored : axis] = rho_link(i ^ (1 << axis), odd ? axis : mirrored);
      const int across = (axis + (odd ? 2 : 1)) % 3;
      vertex->faces[odd ? mirrored : axis] = 2 * across + (i >> across & 1);
    }
  }
  return RHO_OK;
}

/* Cuts off vertex `first` and all joined to it that lie beyond `plane`. Going round them depth
 * first meets the edges that cross the plane in the order of the new face. */
static inline rho_status rho_cell_cut(rho_context *context, rho_cell *cell, rho_plane plane,
                                      int32_t first) {
  static const int after[] = {1, 2, 0, 1};
  const int64_t old_count = cell->vertices.count;
  if (old_count > INT32_MAX / 16)
    return RHO_FAIL(context, RHO_ERROR_MEMORY, "A Voronoi cell has too many vertices.");
  RHO_RESERVE(context, cell->vertices, 2 * old_count + 4);
  RHO_RESERVE(context, cell->edges, old_count + 4);
  const int32_t face = RHO_WALLS + (int32_t)cell->planes.count;
  RHO_PUSH(context, cell->planes, plane);
  rho_vertex *vertices = cell->vertices.items;
  int32_t *stack = cell->edges.items, depth = 0, count = (int32_t)old_count;
  const double slack = 0.5 * rho_plane_slack(cell, plane.normal);
  vertices[first].excess = rho_max(rho_plane_excess(&plane, vertices[first].x), DBL_MIN);
  for (int slot = 2; slot >= 0; slot--)
    stack[depth++] = vertices[first].links[slot];
  while (depth > 0) {
    const int32_t link = stack[--depth], slot = rho_link_slot(link);
    rho_vertex *end = &vertices[rho_link_vertex(link)];
    if (rho_is_cut(end))
      continue;
    const double excess = rho_plane_excess(&plane, end->x);
    if (excess > slack) {
      end->excess = excess;
      stack[depth++] = end->links[after[slot + 1]];
      stack[depth++] = end->links[after[slot]];
      continue;
    }
    const rho_vertex *beyond = &vertices[rho_link_vertex(end->links[slot])];
    const rho_quad kept = *(const rho_quad *)end->x;
    rho_vertex *made = &vertices[count];
    *(rho_quad *)made->x = kept + rho_max(excess / (excess - beyond->excess), 0) *
                                      (*(const rho_quad *)beyond->x - kept);
    made->links[0] = link;
    made->links[1] = rho_link(count + 1, 2);
    made->links[2] = rho_link(count - 1, 1);
    made->faces[0] = end->faces[after[slot]];
    made->faces[2] = face;
    made->faces[1] = end->faces[slot];
    made->excess = 0;
    end->links[slot] = rho_link(count++, 0);
  }
  if (count > old_count) {
    vertices[count - 1].links[1] = rho_link((int32_t)old_count, 2);
    vertices[old_count].links[2] = rho_link(count - 1, 1);
  }
  cell->vertices.count = count;
  return RHO_OK;
}

/* Whether each edge of a vertex leads to one that is not cut off, and back again. */
RHO_INLINE bool rho_is_linked_both_ways(const rho_vertex *vertices, int32_t vertex) {
  bool is_linked = true;
  for (int slot = 0; slot < 3; slot++) {
    const int32_t link = vertices[vertex].links[slot];
    const rho_vertex *end = &vertices[rho_link_vertex(link)];
    is_linked &= !rho_is_cut(end) && end->links[rho_link_slot(link)] == rho_link(vertex, slot);
  }
  return is_linked;
}

/* Sets the cell's `uncut` and `bounds`, and makes room for its volume to be found. */
static inline rho_status rho_cell_list_uncut(rho_context *context, rho_cell *cell) {
  RHO_RESERVE(context, cell->uncut, cell->vertices.count);
  RHO_RESERVE(context, cell->faces, RHO_WALLS + cell->planes.count);
  const rho_vertex *vertices = cell->vertices.items;
  int32_t *uncut = cell->uncut.items;
  int64_t count = 0;
  for (int64_t i = 0, all = cell->vertices.count; i < all; i++) {
    uncut[count] = (int32_t)i;
    count += !rho_is_cut(&vertices[i]);
  }
  RHO_ASSERT_EACH(i, 0, count, rho_is_linked_both_ways(vertices, uncut[i]));
  rho_bounds bounds = rho_no_bounds();
  for (int64_t i = 0; i < count; i++)
    rho_bounds_include(&bounds, vertices[uncut[i]].x);
  cell->uncut.count = count;
  cell->bounds = bounds;
  return RHO_OK;
}

#endif
