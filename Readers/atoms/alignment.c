/* After Horn, "Closed-form solution of absolute orientation using unit quaternions". */
#include "atoms/alignment.h"

#include "common/binary.h"

enum { SWEEPS = 12 };
static const double POOR_FIT = 0.15; /* an RMSD, over the least width of the cell */

static double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Each gives an offset's share of an edge, or 0 where that does not repeat. */
static void find_duals(const rho_unit_cell *cell, double duals[3][3]) {
  for (int edge = 0; edge < 3; edge++) {
    const double *a = cell->edges[(edge + 1) % 3], *b = cell->edges[(edge + 2) % 3];
    const double across[3] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                              a[0] * b[1] - a[1] * b[0]},
                 volume = dot(across, cell->edges[edge]);
    for (int k = 0; k < 3; k++)
      duals[edge][k] = cell->is_periodic[edge] && isnormal(volume) ? across[k] / volume : 0;
  }
}

static void offset_to_image(const rho_unit_cell *cell, const double duals[3][3],
                            const double from[3], const rho_column *positions, int64_t atom,
                            double offset[3]) {
  for (int k = 0; k < 3; k++)
    offset[k] = rho_real_at(positions->values, 3 * atom + k, positions->number) - from[k];
  for (int edge = 0; edge < 3; edge++) {
    const double share = dot(duals[edge], offset);
    for (int k = 0; k < 3 && fabs(share) > 0.5; k++)
      offset[k] -= rint(share) * cell->edges[edge][k];
  }
}

bool rho_shape_of(rho_snapshot *snapshot, const rho_column *positions, const rho_chosen *chosen,
                  const rho_unit_cell *cell, rho_shape *shape) {
  *shape = (rho_shape){chosen->count,
                       .offsets = rho_own(snapshot, chosen->count, sizeof *shape->offsets)};
  RHO_REQUIRE(shape->offsets);
  double duals[3][3], place[3], step[3];
  find_duals(cell, duals);
  for (int k = 0; k < 3; k++)
    place[k] = rho_real_at(positions->values, 3 * chosen->atoms[0] + k, positions->number);
  for (int64_t i = 0; i < shape->count; i++) {
    offset_to_image(cell, duals, place, positions, chosen->atoms[i], step);
    for (int k = 0; k < 3; k++) {
      shape->offsets[i][k] = place[k] += step[k];
      shape->center[k] += place[k] / (double)shape->count;
    }
  }
  for (int64_t i = 0; i < 3 * shape->count; i++)
    shape->offsets[i / 3][i % 3] -= shape->center[i % 3];
  return isfinite(dot(shape->center, shape->center)) ||
         RHO_BAD_FILE(snapshot, "An atom of AlignOn has no finite position.");
}

/* By Jacobi's rotations. Of equal eigenvalues it takes the first. */
static void find_first_eigenvector(double m[4][4], double vector[4]) {
  double v[4][4] = {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}};
  for (int turn = 0; turn < 16 * SWEEPS; turn++) {
    const int p = turn / 4 % 4, q = turn % 4;
    if (p >= q || m[p][q] == 0)
      continue;
    const double angle = atan(2 * m[p][q] / (m[q][q] - m[p][p])) / 2, c = cos(angle),
                 s = sin(angle);
    for (int side = 0; side < 3; side++)
      for (int k = 0; k < 4; k++) {
        double *a = side == 0   ? &m[k][p]
                    : side == 1 ? &m[p][k]
                                : &v[k][p],
               *b = side == 0   ? &m[k][q]
                    : side == 1 ? &m[q][k]
                                : &v[k][q];
        const double first = *a;
        *a = c * first - s * *b;
        *b = s * first + c * *b;
      }
    m[p][q] = m[q][p] = 0;
  }
  int best = 0;
  for (int i = 1; i < 4; i++)
    best = m[i][i] > m[best][best] ? i : best;
  for (int k = 0; k < 4; k++)
    vector[k] = v[k][best];
}

static void find_rotation(const rho_shape *reference, const rho_shape *shape,
                          double rotation[3][3]) {
  double sums[3][3] = {0}, m[4][4] = {0}, q[4];
  for (int64_t atom = 0; atom < shape->count; atom++)
    for (int i = 0; i < 9; i++)
      sums[i / 3][i % 3] += shape->offsets[atom][i / 3] * reference->offsets[atom][i % 3];
  const double trace = m[0][0] = sums[0][0] + sums[1][1] + sums[2][2];
  for (int i = 0; i < 3; i++) {
    m[0][1 + i] = m[1 + i][0] = sums[(i + 1) % 3][(i + 2) % 3] - sums[(i + 2) % 3][(i + 1) % 3];
    for (int j = 0; j < 3; j++)
      m[1 + i][1 + j] = sums[i][j] + sums[j][i] - (i == j ? trace : 0);
  }
  find_first_eigenvector(m, q);
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      rotation[i][j] =
          2 * q[1 + i] * q[1 + j] +
          (i == j ? 2 * q[0] * q[0] - 1 : (j == (i + 1) % 3 ? -2 : 2) * q[0] * q[4 - i - j]);
}

static void store_turned(const double rotation[3][3], const double x[3], const double shift[3],
                         const rho_column *column, int64_t row) {
  for (int k = 0; k < 3; k++)
    if (column->number == RHO_FLOAT32)
      ((float *)column->values)[3 * row + k] = (float)(dot(rotation[k], x) + shift[k]);
    else
      ((double *)column->values)[3 * row + k] = dot(rotation[k], x) + shift[k];
}

static bool is_close(const rho_shape *reference, const rho_shape *shape,
                     const double rotation[3][3], const double duals[3][3]) {
  double squares = 0;
  for (int64_t i = 0; i < 3 * shape->count; i++) {
    const double miss =
        dot(rotation[i % 3], shape->offsets[i / 3]) - reference->offsets[i / 3][i % 3];
    squares += miss * miss / (double)shape->count;
  }
  for (int edge = 0; edge < 3; edge++)
    if (sqrt(squares * dot(duals[edge], duals[edge])) > POOR_FIT)
      return false;
  return true;
}

bool rho_align(const rho_shape *reference, const rho_shape *shape, int64_t count,
               const rho_column *positions, const rho_column *velocities, rho_unit_cell *cell) {
  const double zero[3] = {0};
  double rotation[3][3], duals[3][3], x[3];
  find_rotation(reference, shape, rotation);
  find_duals(cell, duals);
  for (int64_t i = 0; i < count; i++) {
    offset_to_image(cell, duals, shape->center, positions, i, x);
    store_turned(rotation, x, reference->center, positions, i);
  }
  for (int64_t i = 0; i < count && velocities; i++) {
    for (int k = 0; k < 3; k++)
      x[k] = rho_real_at(velocities->values, 3 * i + k, velocities->number);
    store_turned(rotation, x, zero, velocities, i);
  }
  memcpy(cell->origin, reference->center, sizeof cell->origin);
  for (int edge = 0; edge < 3; edge++) {
    memcpy(x, cell->edges[edge], sizeof x);
    for (int k = 0; k < 3; k++)
      cell->origin[k] -= (cell->edges[edge][k] = dot(rotation[k], x)) / 2;
  }
  if (!rho_is_periodic(cell)) /* Walls would no longer lie along the axes. */
    *cell = (rho_unit_cell){0};
  return is_close(reference, shape, rotation, duals);
}
