/* A convex polyhedron as linked vertices, and its cuts, for the processor's loops and a device's
 * kernels. */
#ifndef RHO_VORONOI_VERTICES_H
#define RHO_VORONOI_VERTICES_H

#include "base/simd.h"
#include "geometry/bounds.h"
#include "geometry/plane.h"

#include <float.h>

/* Three edges meet at every vertex. A link is 4 times the vertex at the edge's far end plus the
 * edge's slot there; to go round a face, leave each vertex by the slot after the one of arrival. */
typedef struct rho_vertex {
  double x[4]; /* from the particle, and 0 */
  int32_t links[3];
  int32_t faces[3]; /* that each link goes round: a wall of the box, or RHO_WALLS plus a plane */
  double excess;    /* beyond the plane that cut it off; 0 until then */
} rho_vertex;

enum { RHO_WALLS = 6 };

RHO_INLINE bool rho_is_cut(const rho_vertex *vertex) {
  uint64_t bits; /* cheaper to test than a double */
  memcpy(&bits, &vertex->excess, sizeof bits);
  return bits != 0;
}

RHO_INLINE int32_t rho_link(int32_t vertex, int slot) {
  return 4 * vertex + slot;
}

RHO_INLINE int32_t rho_link_vertex(int32_t link) {
  return link >> 2;
}

RHO_INLINE int rho_link_slot(int32_t link) {
  return link & 3;
}

RHO_INLINE int32_t rho_next_link(const rho_vertex *vertices, int32_t link) {
  return vertices[rho_link_vertex(link)].links[(rho_link_slot(link) + 1) % 3];
}

/* Whether `link` is the one of its face at which a walk round that face starts. */
RHO_INLINE bool rho_starts_face(const rho_vertex *vertices, int32_t link) {
  int32_t next = rho_next_link(vertices, link);
  while (next > link)
    next = rho_next_link(vertices, next);
  return next == link;
}

/* Lengths below `tolerance` are rounding errors. */
RHO_INLINE double rho_plane_slack(double tolerance, const double normal[3]) {
  return tolerance * (fabs(normal[0]) + fabs(normal[1]) + fabs(normal[2]));
}

/* A plane cuts off the vertices whose excess is above this. */
RHO_INLINE double rho_cutting_slack(double tolerance, const double normal[3]) {
  return 0.5 * rho_plane_slack(tolerance, normal);
}

/* How far a plane lies along an edge, from the end that stays to the one that is cut off. */
RHO_INLINE double rho_crossing_share(double kept_excess, double cut_excess) {
  return rho_max(kept_excess / (kept_excess - cut_excess), 0);
}

/* Corner number `i` of eight. */
RHO_INLINE void rho_box_vertex(const rho_bounds *box, int i, rho_vertex *vertex) {
  vertex->excess = 0;
  vertex->x[3] = 0;
  for (int axis = 0; axis < 3; axis++) {
    /* Neighbouring vertices are mirror images, so they list their edges in opposite orders. */
    const int mirrored = (3 - axis) % 3, odd = (i ^ i >> 1 ^ i >> 2) & 1;
    vertex->x[axis] = (i >> axis & 1 ? box->high : box->low)[axis];
    vertex->links[odd ? mirrored : axis] = rho_link(i ^ (1 << axis), odd ? axis : mirrored);
    const int across = (axis + (odd ? 2 : 1)) % 3;
    vertex->faces[odd ? mirrored : axis] = 2 * across + (i >> across & 1);
  }
}

RHO_INLINE void rho_box_vertices(const rho_bounds *box, rho_vertex vertices[8]) {
  RHO_UNROLL
  for (int i = 0; i < 8; i++)
    rho_box_vertex(box, i, &vertices[i]);
}

RHO_INLINE void rho_mark_cut(uint64_t *cut, int32_t vertex) {
  if (cut)
    cut[(uint32_t)vertex / 64] |= UINT64_C(1) << (vertex & 63);
}

/* Cuts off vertex `first` and all joined to it that lie beyond `plane`. Going round them depth
 * first meets the edges that cross the plane in the order of the new face. `stack` has room for
 * four more than the old count. Returns the new count. The optional `cut` gets a bit for each
 * vertex that is cut off. */
RHO_INLINE int32_t rho_cut_vertices(rho_vertex *vertices, int32_t old_count, int32_t *stack,
                                    rho_plane plane, int32_t face, double tolerance, int32_t first,
                                    uint64_t *cut) {
  static const int after[] = {1, 2, 0, 1};
  int32_t depth = 0, count = old_count;
  const double slack = rho_cutting_slack(tolerance, plane.normal);
  vertices[first].excess = rho_max(rho_plane_excess(&plane, vertices[first].x), DBL_MIN);
  rho_mark_cut(cut, first);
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
      rho_mark_cut(cut, rho_link_vertex(link));
      stack[depth++] = end->links[after[slot + 1]];
      stack[depth++] = end->links[after[slot]];
      continue;
    }
    const rho_vertex *beyond = &vertices[rho_link_vertex(end->links[slot])];
    rho_vertex *made = &vertices[count];
    rho_mix_quads(end->x, beyond->x, rho_crossing_share(excess, beyond->excess), made->x);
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
    vertices[count - 1].links[1] = rho_link(old_count, 2);
    vertices[old_count].links[2] = rho_link(count - 1, 1);
  }
  return count;
}

#endif
