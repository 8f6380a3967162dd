/* Tessellation, after Peterka and others, "Self-Adaptive Density Estimation of Particle Data": the
 * same weight on every lattice point of the Voronoi cell. */
#include "density/estimators/estimator.h"
#include "density/estimators/windows.h"

static const double HULL_MARGIN = 0.001; /* of the finest resolution */
/* In the same unit. The box of a wider ball costs more than the cell's own and building it. */
static const double WIDEST_KEPT_IN_IMAGE = 24, WIDEST_KEPT_IN_VOLUME = 10;

static double finest_resolution(const rho_lattice *lattice) {
  return rho_min(lattice->resolution[0], rho_min(lattice->resolution[1], lattice->resolution[2]));
}

/* The hull of flat particles holds grid points only if a plane of the lattice runs through them. */
static void warn_if_hull_misses(const rho_estimate *estimate) {
  const rho_lattice *lattice = estimate->lattice;
  const rho_hull *hull = estimate->tessellation.hull;
  if (!hull || hull->dimension != 2 || lattice->is_layered[2])
    return;
  for (int axis = 0; axis < 3; axis++) {
    const double at = rho_lattice_position(lattice, axis, estimate->input->bounds.low[axis]);
    if (rho_input_is_flat(estimate->input, axis) && fabs(at - round(at)) < HULL_MARGIN)
      return;
  }
  rho_warn(estimate->context,
           "The particles lie in a plane that is none of the grid's, so their cells hold hardly "
           "any grid point and TESS becomes CIC. Project along its normal with UseInputBounds, or "
           "set OuterCells to Clip To Box.");
}

static bool misses_lattice(const void *data, const double position[3], const rho_bounds *bounds) {
  const rho_lattice *lattice = data;
  bool misses = false;
  for (int axis = 0; axis < 3; axis++) {
    const double at =
        rho_lattice_position(lattice, axis, position[axis]) - lattice->tie_shift[axis];
    const double first_point = ceil(at + bounds->low[axis] / lattice->spacing[axis]);
    misses |= first_point > at + bounds->high[axis] / lattice->spacing[axis];
  }
  return misses;
}

static rho_status prepare_tess(rho_estimate *estimate, rho_finder *finders) {
  const rho_lattice *lattice = estimate->lattice;
  const rho_density_options *options = estimate->options;
  const double margin = HULL_MARGIN * finest_resolution(lattice);
  const rho_hull_margins margins = {margin, margin, rho_min(estimate->input->rounding, margin)};
  const rho_bounds box = rho_outer_walls(lattice, estimate->input);
  RHO_TRY(rho_tessellation_open(&estimate->cloud, &box, options->outer_cells, options->tessellator,
                                margins, &estimate->tessellation));
  warn_if_hull_misses(estimate);
  for (int axis = 0; axis < 3 && estimate->has_images; axis++)
    if (lattice->filled.low[axis] == rho_floor_index(-INFINITY)) { /* as on a periodic axis */
      estimate->tessellation.kept.low[axis] = estimate->tessellation.walls.low[axis] = -INFINITY;
      estimate->tessellation.kept.high[axis] = estimate->tessellation.walls.high[axis] = INFINITY;
    }
  bool is_one_lattice = true;
  for (int axis = 0; axis < 3; axis++) {
    /* The hull is tested at the lattice point itself, not where its owner is decided. */
    estimate->tessellation.hull_shift[axis] = lattice->tie_shift[axis] * lattice->spacing[axis];
    is_one_lattice &= lattice->period[axis] == 0 || lattice->repeat[axis] > 0;
  }
  if (is_one_lattice && !estimate->unskewing && options->outer_cells != RHO_DISCARD) {
    estimate->tessellation.is_negligible = misses_lattice;
    estimate->tessellation.negligible_data = lattice;
    /* A cell is about as wide as the radius of its candidates, or less. */
    estimate->tessellation.negligible_scale = 2 * rho_lattice_largest_spacing(lattice);
  }
  estimate->needs = rho_cell_needs(&estimate->cloud);
  for (int thread = 0; thread < estimate->context->threads; thread++)
    RHO_TRY(rho_cell_open(&estimate->cloud,
                          rho_may_keep_cells(estimate->input, options->tessellator),
                          &finders[thread].cell));
  return RHO_OK;
}

