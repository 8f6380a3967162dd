#include "base/tasks.h"
#include "sampling/adaptive/disk_lanes.h"
#include "sampling/draws.h"

#include <limits.h>

/* The mean number of darts above which a cell is halved, by dimension. Empirical (./rho bench
 * poisson). Any values give a right sample, but other ones give a seed other points. */
static const double MOST_DARTS[] = {0, 4, 4, 4};

/* Where disks meet in a point, as presets' may, no one of them ever covers the cell around it. It
 * counts as covered when it is this share of a radius wide, and has a corner in a disk. */
static const double NEGLIGIBLE = 1e-9;

typedef struct throwing {
  const rho_patch_sampler *sampler;
  rho_patch_group *group;
  rho_patch_workspace *workspace;
} throwing;

RHO_INLINE rho_vector farthest_corner(const rho_disk_lanes *disks, const rho_cell_shape *shape) {
  rho_vector farthest = rho_splat(0);
  for (int i = 0; i < shape->corner_count; i += 4) {
    RHO_UNROLL
    for (int j = 0; j < 4; j++)
      farthest = rho_vmax(rho_squares_to(disks, shape->corners[i + j]), farthest);
  }
  return farthest;
}

/* The least of the `squares` that their disks reach, and of `least`. */
RHO_INLINE rho_vector least_held(const rho_disk_lanes *disks, rho_vector squares,
                                 rho_vector least) {
  return rho_if_less(squares, disks->radius * disks->radius * RHO_DISK_MARGIN,
                     rho_vmin(squares, least), least);
}

/* The radius that a place must have for a disk so far away to count. */
RHO_INLINE double radius_to_reach(double square) {
  return sqrt(square / RHO_DISK_MARGIN);
}

static bool is_covered_by_smaller(const throwing *job, const rho_cell_shape *shape) {
  const rho_disk_columns *disks = &job->workspace->of_cell;
  rho_vector least = rho_splat(INFINITY);
  for (int64_t i = 0; i < disks->count; i += RHO_LANES) {
    const rho_disk_lanes some = rho_load_disks(disks, i);
    least = rho_if_less(rho_ramp(), rho_splat((double)(disks->count - i)),
                        least_held(&some, farthest_corner(&some, shape), least), least);
  }
  const double square = rho_lane_min(least);
  return square < INFINITY &&
         !rho_radius_may_fall_below(&job->sampler->domain, shape, radius_to_reach(square));
}

RHO_INLINE bool is_covered(const throwing *job, const rho_cell_shape *shape) {
  const rho_disk_columns *disks = &job->workspace->of_cell;
  if (job->sampler->takes_smaller)
    return is_covered_by_smaller(job, shape);
  unsigned covering = 0;
  for (int64_t i = 0; i < disks->count && !covering; i += RHO_LANES) {
    const rho_disk_lanes some = rho_load_disks(disks, i);
    covering = rho_disks_holding(&some, farthest_corner(&some, shape));
  }
  return covering;
}

/* The lanes whose points are in one. */
RHO_INLINE unsigned in_a_disk(const rho_disk_columns *disks, const rho_vector points[3]) {
  double *const *columns = disks->columns;
  unsigned held = 0;
  for (int64_t i = 0; i < disks->count; i++) {
    const rho_disk_lanes apart = {
        {points[0], points[1], points[2]}, rho_splat(columns[RHO_DISK_RADIUS][i]), UINT_MAX};
    held |= rho_disks_holding(
        &apart, rho_squares_to(&apart, (double[]){columns[0][i], columns[1][i], columns[2][i]}));
  }
  return held;
}

/* Of the lanes that are `held` by a disk, those whose own radius reaches the centre of one. */
static unsigned in_a_smaller_disk(const throwing *job, const rho_vector points[4], unsigned held) {
  const rho_domain *domain = &job->sampler->domain;
  const rho_disk_columns *disks = &job->workspace->of_cell;
  double *const *columns = disks->columns;
  rho_vector least = rho_splat(INFINITY);
  for (int64_t i = 0; i < disks->count; i++) {
    const rho_disk_lanes apart = {
        {points[0], points[1], points[2]}, rho_splat(columns[RHO_DISK_RADIUS][i]), UINT_MAX};
    least = least_held(
        &apart, rho_squares_to(&apart, (double[]){columns[0][i], columns[1][i], columns[2][i]}),
        least);
  }
  for (unsigned left = held; left; left &= left - 1) {
    const int lane = __builtin_ctz(left);
    const double point[4] = {points[0][lane], points[1][lane], points[2][lane], points[3][lane]},
                 needed = radius_to_reach(least[lane]);
    if (needed > domain->scale * domain->least_radius && rho_radius_at(domain, point) < needed)
      held ^= 1U << lane;
  }
  return held;
}

