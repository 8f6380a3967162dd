#include "common/unit_cell.h"

/* Of an edge's length: angles and edges are written with few digits. */
static const double LEAST_TILT = 1e-6;

rho_unit_cell rho_cell_of_angles(const double lengths[3], const double cosines[3], bool repeats) {
  const double sine = sqrt(fmax(1 - cosines[2] * cosines[2], 0)),
               y = sine > 0 ? (cosines[0] - cosines[1] * cosines[2]) / sine : 0,
               z = sqrt(fmax(1 - cosines[1] * cosines[1] - y * y, 0));
  return (rho_unit_cell){{0},
                         {{lengths[0]},
                          {lengths[1] * cosines[2], lengths[1] * sine},
                          {lengths[2] * cosines[1], lengths[2] * y, lengths[2] * z}},
                         {repeats, repeats, repeats}};
}

static bool is_tilted(const rho_unit_cell *cell) {
  bool found = false;
  for (int axis = 0; axis < 3; axis++) {
    const double *edge = cell->edges[axis];
    found |=
        fabs(edge[(axis + 1) % 3]) + fabs(edge[(axis + 2) % 3]) > LEAST_TILT * fabs(edge[axis]);
  }
  return found;
}

bool rho_is_triclinic(const rho_unit_cell *cell) {
  return is_tilted(cell) && rho_is_periodic(cell);
}

void rho_declare_cell(rho_snapshot *snapshot, const rho_unit_cell *cell,
                      rho_declarations *declared) {
  const bool is_triclinic = rho_is_triclinic(cell);
  if (is_triclinic && !snapshot->keeps_cells)
    rho_note(snapshot,
             "Its box is triclinic, so the atoms are not taken as periodic. Such a box is "
             "kept only without a Region.");
  if (is_triclinic ? !snapshot->keeps_cells : is_tilted(cell))
    return;
  rho_declarations found = {0};
  for (int axis = 0; axis < 3; axis++) {
    const double *edge = cell->edges[axis], start = cell->origin[axis],
                 end =
                     start + (is_triclinic ? hypot(hypot(edge[0], edge[1]), edge[2]) : edge[axis]);
    found.periodic.box[2 * axis] = fmin(start, end);
    found.periodic.box[2 * axis + 1] = fmax(start, end);
    const bool has_side = start != end && isfinite(end - start);
    found.periodic.axes[axis] = cell->is_periodic[axis] && has_side;
    found.has_box |= has_side;
  }
  if (found.has_box)
    *declared = found;
}
