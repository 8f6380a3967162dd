#include "density/skewed_cell.h"

#include "density/estimators/neighbors.h"
#include "grid/grid.h"
#include "parallel/communication.h"
#include "points/redistribution.h"
#include "voronoi/among_images.h"

#include <string.h>

/* In sigmas, and in the diagonals of a voxel for the widest B-spline. */
static const double KDE_REACH = 6, SPLINE_REACH = 2.01;

rho_status rho_choose_skew(rho_context *context, const rho_settings *settings, const rho_grid *grid,
                           rho_skew *skew) {
  const rho_periodic_cell cell = rho_cell_of(settings);
  *skew = (rho_skew){rho_settings_have_skewed_cell(settings) && grid->use_input_bounds &&
                     grid->projection != RHO_PROJECT_CUSTOM};
  if (!skew->is_skewed)
    return RHO_OK;
  RHO_TRY(rho_check_open_axes(context, &cell));
  for (int edge = 0; edge < 3; edge++) {
    const double length = sqrt(rho_dot(cell.edges[edge], cell.edges[edge]));
    for (int axis = 0; axis < 3; axis++) {
      skew->skewing[axis][edge] = cell.edges[edge][axis] / length;
      skew->unskewing[edge][axis] = cell.duals[edge][axis] * length;
    }
  }
  return RHO_OK;
}

static rho_status unskew_particles(rho_context *context, const rho_skew *skew,
                                   rho_particles *particles) {
  double(*positions)[3];
  RHO_TRY(rho_require_memory(context, (double)particles->count * sizeof *positions,
                             "A skewed PeriodicCell"));
  RHO_NEW(context, positions, particles->count);
  for (int64_t i = 0; i < particles->count; i++) {
    const rho_array *x = particles->position;
    for (int axis = 0; axis < 3; axis++)
      positions[i][axis] =
          rho_dot(skew->unskewing[axis],
                  (double[3]){rho_array_at(x, i), rho_array_at(x + 1, i), rho_array_at(x + 2, i)});
  }
  for (int axis = 0; axis < 3; axis++)
    particles->position[axis] = (rho_array){&positions[0][axis], RHO_DOUBLE, 3};
  return RHO_OK;
}

/* A depth without layers is sampled as finely as the image. */
static void sample_depth(const rho_periodic_cell *cell, rho_grid *grid) {
  const int depth = rho_projected_axis(grid);
  double pixel = 0;
  for (int axis = 0; axis < 3; axis++)
    if (axis != depth && cell->repeats[axis] && grid->dimensions[axis] > 1)
      pixel = rho_max(sqrt(rho_dot(cell->edges[axis], cell->edges[axis])) /
                          (double)grid->dimensions[axis],
                      pixel);
  if (depth >= 0 && pixel > 0 && cell->repeats[depth] && grid->depth_sampling == RHO_DEPTH_AUTO)
    grid->dimensions[depth] = rho_max_index(
        rho_ceil_index(
            rho_min(sqrt(rho_dot(cell->edges[depth], cell->edges[depth])) / pixel / 2, 0x1p20)),
        grid->dimensions[depth]);
}

rho_status rho_plan_cell_route(rho_context *context, const rho_settings *settings,
                               const rho_estimator_type *type, const rho_skew *skew, rho_grid *grid,
                               rho_particles *particles, rho_periodicity *periodic,
                               rho_cell_route *route) {
  *route = (rho_cell_route){rho_settings_have_skewed_cell(settings), .cell = rho_cell_of(settings)};
  if (skew->is_skewed) {
    RHO_TRY(rho_check_particles(context, particles, &(int){0}));
    RHO_TRY(unskew_particles(context, skew, particles));
    route->cell = rho_cell_in_frame(&route->cell, skew->unskewing);
    route->is_euclidean = !type->spline_order && !type->counts_in_cells;
    route->has_images = route->is_euclidean || rho_is_skewed(&route->cell);
    for (int axis = 0; axis < 3; axis++) {
      periodic->box[2 * axis] = route->cell.origin[axis];
      periodic->box[2 * axis + 1] = route->cell.origin[axis] + route->cell.edges[axis][axis];
    }
  }
  if (route->is_euclidean)
    sample_depth(&route->cell, grid);
  if (route->has_images && type->is_voronoi_cell)
    RHO_TRY(rho_check_open_axes(context, &route->cell));
  if (route->has_images)
    *periodic = (rho_periodicity){0};
  return RHO_OK;
}

