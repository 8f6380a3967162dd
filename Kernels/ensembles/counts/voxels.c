#include "ensembles/counts/markers.h"

void rho_mark_voxels(const rho_placed_members *placed, const double spacing[3],
                     const rho_triangle *triangle, rho_marks *marks) {
  (void)placed;
  rho_triangle scaled = *triangle;
  for (int i = 0; i < 9; i++)
    scaled.vertices[i / 3][i % 3] /= spacing[i % 3];
  const rho_bounds bounds = rho_triangle_bounds(&scaled);
  rho_box rows = marks->box;
  rows.high[0] = rho_min_index(rows.low[0] + 1, rows.high[0]);
  for (int axis = 1; axis < 3; axis++) {
    rows.low[axis] = rho_floor_index(bounds.low[axis] + 0.5);
    rows.high[axis] = rho_floor_index(bounds.high[axis] + 0.5) + 1;
  }
  rows = rho_box_overlap(&rows, &marks->box);
  rho_slab slabs[RHO_SEPARATING_AXES];
  for (int i = 0; i < RHO_SEPARATING_AXES; i++)
    slabs[i] = rho_separating_slab(&scaled, (double[3]){0.5, 0.5, 0.5}, i);
  RHO_FOR_POINTS(row, rows) {
    double span[2] = {floor(bounds.low[0] + 0.5), bounds.high[0] + 0.5};
    for (const rho_slab *s = slabs; s < slabs + RHO_SEPARATING_AXES; s++)
      rho_limit_span(s->direction[1] * (double)row[1] + s->direction[2] * (double)row[2],
                     s->direction[0], s->low - 1e-80, s->high + 1e-80, span);
    rho_mark(marks, row[1], row[2], span[0], span[1]);
  }
}