/* Keeps the patch's disks that reach a ball around the cell. */
RHO_INLINE void narrow_disks(const rho_cell_shape *shape, double resolution, double greatest_radius,
                             rho_patch_workspace *workspace) {
  double centre[3], reach = 0;
  rho_shape_centre(shape, centre);
  for (int i = 0; i < shape->corner_count; i++)
    reach = rho_max(rho_squared_distance(shape->corners[i], centre), reach);
  reach = sqrt(reach) + resolution + (RHO_DISK_SLACK - 1) * greatest_radius;
  const rho_disk_columns all = workspace->of_patch, near = workspace->of_cell;
  int64_t count = 0;
  for (int64_t first = 0; first < all.count; first += 64) {
    uint64_t chosen = 0; /* Few are, so they are copied afterwards. */
    for (int64_t i = first; i < rho_min_index(first + 64, all.count); i += RHO_LANES) {
      const rho_disk_lanes some = rho_load_disks(&all, i);
      const rho_vector limit = some.radius + reach;
      chosen |= (uint64_t)rho_less(rho_squares_to(&some, centre), limit * limit) << (i - first);
    }
    chosen &= UINT64_MAX >> rho_max_index(first + 64 - all.count, 0);
    for (; chosen; chosen &= chosen - 1, count++)
      for (int k = 0; k < RHO_DISK_COLUMNS; k++)
        near.columns[k][count] = all.columns[k][first + __builtin_ctzll(chosen)];
  }
  workspace->of_cell.count = count;
}

static bool is_negligible(const throwing *job, const rho_domain_cell *cell,
                          const rho_cell_shape *shape) {
  const rho_patch_sampler *sampler = job->sampler;
  if (cell->levels[shape->longest_axis] >= RHO_DEEPEST_CELL)
    return true;
  if (shape->longest_side >
      NEGLIGIBLE * rho_radius_at(&sampler->domain, shape->corners[0]) + sampler->resolution)
    return false;
  bool is_touched = false;
  for (const double(*x)[4] = shape->corners; x < shape->corners + shape->corner_count; x++)
    is_touched |=
        in_a_disk(&job->workspace->of_cell,
                  (rho_vector[]){rho_splat((*x)[0]), rho_splat((*x)[1]), rho_splat((*x)[2])}) != 0;
  return is_touched;
}

/* Its darts come one after another, a lane each. */
RHO_INLINE rho_status throw_at_cell(const throwing *job, const rho_domain_cell *cell, double mean) {
  const rho_patch_sampler *sampler = job->sampler;
  const rho_domain *domain = &sampler->domain;
  const rho_vector key = rho_splat(rho_cell_key(domain, cell));
  const double end = exp(-mean);
  double arrival = 1;
  for (int first = 0;; first += RHO_LANES) {
    rho_vector within[3], points[4];
    const rho_vector factors = rho_draw_dart(sampler->seed, sampler->round, 3, key,
                                             rho_ramp() + first, 0, rho_splat(1), within);
    double arrivals[RHO_LANES];
    unsigned thrown = 0;
    RHO_UNROLL
    for (int lane = 0; lane < RHO_LANES; lane++) {
      arrivals[lane] = arrival *= factors[lane];
      thrown |= (unsigned)(arrival > end) << lane;
    }
    rho_place_in_cell(domain, cell, within, points);
    job->group->darts_thrown += __builtin_popcount(thrown);
    unsigned held = thrown & in_a_disk(&job->workspace->of_cell, points);
    if (sampler->takes_smaller && held)
      held = in_a_smaller_disk(job, points, held);
    for (unsigned free = thrown & ~held; free; free &= free - 1) {
      const int lane = __builtin_ctz(free);
      const double point[4] = {points[0][lane], points[1][lane], points[2][lane], points[3][lane]};
      if (!cell->meets_boundary ||
          rho_solid_holds(domain->solid,
                          (double[]){within[0][lane], within[1][lane], within[2][lane]}))
        RHO_PUSH(sampler->context, job->group->darts,
                 (rho_dart){{point[0], point[1], point[2]},
                            rho_radius_at(domain, point),
                            sampler->earlier_rounds + sampler->round - log(arrivals[lane]) / mean,
                            domain->solid ? 0 : domain->wedges[cell->wedge].source});
    }
    if (arrival <= end)
      return RHO_OK;
  }
}

