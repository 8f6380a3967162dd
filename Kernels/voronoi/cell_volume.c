/* Each edge adds its triangle with the particle to its face's area, so no face is walked round. */
#include "voronoi/cell.h"

RHO_INLINE rho_quad turned(rho_quad v) {
  return (rho_quad){v[1], v[2], v[0], v[3]};
}

double RHO_VARIANT(rho_cell_volume)(const rho_cell *cell, int *count) {
  const rho_vertex *vertices = cell->vertices.items;
  rho_face *faces = cell->faces.items, *end = faces + RHO_WALLS + cell->planes.count;
  memset(faces, 0, (size_t)(end - faces) * sizeof *faces);
  for (int64_t i = 0; i < cell->uncut.count; i++) {
    const rho_vertex *vertex = &vertices[cell->uncut.items[i]];
    const rho_quad from = *(const rho_quad *)vertex->x;
    for (int slot = 0; slot < 3; slot++) {
      const rho_quad to = *(const rho_quad *)vertices[rho_link_vertex(vertex->links[slot])].x;
      rho_face *face = &faces[vertex->faces[slot]];
      face->vertex = from;
      face->area +=
          from * turned(to) - turned(from) * to; /* the cross product, once it is turned */
    }
  }
  const double least_area = rho_least_doubled_area(cell);
  rho_quad volume = {0};
  int wide = 0;
  for (const rho_face *face = faces; face < end; face++) {
    const rho_quad squares = face->area * face->area;
    volume += turned(face->area) * face->vertex;
    wide += squares[0] + squares[1] + squares[2] > rho_square(least_area);
  }
  *count = wide;
  return (volume[0] + volume[1] + volume[2]) / 6;
}
