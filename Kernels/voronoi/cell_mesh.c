#include "voronoi/cell_mesh.h"

/* Gives `vertex`, and all that short edges join to it, one number. */
static void weld(const rho_cell *cell, int32_t vertex, int64_t number, int64_t *numbers) {
  const rho_vertex *vertices = cell->vertices.items;
  numbers[vertex] = number;
  for (int slot = 0; slot < 3; slot++) {
    const int32_t other = rho_link_vertex(vertices[vertex].links[slot]);
    if (numbers[other] < 0 && rho_squared_distance(vertices[vertex].x, vertices[other].x) <=
                                  rho_square(16 * cell->tolerance))
      weld(cell, other, number, numbers);
  }
}

static rho_status add_face(rho_context *context, const rho_cell *cell, int32_t start,
                           rho_cell_mesh *mesh) {
  const int64_t *numbers = mesh->numbers.items, head = mesh->stream.count;
  RHO_PUSH(context, mesh->stream, 0);
  int32_t link = start;
  do {
    const int32_t next = rho_next_link(cell->vertices.items, link);
    if (numbers[rho_link_vertex(next)] != numbers[rho_link_vertex(link)])
      RHO_PUSH(context, mesh->stream, (double)numbers[rho_link_vertex(next)]);
    link = next;
  } while (link != start);
  const int64_t sides = mesh->stream.count - head - 1;
  mesh->stream.items[head] = (double)sides;
  mesh->stream.count = sides >= 3 ? mesh->stream.count : head;
  mesh->faces += sides >= 3;
  return RHO_OK;
}

rho_status rho_mesh_cell(rho_context *context, const rho_cell *cell, const double position[3],
                         rho_cell_mesh *mesh) {
  const rho_vertex *vertices = cell->vertices.items;
  RHO_RESERVE(context, mesh->numbers, cell->vertices.count);
  mesh->faces = 0;
  mesh->points.count = mesh->stream.count = 0;
  for (int32_t i = 0; i < cell->vertices.count; i++)
    mesh->numbers.items[i] = -1;
  for (int32_t i = 0; i < cell->vertices.count; i++)
    if (!rho_is_cut(&vertices[i]) && mesh->numbers.items[i] < 0) {
      weld(cell, i, mesh->points.count / 3, mesh->numbers.items);
      for (int axis = 0; axis < 3; axis++)
        RHO_PUSH(context, mesh->points, position[axis] + vertices[i].x[axis]);
    }
  for (int32_t link = 0; link < 4 * cell->vertices.count; link++)
    if (rho_link_slot(link) < 3 && !rho_is_cut(&vertices[rho_link_vertex(link)]) &&
        rho_starts_face(vertices, link))
      RHO_TRY(add_face(context, cell, link, mesh));
  return RHO_OK;
}
