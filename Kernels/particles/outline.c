#include "particles/outline.h"

/* Gives `corner`, and all that short edges join to it, one number. */
static void weld(const rho_cell *cell, int32_t corner, int64_t number, int64_t *numbers) {
  const rho_corner *corners = cell->corners.items;
  numbers[corner] = number;
  for (int slot = 0; slot < 3; slot++) {
    const int32_t other = corners[corner].links[slot] >> 2;
    if (numbers[other] < 0 && rho_squared_distance(corners[corner].x, corners[other].x) <=
                                  rho_square(16 * cell->tolerance))
      weld(cell, other, number, numbers);
  }
}

static rho_status add_face(rho_context *context, const rho_cell *cell, int32_t start,
                           rho_outline *outline) {
  const int64_t *numbers = outline->numbers.items, head = outline->stream.count;
  RHO_PUSH(context, outline->stream, 0);
  int32_t link = start;
  do {
    const int32_t next = rho_next_link(cell->corners.items, link);
    if (numbers[next >> 2] != numbers[link >> 2])
      RHO_PUSH(context, outline->stream, (double)numbers[next >> 2]);
    link = next;
  } while (link != start);
  const int64_t sides = outline->stream.count - head - 1;
  outline->stream.items[head] = (double)sides;
  outline->stream.count = sides >= 3 ? outline->stream.count : head;
  outline->faces += sides >= 3;
  return RHO_OK;
}

rho_status rho_outline_cell(rho_context *context, const rho_cell *cell, const double position[3],
                            rho_outline *outline) {
  const rho_corner *corners = cell->corners.items;
  RHO_RESERVE(context, outline->numbers, cell->corners.count);
  outline->faces = 0;
  outline->points.count = outline->stream.count = 0;
  for (int32_t i = 0; i < cell->corners.count; i++)
    outline->numbers.items[i] = -1;
  for (int32_t i = 0; i < cell->corners.count; i++)
    if (!rho_is_cut(&corners[i]) && outline->numbers.items[i] < 0) {
      weld(cell, i, outline->points.count / 3, outline->numbers.items);
      for (int axis = 0; axis < 3; axis++)
        RHO_PUSH(context, outline->points, position[axis] + corners[i].x[axis]);
    }
  for (int32_t link = 0; link < 4 * cell->corners.count; link++)
    if ((link & 3) < 3 && !rho_is_cut(&corners[link >> 2]) && rho_starts_face(corners, link))
      RHO_TRY(add_face(context, cell, link, outline));
  return RHO_OK;
}