void rho_describe_cell_route(const rho_skew *skew, const rho_input *input, rho_cell_route *route,
                             rho_data_extent *extent) {
  route->cell = rho_cell_in_frame(&route->cell, input->frame);
  const int flat = rho_open_flat_edge(input, &route->cell);
  if (flat >= 0)
    extent->is_2d[flat] = true;
  rho_bounds corners = rho_no_bounds();
  for (int corner = 0; corner < 8; corner++) {
    double x[3];
    rho_cell_corner(&route->cell, corner, x);
    rho_bounds_include(&corners, x);
  }
  extent->keeps_depth = true;
  extent->has_no_layers = route->is_euclidean;
  for (int axis = 0; axis < 3; axis++) {
    for (int edge = 0; edge < 3; edge++)
      extent->is_endless[axis] |=
          route->cell.repeats[edge] &&
          fabs(route->cell.edges[edge][axis]) > 1e-12 * rho_cell_height(&route->cell, edge);
    if (!extent->is_endless[axis])
      continue;
    extent->bounds.low[axis] = extent->box_low[axis] = corners.low[axis];
    extent->bounds.high[axis] = corners.high[axis];
    if (skew->is_skewed && !extent->first) /* which leaves out the far face */
      extent->period[axis] = rho_bounds_side(&corners, axis);
  }
  if (!route->is_euclidean)
    return;
  double back[3][3], half[3][3];
  for (int i = 0; i < 9; i++)
    back[i / 3][i % 3] = input->frame[i % 3][i / 3];
  rho_multiply(input->frame, skew->skewing, route->frame);
  rho_multiply(input->frame, skew->unskewing, half);
  rho_multiply(half, back, route->unskewing);
  rho_multiply(route->frame, back, half);
  route->cell = rho_cell_in_frame(&route->cell, half);
}

rho_status rho_input_on_route(rho_context *context, const rho_cell_route *route,
                              const rho_input *input, rho_input *turned) {
  *turned = *input;
  if (!route->is_euclidean)
    return RHO_OK;
  memcpy(turned->frame, route->frame, sizeof turned->frame);
  return rho_input_survey(context, turned, &(bool){false});
}

/* How far the particles' windows reach: their cells, or their last neighbours. */
typedef struct reaching {
  rho_estimate estimate;
  const rho_padded_cell *padded;
  rho_redistribution redistribution;
  rho_finder *finders;
  double (*found)[8]; /* for each thread: the reach, and the margin that it needs */
  double reach;
} reaching;

static rho_status reach_of_particle(void *data, rho_visit *visit) {
  const reaching *job = data;
  const rho_estimate *estimate = &job->estimate;
  const rho_origin origin =
      rho_origin_of(&job->redistribution, estimate->cloud.own.points.id[visit->particle]);
  rho_finder *finder = &job->finders[visit->thread];
  if (origin.id >= job->padded->own_counts[origin.rank])
    return RHO_OK;
  double square = 0, needed;
  if (estimate->type->is_voronoi_cell) {
    rho_cell *cell = &finder->cell;
    RHO_TRY(RHO_SELECT(estimate->context, rho_cell_build)(&estimate->tessellation, visit, cell));
    for (int64_t i = 0; i < cell->uncut.count; i++)
      square = rho_max(rho_dot(cell->vertices.items[cell->uncut.items[i]].x,
                               cell->vertices.items[cell->uncut.items[i]].x),
                       square);
    square = rho_min(square, rho_square(rho_covering_radius(&job->padded->cell)));
    needed = rho_margin_for_cell(job->padded, visit->position, cell);
  } else {
    square = rho_find_last_neighbor(estimate, finder, visit, 1.3 * finder->last_limit);
    if (!visit->certain)
      RHO_TRY(rho_require_ball(visit, visit->position, square));
    needed = rho_overhang(&job->padded->cell, visit->position, sqrt(square));
  }
  double *found = job->found[visit->thread];
  if (!visit->deferred) {
    found[0] = rho_max(sqrt(square), found[0]);
    found[1] = rho_max(needed, found[1]);
  }
  return RHO_OK;
}

static rho_status prepare_cells(reaching *job) {
  rho_estimate *estimate = &job->estimate;
  rho_bounds walls = rho_outer_walls(estimate->lattice, estimate->input);
  rho_widen_walls(job->padded, &walls);
  RHO_TRY(rho_tessellation_open(&estimate->cloud, &walls, RHO_CLIP_TO_BOX, RHO_CLIPPING,
                                (rho_hull_margins){0}, &estimate->tessellation));
  estimate->needs = rho_cell_needs(&estimate->cloud);
  for (int thread = 0; thread < estimate->context->threads; thread++)
    RHO_TRY(rho_cell_open(&estimate->cloud, false, &job->finders[thread].cell));
  return RHO_OK;
}

