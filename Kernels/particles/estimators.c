#include "particles/estimators.h"

static const double HULL_MARGIN = 0.001; /* of the finest resolution */

/* `wanted` counts the particle itself. */
static rho_status prepare_search(rho_estimate *estimate, rho_finder *finders, int64_t wanted,
                                 bool in_cells) {
  if (!rho_intake_is_periodic(estimate->intake))
    wanted = rho_min_index(wanted, estimate->intake->total);
  estimate->needs =
      (rho_needs){wanted, {.wanted = wanted, .in_cells = in_cells}, .one_answer_settles = true};
  RHO_TRY(rho_require_memory(estimate->context, 256.0 * (double)wanted * estimate->context->threads,
                             "Neighbors = %d", estimate->options->neighbors));
  for (int thread = 0; thread < estimate->context->threads; thread++) {
    finders[thread].search = estimate->needs.answer;
    RHO_TRY(rho_search_open(estimate->context, &finders[thread].search));
  }
  return RHO_OK;
}

static double find_last_neighbor(const rho_estimate *estimate, rho_finder *finder,
                                 const rho_visit *visit, double guess) {
  finder->search.near = &visit->ancestry;
  RHO_SELECT(estimate->context, rho_search_at_least)
  (&estimate->cloud.space, visit->position, guess, finder->search.wanted, &finder->search);
  return finder->last_limit =
             RHO_SELECT(estimate->context, rho_search_last_distance)(&finder->search);
}

static rho_status prepare_sph(rho_estimate *estimate, rho_finder *finders) {
  if (estimate->intake->particles.smoothing_length.data)
    return RHO_OK;
  return prepare_search(estimate, finders, (int64_t)estimate->options->neighbors + 1, false);
}

static rho_status find_sph(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                           rho_window *window) {
  const rho_array *given = &estimate->intake->particles.smoothing_length;
  double radius;
  if (given->data) {
    radius = rho_array_at(given, estimate->cloud.own.points.id[visit->particle]);
    visit->crowd = 1;
  } else {
    radius = sqrt(find_last_neighbor(estimate, finder, visit, 1.35 * finder->last_limit));
  }
  *window = rho_cic_window();
  if (radius < rho_lattice_largest_spacing(estimate->lattice))
    return RHO_OK;
  window->kind = RHO_BALL_WINDOW;
  window->kernel = estimate->options->kernel;
  for (int axis = 0; axis < 3; axis++) {
    window->reach.high[axis] = radius / estimate->lattice->spacing[axis];
    window->reach.low[axis] = -window->reach.high[axis];
  }
  return visit->certain ? RHO_OK : rho_rely_on(visit, visit->position, finder->last_limit);
}

static rho_status prepare_acic(rho_estimate *estimate, rho_finder *finders) {
  const rho_lattice *lattice = estimate->lattice;
  rho_space *space = &estimate->cloud.space;
  rho_bounds cell = {0};
  for (int axis = 0; axis < 3; axis++) {
    space->cell_origin[axis] = lattice->origin[axis];
    space->cell_size[axis] = cell.high[axis] = lattice->resolution[axis];
  }
  if (lattice->is_oblique) {
    space->cell_frame = lattice->frame;
    cell = rho_bounds_turned(&cell, lattice->frame, true);
  }
  for (int axis = 0; axis < 3; axis++)
    space->cell_extent[axis] = rho_bounds_side(&cell, axis);
  return prepare_search(estimate, finders, estimate->options->neighbors, true);
}

static rho_status find_acic(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                            rho_window *window) {
  const double cells =
      sqrt(find_last_neighbor(estimate, finder, visit, 1.2 * finder->last_limit + 0.5));
  *window = cells == 0 ? rho_cic_window() : rho_box_window(cells + 1, estimate->options->weighting);
  if (cells > 0) {
    window->reach.high[2] *= estimate->lattice->resolution[2] / estimate->lattice->spacing[2];
    window->reach.low[2] = -window->reach.high[2];
  }
  return visit->certain || cells == 0
             ? RHO_OK
             : rho_rely_on(visit, visit->position, rho_square(cells - 0.5));
}

/* The box around the particles and the domain, in the particles' frame. */
static rho_bounds outer_walls(const rho_lattice *lattice, const rho_intake *intake) {
  rho_bounds box;
  for (int axis = 0; axis < 3; axis++) {
    /* An oblique domain has no end, and the grid is what there is to hold. */
    const int64_t low = lattice->is_oblique ? 0 : lattice->domain.low[axis],
                  high = lattice->is_oblique ? lattice->size[axis] : lattice->domain.high[axis];
    box.low[axis] = lattice->origin[axis] + ((double)low - 0.5) * lattice->spacing[axis];
    box.high[axis] = lattice->origin[axis] + ((double)high - 0.5) * lattice->spacing[axis];
  }
  if (lattice->is_oblique)
    box = rho_bounds_turned(&box, lattice->frame, true);
  rho_bounds_join(&box, &intake->bounds);
  return box;
}

/* The hull of flat particles holds grid points only if a plane of the lattice runs through them. */
static void warn_if_hull_misses(const rho_estimate *estimate) {
  const rho_lattice *lattice = estimate->lattice;
  const rho_hull *hull = estimate->tessellation.hull;
  if (!hull || hull->dimension != 2 || lattice->is_layered[2])
    return;
  for (int axis = 0; axis < 3; axis++) {
    const double at = rho_lattice_position(lattice, axis, estimate->intake->bounds.low[axis]);
    if (rho_intake_is_flat(estimate->intake, axis) && fabs(at - round(at)) < HULL_MARGIN)
      return;
  }
  rho_warn(estimate->context,
           "The particles lie in a plane that is none of the grid's, so their cells hold hardly "
           "any grid point and TESS becomes CIC. Project along its normal with UseInputBounds, or "
           "set OuterCells to Clip To Box.");
}

