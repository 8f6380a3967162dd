#include "geometry/periodic_cell.h"

#include <string.h>

/* Of an edge's length. A right angle that went through a cosine leaves about 1e-16. */
static const double ROUNDING = 1e-13;
/* Of the volume that edges of these lengths have at right angles. */
static const double LEAST_VOLUME = 1e-9;

void rho_multiply(const double first[3][3], const double second[3][3], double product[3][3]) {
  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 3; column++)
      product[row][column] = first[row][0] * second[0][column] + first[row][1] * second[1][column] +
                             first[row][2] * second[2][column];
}

double rho_determinant(const double rows[3][3]) {
  double across[3];
  rho_cross(rows[1], rows[2], across);
  return rho_dot(rows[0], across);
}

static double length_of(const rho_periodic_cell *cell, int edge) {
  return sqrt(rho_dot(cell->edges[edge], cell->edges[edge]));
}

static bool has_part(const rho_periodic_cell *cell, int edge, int axis) {
  return cell->repeats[edge] && fabs(cell->edges[edge][axis]) > ROUNDING * length_of(cell, edge);
}

bool rho_has_plain_open_axes(const rho_periodic_cell *cell) {
  for (int i = 0; i < 9; i++)
    if (!cell->repeats[i % 3] && has_part(cell, i / 3, i % 3))
      return false;
  return true;
}

bool rho_is_skewed(const rho_periodic_cell *cell) {
  for (int edge = 0; edge < 3; edge++)
    if (has_part(cell, edge, (edge + 1) % 3) || has_part(cell, edge, (edge + 2) % 3) ||
        (cell->repeats[edge] && !(cell->edges[edge][edge] > 0)))
      return true;
  return false;
}

bool rho_complete_cell(rho_periodic_cell *cell) {
  const bool is_plain = rho_has_plain_open_axes(cell);
  for (int i = 0; i < 9 && is_plain; i++)
    if (!cell->repeats[i / 3] || !cell->repeats[i % 3])
      cell->edges[i / 3][i % 3] = i / 3 == i % 3;
  const double volume = rho_determinant(cell->edges);
  for (int edge = 0; edge < 3; edge++) {
    rho_cross(cell->edges[(edge + 1) % 3], cell->edges[(edge + 2) % 3], cell->duals[edge]);
    for (int axis = 0; axis < 3; axis++)
      cell->duals[edge][axis] /= volume;
  }
  return isnormal(volume) && isfinite(rho_dot(cell->origin, cell->origin)) &&
         fabs(volume) > LEAST_VOLUME * length_of(cell, 0) * length_of(cell, 1) * length_of(cell, 2);
}

rho_periodic_cell rho_cell_in_frame(const rho_periodic_cell *cell, const double frame[3][3]) {
  rho_periodic_cell turned = {0};
  /* Where the frame only permutes the axes, each edge follows its own. */
  int place[3] = {0, 1, 2}, found = 0;
  for (int i = 0; i < 9; i++)
    found += frame[i / 3][i % 3] != 0;
  for (int i = 0; i < 9 && found == 3; i++)
    place[i % 3] = frame[i / 3][i % 3] != 0 ? i / 3 : place[i % 3];
  for (int axis = 0; axis < 3; axis++) {
    turned.origin[axis] = rho_dot(frame[axis], cell->origin);
    turned.repeats[place[axis]] = cell->repeats[axis];
    for (int edge = 0; edge < 3; edge++)
      turned.edges[place[edge]][axis] = rho_dot(frame[axis], cell->edges[edge]);
  }
  rho_complete_cell(&turned);
  return turned;
}

/* Replaces an edge with its sum with these multiples of the other two, if that is shorter. */
static bool shorten(rho_periodic_cell *cell, int edge, double next, double last) {
  double sum[3];
  memcpy(sum, cell->edges[edge], sizeof sum);
  rho_move_by_edge(cell, (edge + 1) % 3, cell->repeats[(edge + 1) % 3] ? next : 0, sum);
  rho_move_by_edge(cell, (edge + 2) % 3, cell->repeats[(edge + 2) % 3] ? last : 0, sum);
  if (!(rho_dot(sum, sum) < 0.999 * rho_dot(cell->edges[edge], cell->edges[edge])))
    return false;
  memcpy(cell->edges[edge], sum, sizeof sum);
  return true;
}

static double multiple_in(const rho_periodic_cell *cell, int edge, int other) {
  return round(rho_dot(cell->edges[edge], cell->edges[other]) / rho_square(length_of(cell, other)));
}

rho_periodic_cell rho_reduced_cell(const rho_periodic_cell *cell) {
  rho_periodic_cell reduced = *cell;
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (int edge = 0; edge < 3; edge++) {
      if (!cell->repeats[edge])
        continue;
      has_changed |= shorten(&reduced, edge, -multiple_in(&reduced, edge, (edge + 1) % 3), 0);
      has_changed |= shorten(&reduced, edge, 0, -multiple_in(&reduced, edge, (edge + 2) % 3));
      for (int signs = 0; signs < 4; signs++)
        has_changed |= shorten(&reduced, edge, signs & 1 ? 1 : -1, signs & 2 ? 1 : -1);
    }
  }
  rho_complete_cell(&reduced);
  return reduced;
}

double rho_covering_radius(const rho_periodic_cell *cell) {
  double squares = 0;
  for (int edge = 0; edge < 3; edge++)
    squares += cell->repeats[edge] ? rho_square(length_of(cell, edge)) : 0;
  return sqrt(squares) / 2;
}
