/* Cutting a cell's polyhedron. */
#ifndef RHO_PARTICLES_POLYHEDRON_H
#define RHO_PARTICLES_POLYHEDRON_H

#include "particles/cell.h"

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
    corner->is_cut = false;
    for (int axis = 0; axis < 3; axis++) {
      /* Neighbouring corners are mirror images, so they list their edges in opposite orders. */
      const int mirrored = (3 - axis) % 3, odd = __builtin_parity((unsigned)i);
      corner->x[axis] = (i >> axis & 1 ? box->high : box->low)[axis];
      corner->links[odd ? mirrored : axis] = 4 * (i ^ 1 << axis) + (odd ? axis : mirrored);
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
  RHO_PUSH(context, cell->planes, plane);
  rho_corner *corners = cell->corners.items;
  int32_t *stack = cell->edges.items, depth = 0, count = (int32_t)old_count;
  const double slack = 0.5 * rho_plane_slack(cell, plane.normal);
  corners[first].is_cut = true;
  for (int slot = 2; slot >= 0; slot--)
    stack[depth++] = corners[first].links[slot];
  while (depth > 0) {
    const int32_t link = stack[--depth], slot = link & 3;
    rho_corner *end = &corners[link >> 2];
    if (end->is_cut)
      continue;
    const double excess = rho_plane_excess(&plane, end->x);
    if (excess > slack) {
      end->is_cut = true;
      stack[depth++] = end->links[after[slot + 1]];
      stack[depth++] = end->links[after[slot]];
      continue;
    }
    const double *beyond = corners[end->links[slot] >> 2].x;
    const double share = rho_max(excess / (excess - rho_plane_excess(&plane, beyond)), 0);
    rho_corner *made = &corners[count];
    for (int axis = 0; axis < 3; axis++)
      made->x[axis] = end->x[axis] + share * (beyond[axis] - end->x[axis]);
    made->links[0] = link;
    made->links[1] = 4 * (count + 1) + 2;
    made->links[2] = 4 * (count - 1) + 1;
    made->is_cut = false;
    end->links[slot] = 4 * count++;
  }
  if (count > old_count) {
    corners[count - 1].links[1] = 4 * (int32_t)old_count + 2;
    corners[old_count].links[2] = 4 * (count - 1) + 1;
  }
  cell->corners.count = count;
  return RHO_OK;
}

RHO_INLINE rho_bounds rho_cell_bounds(const rho_cell *cell) {
  rho_bounds bounds = rho_no_bounds();
  for (int64_t i = 0; i < cell->corners.count; i++) {
    const rho_corner *corner = &cell->corners.items[i];
    static const double poison[2] = {0, NAN}; /* rho_bounds_include passes over NaN */
    const double spoiler = poison[corner->is_cut];
    rho_bounds_include(&bounds, (double[3]){corner->x[0] + spoiler, corner->x[1] + spoiler,
                                            corner->x[2] + spoiler});
  }
  return bounds;
}

#endif
