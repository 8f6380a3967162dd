/* A cell's polyhedron in lists that grow. */
#ifndef RHO_VORONOI_POLYHEDRON_H
#define RHO_VORONOI_POLYHEDRON_H

#include "base/invariants.h"
#include "voronoi/cell.h"

enum { RHO_LOOK_AHEAD = 6 };

static inline rho_status rho_cell_start(rho_context *context, const rho_bounds *box,
                                        rho_cell *cell) {
  RHO_RESERVE(context, cell->vertices, 256);
  cell->vertices.count = 8;
  cell->planes.count = cell->sites.count = 0;
  rho_box_vertices(box, cell->vertices.items);
  return RHO_OK;
}

static inline rho_status rho_cell_cut(rho_context *context, rho_cell *cell, rho_plane plane,
                                      int32_t first) {
  const int64_t old_count = cell->vertices.count;
  if (old_count > INT32_MAX / 16)
    return RHO_FAIL(context, RHO_ERROR_MEMORY, "A Voronoi cell has too many vertices.");
  RHO_RESERVE(context, cell->vertices, 2 * old_count + 4 + RHO_LOOK_AHEAD);
  RHO_RESERVE(context, cell->edges, old_count + 4);
  const int32_t face = RHO_WALLS + (int32_t)cell->planes.count;
  RHO_PUSH(context, cell->planes, plane);
  cell->vertices.count = rho_cut_vertices(cell->vertices.items, (int32_t)old_count, INT32_MAX,
                                          cell->edges.items, plane, face, cell->tolerance, first);
  return RHO_OK;
}

/* The first vertex from `i` on that is not cut off, or one past the count or more. Half of them
 * are, in no pattern, so several are looked at without a branch. */
RHO_INLINE int32_t rho_next_uncut(const rho_cell *cell, int32_t i) {
  for (;; i += RHO_LOOK_AHEAD) {
    unsigned uncut = 0;
    RHO_UNROLL
    for (int k = 0; k < RHO_LOOK_AHEAD; k++)
      uncut |= (unsigned)!rho_is_cut(&cell->vertices.items[i + k]) << k;
    if (uncut)
      return i + __builtin_ctz(uncut);
    if (i + RHO_LOOK_AHEAD >= cell->vertices.count)
      return i + RHO_LOOK_AHEAD;
  }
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