/* For a cell that is neither covered nor outside. */
static rho_status visit(const throwing *job, const rho_domain_cell *cell,
                        const rho_cell_shape *shape) {
  const rho_patch_sampler *sampler = job->sampler;
  const rho_domain *domain = &sampler->domain;
  const double mean = shape->measure * sampler->duration;
  if (mean <= MOST_DARTS[domain->axes]) {
    RHO_PUSH(sampler->context, job->workspace->cells, *cell);
    return throw_at_cell(job, cell, mean);
  }
  if ((shape->longest_side <=
           NEGLIGIBLE * domain->scale * domain->greatest_radius + sampler->resolution ||
       cell->levels[shape->longest_axis] >= RHO_DEEPEST_CELL) &&
      is_negligible(job, cell, shape))
    return RHO_OK;
  for (int half = 0; half < 2; half++) {
    rho_domain_cell child = rho_half_of(cell, shape->longest_axis, half);
    rho_cell_shape part;
    rho_shape_of(domain, &child, &part);
    if (!is_covered(job, &part) && !rho_cell_is_outside(domain, &child))
      RHO_TRY(visit(job, &child, &part));
  }
  return RHO_OK;
}

/* Those that the patch had, and those of its `near` darts that were accepted. */
static rho_status list_disks(const throwing *job, const rho_patch *patch, const int64_t *old,
                             const int64_t *near) {
  const rho_patch_sampler *sampler = job->sampler;
  rho_patch_workspace *workspace = job->workspace;
  const int64_t most = patch->disks + patch->near;
  RHO_TRY(rho_reserve_disks(sampler->context, most, &workspace->of_patch));
  RHO_TRY(rho_reserve_disks(sampler->context, most, &workspace->of_cell));
  RHO_RESERVE(sampler->context, workspace->disks, workspace->disks.count + most);
  for (int64_t i = 0; i < patch->disks; i++)
    __builtin_prefetch(&sampler->points.items[old[i]]);
  for (int64_t i = 0; i < most; i++) {
    const int64_t point = i < patch->disks ? old[i] : sampler->point_of[near[i - patch->disks]];
    if (point >= 0 && rho_disk_reaches(&sampler->points.items[point], &patch->bounds)) {
      workspace->disks.items[workspace->disks.count++] = point;
      rho_add_disk(&sampler->points.items[point], &workspace->of_patch);
    }
  }
  return RHO_OK;
}

/* Sets the bounds of what is left. */
static rho_status visit_cells(const throwing *job, const rho_domain_cell *cells, int64_t count,
                              rho_bounds *bounds) {
  const rho_patch_sampler *sampler = job->sampler;
  rho_patch_workspace *workspace = job->workspace;
  *bounds = rho_no_bounds();
  for (int64_t i = 0; i < count; i++) {
    rho_cell_shape shape;
    rho_shape_of(&sampler->domain, &cells[i], &shape);
    narrow_disks(&shape, sampler->resolution,
                 sampler->domain.scale * sampler->domain.greatest_radius, workspace);
    if (is_covered(job, &shape))
      continue;
    const int64_t before = workspace->cells.count;
    RHO_TRY(visit(job, &cells[i], &shape));
    for (int j = 0; j < shape.corner_count && workspace->cells.count > before; j++)
      rho_bounds_include(bounds, shape.corners[j]);
  }
  for (int k = 0; k < 3; k++) {
    bounds->low[k] -= sampler->resolution;
    bounds->high[k] += sampler->resolution;
  }
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_throw_at_patches)(void *data, int64_t task, int thread) {
  const rho_patch_sampler *sampler = data;
  rho_patch_group *group = &sampler->groups[task];
  rho_patch_workspace *workspace = &sampler->workspaces[thread];
  const throwing job = {sampler, group, workspace};
  rho_patch passed = {0};
  int64_t kept = 0;
  workspace->cells.count = workspace->disks.count = group->darts.count = 0;
  group->darts_thrown = 0;
  for (int64_t i = 0; i < group->patches.count; i++) {
    const rho_patch patch = group->patches.items[i];
    const int64_t cells = workspace->cells.count, disks = workspace->disks.count,
                  darts = group->darts.count;
    rho_bounds bounds;
    RHO_TRY(list_disks(&job, &patch, group->disks.items + passed.disks,
                       group->near.items + passed.near));
    RHO_TRY(visit_cells(&job, group->cells.items + passed.cells, patch.cells, &bounds));
    passed.cells += patch.cells;
    passed.disks += patch.disks;
    passed.near += patch.near;
    if (workspace->cells.count == cells)
      workspace->disks.count = disks;
    else
      group->patches.items[kept++] =
          (rho_patch){bounds,
                      {{workspace->cells.count - cells, workspace->disks.count - disks}},
                      group->darts.count - darts};
  }
  group->patches.count = kept;
  group->cell_count = workspace->cells.count;
  RHO_COPY_LIST(sampler->context, group->cells, workspace->cells);
  RHO_COPY_LIST(sampler->context, group->disks, workspace->disks);
  return RHO_OK;
}
