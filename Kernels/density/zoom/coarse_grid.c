#include "density/zoom/coarse_grid.h"

rho_coarse_grid rho_coarse_grid_over(const rho_bounds *bounds, const bool wraps[3], double count) {
  /* An axis that is shorter than a cell leaves its share of the cells to the others. */
  double side = 0;
  for (int round = 0; round < 3; round++) {
    double logarithm = -log(count), axes = 0;
    for (int axis = 0; axis < 3; axis++)
      if (rho_bounds_side(bounds, axis) > side) {
        logarithm += log(rho_bounds_side(bounds, axis));
        axes++;
      }
    side = axes > 0 ? exp(logarithm / axes) : side;
  }
  rho_coarse_grid grid = {.least_side = INFINITY};
  for (int axis = 0; axis < 3; axis++) {
    const double length = rho_bounds_side(bounds, axis),
                 cells = length > side ? round(length / side) : 1;
    grid.cells.high[axis] = (int64_t)cells;
    grid.low[axis] = bounds->low[axis];
    grid.side[axis] = length / cells;
    grid.per_length[axis] = cells > 1 ? cells / length : 0;
    grid.wraps[axis] = wraps[axis];
    grid.diagonal = hypot(grid.diagonal, grid.side[axis]);
    grid.least_side = cells > 1 ? rho_min(grid.side[axis], grid.least_side) : grid.least_side;
  }
  grid.count = (int64_t)rho_box_volume(&grid.cells);
  return grid;
}

int32_t rho_coarse_radius(const rho_coarse_grid *grid, double distance) {
  return (int32_t)rho_min(floor(distance / grid->least_side + 1e-6) + 1, (double)grid->count);
}

/* An entry holds the sum over the cells below it on every axis. */
static rho_box table_box(const rho_coarse_grid *grid) {
  return (rho_box){{0},
                   {grid->cells.high[0] + 1, grid->cells.high[1] + 1, grid->cells.high[2] + 1}};
}

rho_status rho_coarse_tabulate(rho_context *context, const rho_coarse_grid *grid,
                               const double *values, double **table) {
  const rho_box entries = table_box(grid);
  const int64_t row = entries.high[0], plane = row * entries.high[1];
  RHO_NEW(context, *table, (int64_t)rho_box_volume(&entries));
  for (int64_t z = 1; z < entries.high[2]; z++)
    for (int64_t y = 1; y < entries.high[1]; y++) {
      double *to = *table + z * plane + y * row, along = 0;
      for (int64_t x = 1; x < row; x++)
        to[x] = (along += *values++) + to[x - row] + to[x - plane] - to[x - row - plane];
    }
  return RHO_OK;
}

double rho_coarse_box_sum(const rho_coarse_grid *grid, const double *table, const rho_box *box) {
  const rho_box entries = table_box(grid);
  double sum = 0;
  for (int corner = 0; corner < 4; corner++) {
    const double *row = table + rho_box_offset(&entries, 0, (corner & 1 ? box->high : box->low)[1],
                                               (corner & 2 ? box->high : box->low)[2]);
    sum += (corner == 0 || corner == 3 ? 1 : -1) * (row[box->high[0]] - row[box->low[0]]);
  }
  return sum;
}

/* The cells within `radius` of one along an axis, as one or two runs. Returns how many. */
static int runs_around(const rho_coarse_grid *grid, int axis, int64_t cell, int64_t radius,
                       rho_range runs[2]) {
  const int64_t size = grid->cells.high[axis], low = cell - radius, high = cell + radius + 1;
  const bool is_all = grid->wraps[axis] && high - low >= size;
  runs[0] =
      is_all ? (rho_range){0, size} : (rho_range){rho_max_index(low, 0), rho_min_index(high, size)};
  runs[1] = low < 0 ? (rho_range){low + size, size} : (rho_range){0, high - size};
  return grid->wraps[axis] && !is_all && (low < 0 || high > size) ? 2 : 1;
}

double rho_coarse_sum_around(const rho_coarse_grid *grid, const double *table,
                             const int64_t cell[3], int64_t radius) {
  rho_range runs[3][2];
  rho_box parts = {0};
  for (int axis = 0; axis < 3; axis++)
    parts.high[axis] = runs_around(grid, axis, cell[axis], radius, runs[axis]);
  double sum = 0;
  RHO_FOR_POINTS(part, parts) {
    const rho_range x = runs[0][part[0]], y = runs[1][part[1]], z = runs[2][part[2]];
    sum += rho_coarse_box_sum(grid, table,
                              &(rho_box){{x.first, y.first, z.first}, {x.end, y.end, z.end}});
  }
  return sum;
}