static rho_status turn_cell(const rho_estimate *estimate, rho_cell *cell) {
  RHO_RESERVE(estimate->context, cell->planes, cell->planes.count + RHO_WALLS);
  cell->planes.count =
      rho_turn_planes(estimate->lattice, &cell->bounds, cell->planes.items, cell->planes.count);
  RHO_RESERVE(estimate->context, cell->faces, RHO_WALLS + cell->planes.count);
  cell->bounds = rho_no_bounds();
  for (int64_t i = 0; i < cell->uncut.count; i++)
    rho_include_turned(estimate->lattice, cell->vertices.items[cell->uncut.items[i]].x,
                       &cell->bounds);
  return RHO_OK;
}

/* Leaves the cell with planes and bounds along the working axes, if an earlier view has kept it. */
static rho_status recall_cell(const rho_estimate *estimate, const rho_visit *visit, rho_cell *cell,
                              bool *is_recalled) {
  const rho_lattice *lattice = estimate->lattice;
  const rho_tessellation *tessellation = &estimate->tessellation;
  double centre[3];
  const rho_kept_cell *kept =
      rho_recall_cell(estimate->kept_cells, visit, &cell->hull_memo, centre);
  if (!kept ||
      kept->radius > finest_resolution(lattice) *
                         (lattice->collapsed[2] ? WIDEST_KEPT_IN_IMAGE : WIDEST_KEPT_IN_VOLUME))
    return RHO_OK;
  rho_bounds spot = rho_no_bounds();
  rho_include_turned(lattice, centre, &spot);
  cell->bounds = rho_bounds_around(spot.low, kept->radius);
  const bool is_negligible = 4 * kept->radius < tessellation->negligible_scale &&
                             misses_lattice(lattice, visit->position, &cell->bounds);
  cell->state = is_negligible ? RHO_CELL_TOO_SMALL : RHO_CELL_WHOLE;
  *is_recalled = is_negligible || kept->count > 0;
  if (is_negligible || kept->count == 0)
    return RHO_OK;
  RHO_TRY(rho_recall_planes(estimate->kept_cells, visit, kept, cell));
  if (lattice->is_oblique)
    rho_turn_normals(lattice, cell->planes.items, cell->planes.count);
  return RHO_OK;
}

static rho_status build_cell(const rho_estimate *estimate, rho_visit *visit, rho_cell *cell) {
  RHO_TRY(RHO_SELECT(estimate->context, rho_cell_build)(&estimate->tessellation, visit, cell));
  if (estimate->kept_cells)
    RHO_TRY(rho_keep_cell(estimate->kept_cells, visit, cell));
  return cell->state == RHO_CELL_WHOLE && estimate->lattice->is_oblique ? turn_cell(estimate, cell)
                                                                        : RHO_OK;
}

static rho_status find_tess(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                            rho_window *window) {
  const rho_lattice *lattice = estimate->lattice;
  rho_cell *cell = &finder->cell;
  bool is_recalled = false;
  if (estimate->kept_cells)
    RHO_TRY(recall_cell(estimate, visit, cell, &is_recalled));
  if (!is_recalled)
    RHO_TRY(build_cell(estimate, visit, cell));
  *window =
      cell->state == RHO_CELL_DISCARDED ? (rho_window){.kind = RHO_NO_WINDOW} : rho_cic_window();
  if (cell->state != RHO_CELL_WHOLE)
    return RHO_OK;
  RHO_RESERVE(estimate->context, finder->depth_bounds, cell->planes.count + 1);
  *window = rho_cell_window(lattice, &cell->bounds, cell->planes.items, cell->planes.count,
                            finder->depth_bounds.items);
  return RHO_OK;
}

static const char *lacking_for_tess(const rho_estimate *estimate) {
  return estimate->options->tessellator == RHO_QHULL ? "The Qhull Tessellator" : NULL;
}

/* A cell's box is about five times its volume, which is 0.15 of the room of 32 particles. */
const rho_estimator_type rho_tess_estimator = {.name = "TESS",
                                               .prepare = prepare_tess,
                                               .find = find_tess,
                                               .finding_cost = 12000,
                                               .rooms_per_neighbor = 0.15,
                                               .reach = rho_plain_reach,
                                               .is_voronoi_cell = true,
                                               .device_job = RHO_JOB_CELLS,
                                               .lacking_on_device = lacking_for_tess};
