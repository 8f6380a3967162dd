/* Cutting a cell's polyhedron. */
#ifndef RHO_PARTICLES_POLYHEDRON_H
#define RHO_PARTICLES_POLYHEDRON_H

#include "particles/cell.h"

#include <float.h>

RHO_INLINE double rho_plane_slack(const rho_cell *cell, const double normal[3]) {
  return cell->tolerance * (fabs(normal[0]) + fabs(normal[1]) + fabs(normal[2]));
}

RHO_INLINE double rho_plane_excess(const rho_plane *plane, const double x[3]) {
  return rho_dot(plane->normal, x) - plane->offset;
}

static inline rho_status rho_cell_start(rho_context *context, const rho_bounds *box,
                                        rho_cell *cell) {
  RHO_RESERVE(context, cell->corners, 256);
  cell->corners.count = 8;
  cell->planes.count = 0;
#pragma GCC unroll 8
  for (int i = 0; i < 8; i++) {
    rho_corner *corner = &cell->corners.items[i];
    corner->excess = 0;
    corner->x[3] = 0;
    for (int axis = 0; axis < 3; axis++) {
      /* Neighbouring corners are mirror images, so they list their edges in opposite orders. */
      const int mirrored = (3 - axis) % 3, odd = __builtin_parity((unsigned)i);
      corner->x[axis] = (i >> axis & 1 ? box->high : box->low)[axis];
      corner->links[odd ? mirrored : axis] = 4 * (i ^ 1 << axis) + (odd ? axis : mirrored);
      const int across = (axis + (odd ? 2 : 1)) % 3;
      corner->faces[odd ? mirrored : axis] = 2 * across + (i >> across & 1);
    }
  }
  return RHO_OK;
}

/* Cuts off corner `first` and all joined to it that lie beyond `plane`. Going round them depth
 * first meets the edges that cross the plane in the order of the new face. */
static inline rho_status rho_cell_cut(rho_context *context, rho_cell *cell, rho_plane plane,
                                      int32_t first) {
  static const int after[] = {1, 2, 0, 1};
  const int64_t old_count = cell->corners.count;
  if (old_count > INT32_MAX / 16)
    return RHO_FAIL(context, RHO_ERROR_MEMORY, "A Voronoi cell has too many corners.");
  RHO_RESERVE(context, cell->corners, 2 * old_count + 4);
  RHO_RESERVE(context, cell->edges, old_count + 4);
  const int32_t face = RHO_WALLS + (int32_t)cell->planes.count;
  RHO_PUSH(context, cell->planes, plane);
  rho_corner *corners = cell->corners.items;
  int32_t *stack = cell->edges.items, depth = 0, count = (int32_t)old_count;
  const double slack = 0.5 * rho_plane_slack(cell, plane.normal);
  corners[first].excess = rho_max(rho_plane_excess(&plane, corners[first].x), DBL_MIN);
  for (int slot = 2; slot >= 0; slot--)
    stack[depth++] = corners[first].links[slot];
  while (depth > 0) {
    const int32_t link = stack[--depth], slot = link & 3;
    rho_corner *end = &corners[link >> 2];
    if (rho_is_cut(end))
      continue;
    const double excess = rho_plane_excess(&plane, end->x);
    if (excess > slack) {
      end->excess = excess;
      stack[depth++] = end->links[after[slot + 1]];
      stack[depth++] = end->links[after[slot]];
      continue;
    }
    const rho_corner *beyond = &corners[end->links[slot] >> 2];
    const rho_quad kept = *(const rho_quad *)end->x;
    rho_corner *made = &corners[count];
    *(rho_quad *)made->x = kept + rho_max(excess / (excess - beyond->excess), 0) *
                                      (*(const rho_quad *)beyond->x - kept);
    made->links[0] = link;
    made->links[1] = 4 * (count + 1) + 2;
    made->links[2] = 4 * (count - 1) + 1;
    made->faces[0] = end->faces[after[slot]];
    made->faces[2] = face;
    made->faces[1] = end->faces[slot];
    made->excess = 0;
    end->links[slot] = 4 * count++;
  }
  if (count > old_count) {
    corners[count - 1].links[1] = 4 * (int32_t)old_count + 2;
    corners[old_count].links[2] = 4 * (count - 1) + 1;
  }
  cell->corners.count = count;
  return RHO_OK;
}

/* Sets the cell's `uncut` and `bounds`, and makes room for its volume to be found. */
static inline rho_status rho_cell_survey(rho_context *context, rho_cell *cell) {
  RHO_RESERVE(context, cell->uncut, cell->corners.count);
  RHO_RESERVE(context, cell->faces, RHO_WALLS + cell->planes.count);
  const rho_corner *corners = cell->corners.items;
  int32_t *uncut = cell->uncut.items;
  int64_t count = 0;
  for (int64_t i = 0, all = cell->corners.count; i < all; i++) {
    uncut[count] = (int32_t)i;
    count += !rho_is_cut(&corners[i]);
  }
  rho_bounds bounds = rho_no_bounds();
  for (int64_t i = 0; i < count; i++)
    rho_bounds_include(&bounds, corners[uncut[i]].x);
  cell->uncut.count = count;
  cell->bounds = bounds;
  return RHO_OK;
}

#endif