static rho_status prepare_tess(rho_estimate *estimate, rho_finder *finders) {
  const rho_lattice *lattice = estimate->lattice;
  const rho_density_options *options = estimate->options;
  const double *finest = lattice->resolution,
               margin = HULL_MARGIN * rho_min(finest[0], rho_min(finest[1], finest[2]));
  const rho_hull_margins margins = {margin, margin, rho_min(estimate->intake->rounding, margin)};
  const rho_bounds box = outer_walls(lattice, estimate->intake);
  RHO_TRY(rho_tessellation_open(&estimate->cloud, &box, options->outer_cells, options->tessellator,
                                margins, &estimate->tessellation));
  warn_if_hull_misses(estimate);
  bool is_one_lattice = true;
  for (int axis = 0; axis < 3; axis++) {
    /* The hull is tested at the lattice point itself, not where its owner is decided. */
    estimate->tessellation.hull_shift[axis] = lattice->tie_shift[axis] * lattice->spacing[axis];
    is_one_lattice &= lattice->period[axis] == 0 || lattice->repeat[axis] > 0;
  }
  if (is_one_lattice && options->outer_cells != RHO_DISCARD)
    estimate->tessellation.lattice = lattice;
  estimate->needs = rho_cell_needs();
  for (int thread = 0; thread < estimate->context->threads; thread++)
    RHO_TRY(rho_cell_open(estimate->context, &finders[thread].cell));
  return RHO_OK;
}

/* Turns the cell's planes and bounds into an oblique lattice's frame. The walls that it was cut
 * from no longer follow from its bounds there, so they join its planes. */
static rho_status turn_cell(const rho_estimate *estimate, rho_cell *cell) {
  const rho_lattice *lattice = estimate->lattice;
  for (int axis = 0; axis < 3; axis++) {
    RHO_PUSH(estimate->context, cell->planes,
             (rho_plane){{axis == 0, axis == 1, axis == 2}, cell->bounds.high[axis]});
    RHO_PUSH(estimate->context, cell->planes,
             (rho_plane){{-(axis == 0), -(axis == 1), -(axis == 2)}, -cell->bounds.low[axis]});
  }
  RHO_RESERVE(estimate->context, cell->faces, RHO_WALLS + cell->planes.count);
  for (int64_t i = 0; i < cell->planes.count; i++) {
    const rho_plane given = cell->planes.items[i];
    for (int axis = 0; axis < 3; axis++)
      cell->planes.items[i].normal[axis] = rho_dot(lattice->frame[axis], given.normal);
  }
  cell->bounds = rho_no_bounds();
  for (int64_t i = 0; i < cell->uncut.count; i++) {
    const double *x = cell->corners.items[cell->uncut.items[i]].x;
    rho_bounds_include(&cell->bounds,
                       (double[3]){rho_dot(lattice->frame[0], x), rho_dot(lattice->frame[1], x),
                                   rho_dot(lattice->frame[2], x)});
  }
  return RHO_OK;
}

static rho_status find_tess(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                            rho_window *window) {
  const rho_lattice *lattice = estimate->lattice;
  const rho_cell *cell = &finder->cell;
  RHO_TRY(
      RHO_SELECT(estimate->context, rho_cell_build)(&estimate->tessellation, visit, &finder->cell));
  *window =
      cell->state == RHO_CELL_DISCARDED ? (rho_window){.kind = RHO_NO_WINDOW} : rho_cic_window();
  if (cell->state != RHO_CELL_WHOLE)
    return RHO_OK;
  if (lattice->is_oblique)
    RHO_TRY(turn_cell(estimate, &finder->cell));
  RHO_RESERVE(estimate->context, finder->roofs, cell->planes.count + 1);
  *window = (rho_window){RHO_CELL_WINDOW, .roofs = finder->roofs.items,
                         .all_roofs = (int)cell->planes.count};
  double shift[3];
  for (int axis = 0; axis < 3; axis++) {
    shift[axis] = lattice->tie_shift[axis] * lattice->spacing[axis];
    window->reach.low[axis] = (cell->bounds.low[axis] - shift[axis]) / lattice->spacing[axis];
    window->reach.high[axis] = (cell->bounds.high[axis] - shift[axis]) / lattice->spacing[axis];
  }
  for (int i = 0, last = window->all_roofs - 1; i < window->all_roofs; i++) {
    rho_plane plane = cell->planes.items[i];
    rho_roof roof;
    plane.offset -= rho_dot(plane.normal, shift);
    const bool is_above = rho_roof_of(&plane, lattice->spacing, &roof);
    finder->roofs.items[window->upper_roofs] = finder->roofs.items[last] = roof;
    window->upper_roofs += is_above;
    last -= !is_above;
  }
  return RHO_OK;
}

const rho_estimator_type rho_sph_estimator = {prepare_sph, find_sph, 5000, 1.9};
const rho_estimator_type rho_acic_estimator = {prepare_acic, find_acic, 10000, 2.5,
                                               .counts_in_cells = true};
const rho_estimator_type rho_tess_estimator = {prepare_tess, find_tess, 12000, 0.15};
