#include "density/zoom/culling.h"

#include "density/footprint.h"
#include "density/zoom/kept_census.h"

#include <string.h>

/* A cell mostly holds a particle's neighbours by itself, and the cells cost less than a pass. */
static const double PARTICLES_PER_CELL = 64, MOST_CELLS = 1 << 16;
/* With fewer cells, or a larger share of them shown or of the particles kept, there is no gain. */
static const double FEWEST_CELLS = 216, LARGEST_SHARE = 0.5;
/* Another round pays if its cells are at most this share as wide. */
static const double LEAST_REFINEMENT = 0.7;
/* In diagonals: each of two distances may be one more or less than that between the centres. */
static const double DISTANCE_SLACK = 2.001;
/* Of its side: what a grid that is kept has to spare for the walls of later zooms. */
static const double ROOM = 0.005;
/* A cell with more periodic images near the grid is taken to be shown. */
enum { MOST_IMAGES = 64 };

/* Whether an image of the cell comes within CIC's reach of the grid. */
static bool is_shown(const rho_lattice *lattice, const rho_coarse_grid *grid,
                     const int64_t cell[3]) {
  rho_bounds box, shifts; /* that bring it there */
  for (int axis = 0; axis < 3; axis++) {
    box.low[axis] = grid->low[axis] + (double)cell[axis] * grid->side[axis];
    box.high[axis] = box.low[axis] + grid->side[axis];
  }
  const double(*frame)[3] = lattice->is_oblique ? lattice->frame : RHO_IDENTITY;
  box = rho_bounds_turned(&box, frame, false);
  for (int axis = 0; axis < 3; axis++) {
    const double margin = 1.01 * lattice->resolution[axis] + 1e-6 * grid->diagonal;
    shifts.low[axis] = lattice->origin[axis] - margin - box.high[axis];
    shifts.high[axis] = lattice->origin[axis] +
                        (double)(lattice->size[axis] - 1) * lattice->spacing[axis] + margin -
                        box.low[axis];
  }
  const rho_bounds around = rho_bounds_turned(&shifts, frame, true);
  rho_box images = {{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < 3; axis++)
    if (lattice->period[axis] > 0) {
      images.low[axis] = rho_ceil_index(around.low[axis] / lattice->period[axis]);
      images.high[axis] = rho_floor_index(around.high[axis] / lattice->period[axis]) + 1;
    }
  if (rho_box_volume(&images) > MOST_IMAGES)
    return true;
  RHO_FOR_POINTS(image, images) {
    double shift[3];
    rho_lattice_image_of(lattice, (double[3]){0}, image, shift);
    const rho_bounds spot = rho_bounds_around(
        (double[3]){rho_dot(frame[0], shift), rho_dot(frame[1], shift), rho_dot(frame[2], shift)},
        0);
    if (rho_bounds_hold(&shifts, &spot))
      return true;
  }
  return false;
}

/* From anywhere in a cell, `wanted` particles are nearer than this. */
static double bound_distance(const rho_coarse_grid *grid, const double *table,
                             const int64_t cell[3], double wanted) {
  int64_t radius = 0;
  while (rho_coarse_sum_around(grid, table, cell, radius) < wanted) {
    if (radius > grid->count)
      return INFINITY;
    radius += 1 + radius / 4;
  }
  return (double)(radius + 1) * grid->diagonal;
}

/* A cell with particles beyond it in every octant lies inside their hull. */
static bool is_inside_hull(const rho_coarse_grid *grid, const rho_input *input, const double *table,
                           const int64_t cell[3]) {
  bool is_inside = true;
  for (int octant = 0; octant < 8 && is_inside; octant++) {
    rho_box beyond = grid->cells;
    for (int axis = 0; axis < 3; axis++)
      if (!rho_input_is_flat(input, axis))
        (octant >> axis & 1 ? beyond.low : beyond.high)[axis] = cell[axis] + (octant >> axis & 1);
    is_inside = rho_coarse_box_sum(grid, table, &beyond) > 0;
  }
  return is_inside;
}

typedef struct plan {
  const rho_estimator_type *type;
  const rho_estimate *estimate;
  rho_census census;
  const rho_coarse_grid *grid;
  bool has_hull, is_inside_hull;
  double *deposits;
  double *table; /* of the counts */
  int32_t *radii;
  double *flags; /* of the cells that are shown, and in the end of those to keep */
} plan;

static rho_status find_radii(plan *job) {
  const rho_coarse_grid *grid = job->grid;
  const rho_estimate *estimate = job->estimate;
  const rho_density_options *options = estimate->options;
  const double wanted = job->type->is_voronoi_cell ? 1 : options->neighbors + 1.0,
               factor = options->smoothing_length_factor;
  RHO_TRY(rho_coarse_tabulate(estimate->context, grid, job->census.counts, &job->table));
  RHO_NEW(estimate->context, job->radii, grid->count);
  int64_t i = 0;
  RHO_FOR_POINTS(cell, grid->cells) {
    if (job->type->is_voronoi_cell || job->census.counts[i] > 0) {
      const double distance = bound_distance(grid, job->table, cell, wanted);
      job->radii[i] = rho_coarse_radius(
          grid, rho_max(job->type->reach(estimate, distance), factor * job->census.longest[i]));
    }
    i++;
  }
  return RHO_OK;
}

/* Only the nearest particle of a place that is shown deposits there. Its weights are scaled over
 * its whole cell, so the nearest particles of all the places that it may own are needed too. */
static rho_status follow_cells(plan *job) {
  rho_context *context = job->estimate->context;
  const rho_input *input = job->estimate->input;
  const rho_coarse_grid *grid = job->grid;
  RHO_TRY(rho_coarse_scatter(context, grid, job->radii, job->flags));
  for (int64_t i = 0; i < grid->count; i++) {
    job->deposits[i] = job->flags[i];
    job->flags[i] *= job->census.counts[i] > 0;
  }
  if (grid->is_partial)
    return RHO_OK;
  /* In a void the radii are far too large, and true distances tell better whose it is. */
  double *to_any, *to_depositing;
  RHO_TRY(rho_coarse_distances(context, grid, job->census.counts, &to_any));
  RHO_TRY(rho_coarse_distances(context, grid, job->flags, &to_depositing));
  RHO_TRY(rho_coarse_gather(context, grid, job->radii, job->flags));
  double *excess = to_depositing; /* of a squared distance over that at which an owner may be */
  for (int64_t i = 0; i < grid->count; i++) {
    job->flags[i] *= to_depositing[i] <= to_any[i] + DISTANCE_SLACK;
    excess[i] = job->flags[i] != 0 ? -rho_square(to_any[i] + DISTANCE_SLACK) : INFINITY;
  }
  RHO_TRY(rho_coarse_transform(context, grid, excess));
  job->is_inside_hull = job->has_hull && !rho_input_is_flat(input, 0) &&
                        !rho_input_is_flat(input, 1) && !rho_input_is_flat(input, 2);
  const double *flag = job->flags;
  RHO_FOR_POINTS(cell, grid->cells)
    if (*flag++ != 0 && job->is_inside_hull)
      job->is_inside_hull = is_inside_hull(grid, input, job->table, cell);
  RHO_TRY(rho_coarse_scatter(context, grid, job->radii, job->flags));
  int64_t i = 0;
  RHO_FOR_POINTS(cell, grid->cells) {
    job->flags[i] *= excess[i] <= 0;
    if (job->has_hull && !job->is_inside_hull && job->flags[i] == 0)
      job->flags[i] = !is_inside_hull(grid, input, job->table, cell);
    i++;
  }
  return RHO_OK;
}

static rho_status follow_neighbors(const plan *job) {
  rho_context *context = job->estimate->context;
  RHO_TRY(rho_coarse_gather(context, job->grid, job->radii, job->flags));
  memcpy(job->deposits, job->flags, (size_t)job->grid->count * sizeof *job->flags);
  return rho_coarse_scatter(context, job->grid, job->radii, job->flags);
}

/* Where a Voronoi cell may lie. */
static rho_coarse_grid lay_grid(const rho_estimate *estimate, rho_census *kept) {
  const rho_input *input = estimate->input;
  rho_bounds bounds = rho_outer_walls(estimate->lattice, input);
  rho_coarse_grid grid;
  if (rho_recall_census(input, &bounds, &grid, kept))
    return grid;
  bool wraps[3];
  for (int axis = 0; axis < 3; axis++) {
    const double room = rho_may_keep_census(input) ? ROOM * rho_bounds_side(&bounds, axis) : 0;
    wraps[axis] = input->period[axis] > 0;
    bounds.low[axis] = wraps[axis] ? input->box_low[axis] : bounds.low[axis] - room;
    bounds.high[axis] =
        wraps[axis] ? input->box_low[axis] + input->period[axis] : bounds.high[axis] + room;
  }
  return rho_coarse_grid_over(&bounds, wraps,
                              rho_min((double)input->total / PARTICLES_PER_CELL, MOST_CELLS));
}

/* The shortest run of an axis's layers that holds all flagged cells. It may go on through the end
 * of an axis that wraps. */
static rho_range span_of(const rho_coarse_grid *grid, const double *flags, int axis) {
  const int64_t count = grid->cells.high[axis];
  rho_range whole = {-1}, gap = {0};
  for (int64_t layer = 0; layer < count; layer++) {
    rho_box cells = grid->cells;
    cells.low[axis] = layer;
    cells.high[axis] = layer + 1;
    bool is_flagged = false;
    RHO_FOR_POINTS(cell, cells)
      is_flagged |= flags[rho_box_offset(&grid->cells, cell[0], cell[1], cell[2])] != 0;
    if (!is_flagged)
      continue;
    if (whole.first >= 0 && layer - whole.end > gap.end - gap.first)
      gap = (rho_range){whole.end, layer};
    whole = (rho_range){whole.first < 0 ? layer : whole.first, layer + 1};
  }
  const rho_range through = {gap.end, gap.first + count};
  return grid->wraps[axis] && through.end - through.first < whole.end - whole.first ? through
                                                                                    : whole;
}

/* A finer grid over the flagged cells of another, or one without cells if that would not pay. An
 * axis on which they span the period still wraps. */
static rho_coarse_grid refine_grid(const rho_coarse_grid *grid, const double *flags,
                                   const double *counts) {
  double particles = 0;
  for (int64_t i = 0; i < grid->count; i++)
    particles += flags[i] * counts[i];
  if (particles < FEWEST_CELLS * PARTICLES_PER_CELL)
    return (rho_coarse_grid){0};
  rho_range spans[3];
  rho_bounds bounds;
  bool wraps[3];
  for (int axis = 0; axis < 3; axis++) {
    const rho_range span = spans[axis] = span_of(grid, flags, axis);
    bounds.low[axis] = grid->low[axis] + (double)span.first * grid->side[axis];
    bounds.high[axis] = grid->low[axis] + (double)span.end * grid->side[axis];
    wraps[axis] = grid->wraps[axis] && span.end - span.first == grid->cells.high[axis];
  }
  rho_coarse_grid finer =
      rho_coarse_grid_over(&bounds, wraps, rho_min(particles / PARTICLES_PER_CELL, MOST_CELLS));
  for (int axis = 0; axis < 3; axis++) {
    const bool is_through = spans[axis].end > grid->cells.high[axis];
    finer.shift[axis] =
        is_through ? (double)grid->cells.high[axis] * grid->side[axis] : grid->shift[axis];
    finer.seam[axis] = is_through ? 0.5 * (bounds.low[axis] + bounds.high[axis] - finer.shift[axis])
                                  : grid->seam[axis];
  }
  return finer.diagonal <= LEAST_REFINEMENT * grid->diagonal ? finer : (rho_coarse_grid){0};
}

/* Gives the grid of the next round, or one without cells if no other would pay. */
static rho_status cull_once(plan job, rho_input *input, rho_culling *culling,
                            rho_coarse_grid *next) {
  rho_context *context = job.estimate->context;
  const rho_coarse_grid *grid = job.grid;
  *next = (rho_coarse_grid){0};
  RHO_NEW(context, job.flags, grid->count);
  double shown = 0, kept = 0, *flag = job.flags;
  RHO_FOR_POINTS(cell, grid->cells)
    shown += *flag++ = is_shown(job.estimate->lattice, grid, cell);
  if (shown > LARGEST_SHARE * (double)grid->count && culling->rounds == 0)
    return RHO_OK;
  if (!job.census.counts)
    RHO_TRY(rho_take_census(context, grid, input, &job.census));
  if (culling->rounds == 0 && !job.census.ids && rho_may_keep_census(input))
    RHO_TRY(rho_keep_census(context, input, grid, &job.census));
  RHO_TRY(find_radii(&job));
  RHO_NEW(context, job.deposits, grid->count);
  RHO_TRY(job.type->is_voronoi_cell ? follow_cells(&job) : follow_neighbors(&job));
  culling->deposits[culling->rounds++] = job.deposits;
  culling->is_inside_hull |= job.is_inside_hull;
  for (int64_t i = 0; i < grid->count; i++)
    kept += job.flags[i] * job.census.counts[i];
  if (!grid->is_partial && (!job.has_hull || job.is_inside_hull))
    *next = refine_grid(grid, job.flags, job.census.counts);
  if (!grid->is_partial && (next->count > 0 || kept < LARGEST_SHARE * (double)input->total))
    RHO_TRY(rho_keep_particles_in(context, grid, &job.census, job.flags, input, &culling->copies));
  /* Where those that are needed lie far apart, it can still be narrowed down which deposit. */
  if (next->count == 0) {
    *next = refine_grid(grid, job.deposits, job.census.counts);
    next->is_partial = true;
  }
  rho_release(context, job.census.cells);
  return RHO_OK;
}

rho_status rho_cull_particles(const rho_estimate *estimate, rho_input *input,
                              rho_culling *culling) {
  const rho_estimator_type *type = estimate->type;
  *culling = (rho_culling){0};
  const bool has_hull =
      type->is_voronoi_cell && rho_has_hull(input, estimate->options->outer_cells);
  rho_census kept = {0};
  for (rho_coarse_grid next = lay_grid(estimate, &kept);
       next.count > 0 && culling->rounds < RHO_MOST_CULLING_ROUNDS; kept = (rho_census){0}) {
    rho_coarse_grid *grid = &culling->grids[culling->rounds];
    *grid = next;
    RHO_TRY(cull_once(
        (plan){type, estimate, kept, grid, .has_hull = has_hull && !culling->is_inside_hull}, input,
        culling, &next));
    RHO_TRY(rho_load_if_it_fits(estimate, input));
  }
  return RHO_OK;
}