static rho_status find_reach(void *data, rho_padded_cell *padded, double *needed) {
  reaching *job = data;
  rho_estimate *estimate = &job->estimate;
  rho_context *context = estimate->context;
  rho_input input = padded->input;
  const int64_t wanted = (int64_t)estimate->options->neighbors + 1;
  *needed = !estimate->type->is_voronoi_cell && input.total < wanted ? INFINITY : 0;
  if (*needed > 0)
    return RHO_OK;
  job->padded = padded;
  estimate->input = &input;
  RHO_NEW(context, job->finders, context->threads);
  RHO_NEW(context, job->found, context->threads);
  RHO_TRY(
      rho_redistribute_particles(context, NULL, NULL, NULL, true, &input, &job->redistribution));
  RHO_TRY(rho_cloud_open(context, &input, &job->redistribution.blocks, &estimate->cloud));
  RHO_TRY(estimate->type->is_voronoi_cell
              ? prepare_cells(job)
              : rho_prepare_neighbors(estimate, job->finders, wanted, false));
  RHO_TRY(rho_cloud_walk(&estimate->cloud, &estimate->needs, 0.05, reach_of_particle, job));
  rho_cloud_release(&estimate->cloud);
  job->reach = 0;
  for (int thread = 0; thread < context->threads; thread++) {
    job->reach = rho_max(job->found[thread][0], job->reach);
    *needed = rho_max(job->found[thread][1], *needed);
  }
  return rho_reduce(context, RHO_MAX, &job->reach, 1);
}

/* Gives how far a window reaches, and how far the particles lie that decide it. */
static rho_status find_adaptive_reach(const rho_estimate *estimate, const rho_periodic_cell *cell,
                                      const rho_input *input, double *reach, double *support) {
  reaching job = {*estimate};
  job.estimate.input = input;
  double missing = 1;
  if (estimate->type->uses_smoothing_length)
    RHO_TRY(rho_count_missing_lengths(&job.estimate, &missing));
  const double spacings =
      estimate->type->is_voronoi_cell ? 1 : cbrt(estimate->options->neighbors) / 2.5;
  if (missing > 0)
    RHO_TRY(rho_with_images(estimate->context, input, cell,
                            spacings * rho_first_margin(input, cell), find_reach, &job));
  *reach = missing > 0 ? estimate->type->reach(estimate, job.reach) : 0;
  *support = estimate->type->is_voronoi_cell ? 2 * *reach : *reach;
  rho_chunk chunk;
  for (int64_t next = 0; input->particles.smoothing_length.data &&
                         rho_next_chunk(estimate->context, input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++)
      *reach = rho_max(estimate->options->smoothing_length_factor *
                           rho_array_at(&input->particles.smoothing_length, chunk.id[i]),
                       *reach);
  return rho_reduce(estimate->context, RHO_MAX, reach, 1);
}

/* The grid's voxels, in the frame of the route. */
static rho_periodic_cell window_of(const rho_lattice *lattice, const rho_cell_route *route) {
  rho_periodic_cell window = {.repeats = {true, true, true}};
  for (int axis = 0; axis < 3; axis++) {
    window.origin[axis] = lattice->origin[axis] - lattice->spacing[axis] / 2;
    window.edges[axis][axis] = (double)lattice->size[axis] * lattice->spacing[axis];
  }
  rho_complete_cell(&window);
  if (!route->is_euclidean)
    return window;
  rho_periodic_cell inverse = {.repeats = {true, true, true}};
  for (int i = 0; i < 9; i++)
    inverse.edges[i / 3][i % 3] = route->unskewing[i % 3][i / 3];
  rho_complete_cell(&inverse);
  return rho_cell_in_frame(&window, inverse.duals);
}

rho_status rho_images_for_grid(const rho_estimate *estimate, const rho_cell_route *route,
                               bool is_fixed, const rho_input *input, rho_input *images) {
  const rho_lattice *lattice = estimate->lattice;
  const double *sigmas = estimate->sigmas, *sides = lattice->resolution;
  double reach = KDE_REACH * rho_max(sigmas[0], rho_max(sigmas[1], sigmas[2])), support = 0;
  rho_input turned;
  RHO_TRY(rho_input_on_route(estimate->context, route, input, &turned));
  if (!is_fixed)
    RHO_TRY(find_adaptive_reach(estimate, &route->cell, &turned, &reach, &support));
  reach += estimate->type->spline_order == 1
               ? 0.01 * sides[0]
               : SPLINE_REACH * (route->is_euclidean ? sides[0] + sides[1] + sides[2]
                                                     : sqrt(rho_dot(sides, sides)));
  const rho_periodic_cell window = window_of(lattice, route);
  return rho_images_around(estimate->context, &turned, &route->cell, &window, reach,
                           1.001 * (reach + support), images);
}

void rho_skew_field(const rho_skew *skew, rho_field *field) {
  if (!skew->is_skewed)
    return;
  const double origin[3] = {field->origin[0], field->origin[1], field->origin[2]};
  memcpy(field->direction, skew->skewing, sizeof field->direction);
  for (int axis = 0; axis < 3; axis++)
    field->origin[axis] = rho_dot(skew->skewing[axis], origin);
}