rho_status rho_coarse_gather(rho_context *context, const rho_coarse_grid *grid,
                             const int32_t *radii, double *flags) {
  double *table;
  RHO_TRY(rho_coarse_tabulate(context, grid, flags, &table));
  RHO_FOR_POINTS(cell, grid->cells)
    *flags++ = rho_coarse_sum_around(grid, table, cell, *radii++) > 0;
  rho_release(context, table);
  return RHO_OK;
}

/* One axis at a time. Of the radii that reach a cell along it, only the largest matters further. */
rho_status rho_coarse_scatter(rho_context *context, const rho_coarse_grid *grid,
                              const int32_t *radii, double *flags) {
  int32_t *from, *to;
  RHO_NEW(context, from, grid->count);
  for (int64_t i = 0; i < grid->count; i++)
    from[i] = flags[i] != 0 ? radii[i] : 0;
  for (int64_t axis = 0, stride = 1; axis < 3; stride *= grid->cells.high[axis++]) {
    RHO_NEW(context, to, grid->count);
    int64_t i = 0;
    RHO_FOR_POINTS(cell, grid->cells) {
      const int32_t radius = from[i];
      int32_t *line = to + (i++ - cell[axis] * stride);
      rho_range runs[2];
      for (int run = radius > 0 ? runs_around(grid, (int)axis, cell[axis], radius, runs) : 0;
           run-- > 0;)
        for (int64_t k = runs[run].first; k < runs[run].end; k++)
          line[k * stride] = radius > line[k * stride] ? radius : line[k * stride];
    }
    rho_release(context, from);
    from = to;
  }
  for (int64_t i = 0; i < grid->count; i++)
    flags[i] = from[i] > 0;
  rho_release(context, from);
  return RHO_OK;
}

/* Lowers each of a line's squared distances to the least of the others' plus the square of the way
 * there: Felzenszwalb and Huttenlocher, "Distance Transforms of Sampled Functions". `room` holds
 * nine numbers for each cell, and a line that wraps is taken three times over. */
static void transform_line(const rho_coarse_grid *grid, int axis, double *line, int64_t stride,
                           double *room) {
  const int64_t size = grid->cells.high[axis], beyond = grid->wraps[axis] ? size : 0;
  double *places = room, *heights = room + 3 * size,
         *starts = room + 6 * size; /* of the lowest parabolas */
  int64_t count = 0;
  for (int64_t i = -beyond; i < size + beyond; i++) {
    const double x = (double)i * grid->side[axis] / grid->diagonal,
                 height = line[(i + size) % size * stride];
    if (isinf(height))
      continue;
    double start = -INFINITY;
    for (; count > 0; count--) {
      start = (x + places[count - 1]) / 2 +
              (height - heights[count - 1]) / (2 * (x - places[count - 1]));
      if (start > starts[count - 1])
        break;
    }
    places[count] = x;
    heights[count] = height;
    starts[count++] = start;
  }
  for (int64_t i = 0, lowest = 0; i < size && count > 0; i++) {
    const double x = (double)i * grid->side[axis] / grid->diagonal;
    while (lowest + 1 < count && starts[lowest + 1] < x)
      lowest++;
    line[i * stride] = heights[lowest] + rho_square(x - places[lowest]);
  }
}

rho_status rho_coarse_transform(rho_context *context, const rho_coarse_grid *grid, double *values) {
  double *room;
  for (int64_t axis = 0, stride = 1; axis < 3; stride *= grid->cells.high[axis++]) {
    RHO_NEW(context, room, 9 * grid->cells.high[axis]);
    rho_box ends = grid->cells;
    ends.high[axis] = ends.high[axis] > 1;
    RHO_FOR_POINTS(end, ends)
      transform_line(grid, (int)axis, values + rho_box_offset(&grid->cells, end[0], end[1], end[2]),
                     stride, room);
    rho_release(context, room);
  }
  return RHO_OK;
}

rho_status rho_coarse_distances(rho_context *context, const rho_coarse_grid *grid,
                                const double *flags, double **distances) {
  RHO_NEW(context, *distances, grid->count);
  for (int64_t i = 0; i < grid->count; i++)
    (*distances)[i] = flags[i] != 0 ? 0 : INFINITY;
  RHO_TRY(rho_coarse_transform(context, grid, *distances));
  for (int64_t i = 0; i < grid->count; i++)
    (*distances)[i] = sqrt((*distances)[i]);
  return RHO_OK;
}
