/* A cell's polyhedron in lists that grow. */
#ifndef RHO_VORONOI_POLYHEDRON_H
#define RHO_VORONOI_POLYHEDRON_H

#include "base/invariants.h"
#include "voronoi/cell.h"

/* Makes room for whatever the next cut may need. */
static inline rho_status rho_cell_reserve(rho_context *context, rho_cell *cell) {
  if (cell->vertices.count > INT32_MAX / 16)
    return RHO_FAIL(context, RHO_ERROR_MEMORY, "A Voronoi cell has too many vertices.");
  RHO_RESERVE(context, cell->vertices, 2 * cell->vertices.count + 256);
  const int64_t most = cell->vertices.capacity;
  RHO_RESERVE(context, cell->edges, most);
  RHO_RESERVE(context, cell->uncut, most);
  const int64_t words = cell->cut.count;
  RHO_RESERVE(context, cell->cut, most / 64 + 1);
  cell->cut.count = most / 64 + 1;
  memset(cell->cut.items + words, 0, (size_t)(cell->cut.count - words) * sizeof(uint64_t));
  return RHO_OK;
}

static inline rho_status rho_cell_start(rho_context *context, const rho_bounds *box,
                                        rho_cell *cell) {
  if (cell->vertices.capacity == 0)
    RHO_TRY(rho_cell_reserve(context, cell));
  for (int64_t word = 0; word <= cell->vertices.count / 64; word++)
    cell->cut.items[word] = 0;
  cell->vertices.count = 8;
  cell->planes.count = cell->sites.count = cell->facets.count = 0;
  rho_box_vertices(box, cell->vertices.items);
  return RHO_OK;
}

static inline rho_status rho_cell_cut(rho_context *context, rho_cell *cell, rho_plane plane,
                                      int32_t first) {
  if (2 * cell->vertices.count + 4 > cell->vertices.capacity)
    RHO_TRY(rho_cell_reserve(context, cell));
  const int32_t face = RHO_WALLS + (int32_t)cell->planes.count;
  RHO_PUSH(context, cell->planes, plane);
  uint64_t *cut = cell->cut.items;
  if (!cut)
    __builtin_unreachable();
  cell->vertices.count =
      rho_cut_vertices(cell->vertices.items, (int32_t)cell->vertices.count, cell->edges.items,
                       plane, face, cell->tolerance, first, cut);
  return RHO_OK;
}

/* The first vertex from `i` on that is not cut off, or the count. */
RHO_INLINE int32_t rho_next_uncut(const rho_cell *cell, uint32_t i) {
  uint64_t uncut;
  while (!(uncut = ~cell->cut.items[i / 64] >> i % 64))
    i = (i | 63) + 1;
  return (int32_t)i + __builtin_ctzll(uncut);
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
  RHO_RESERVE(context, cell->faces, RHO_WALLS + cell->planes.count);
  const rho_vertex *vertices = cell->vertices.items;
  int32_t *uncut = cell->uncut.items;
  int64_t count = 0;
  rho_bounds bounds = rho_no_bounds();
  for (int64_t first = 0, all = cell->vertices.count; first < all; first += 64) {
    uint64_t left = ~cell->cut.items[first / 64];
    for (left &= all - first < 64 ? (UINT64_C(1) << (all - first)) - 1 : left; left;
         left &= left - 1) {
      uncut[count] = (int32_t)first + __builtin_ctzll(left);
      rho_bounds_include(&bounds, vertices[uncut[count++]].x);
    }
  }
  RHO_ASSERT_EACH(i, 0, count, rho_is_linked_both_ways(vertices, uncut[i]));
  cell->uncut.count = count;
  cell->bounds = bounds;
  return RHO_OK;
}

#endif
