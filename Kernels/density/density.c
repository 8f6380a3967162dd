#include "density/density.h"

#include "base/tasks.h"
#include "density/adaptive.h"
#include "density/deposit/skewed.h"
#include "density/gaussian/bandwidth.h"
#include "density/gaussian/kde.h"
#include "density/gaussian/kde_axis.h"
#include "density/grid_warnings.h"
#include "density/splines/splines.h"
#include "density/streamed.h"
#include "grid/grid.h"
#include "grid/placement.h"
#include "points/flatness.h"
#include "points/species.h"
#include "points/stamp.h"
#include "points/streaming/survey.h"
#include "settings/unused.h"

#include <string.h>

enum { CIC_ORDER = 2, SORTING_BYTES = 16 /* for each particle of a fixed window */ };

typedef struct summing {
  rho_estimate estimate; /* what all species have in common */
  const rho_averages *averages;
  const rho_cell_route *cell;
  double left_out;
} summing;

static bool is_adaptive(const rho_estimator_type *type) {
  return !type->spline_order && !type->uses_bandwidth;
}

typedef struct fixed_window {
  const rho_estimate *estimate;
  int spline_order; /* or 0 for the Gaussian */
  bool is_streamed;
} fixed_window;

static rho_status deposit_part(void *data, rho_part *part) {
  const fixed_window *job = data;
  const rho_estimate *estimate = job->estimate;
  RHO_TRY(job->spline_order > 0 ? rho_deposit_splines(estimate, job->spline_order, &part->input)
                                : rho_deposit_gaussians(estimate->sigmas, estimate->lattice,
                                                        &part->input, estimate->accumulator));
  return job->is_streamed ? rho_accumulator_flush(estimate->accumulator) : RHO_OK;
}

/* A part may touch the whole grid, so it pays to have as many particles as that has values. */
static rho_status deposit_parts(const rho_estimate *estimate, int spline_order,
                                const rho_input *input) {
  double values = rho_accumulator_values(estimate->accumulator);
  RHO_TRY(rho_reduce(estimate->context, RHO_MAX, &values, 1));
  fixed_window job = {estimate, spline_order, input->streaming != NULL};
  return rho_for_each_part(estimate->context, input,
                           &(rho_pass){deposit_part, &job, 1, true, SORTING_BYTES, values});
}

/* `spline_order` is 0 for KDE's Gaussian, and negative for the estimator's own adaptive window. */
static rho_status deposit_images(const summing *job, int spline_order, const rho_input *input) {
  rho_estimate estimate = job->estimate;
  rho_lattice lattice = *estimate.lattice;
  rho_density_options options = *estimate.options;
  rho_input images;
  RHO_TRY(rho_images_for_grid(&estimate, job->cell, spline_order >= 0, input, &images));
  if (images.total == 0)
    return RHO_OK;
  if (job->cell->is_euclidean && spline_order > 0) {
    memcpy(images.frame, job->cell->unskewing, sizeof images.frame);
    RHO_TRY(rho_input_survey(estimate.context, &images, &(bool){false}));
  }
  lattice.data_bounds = images.bounds;
  options.outer_cells =
      options.outer_cells == RHO_CLIP_TO_HULL ? RHO_CLIP_TO_BOX : options.outer_cells;
  estimate.lattice = &lattice;
  estimate.options = &options;
  estimate.input = &images;
  estimate.has_images = true;
  estimate.unskewing = job->cell->is_euclidean ? job->cell->unskewing : NULL;
  if (spline_order == 0 && estimate.unskewing)
    return rho_deposit_skewed_gaussians(estimate.unskewing, estimate.sigmas, &lattice, &images,
                                        estimate.accumulator);
  return spline_order < 0 ? rho_deposit_adaptive(&estimate, &images)
                          : deposit_parts(&estimate, spline_order, &images);
}

static rho_status deposit_alike(const summing *job, int spline_order, const rho_input *input) {
  return job->cell->has_images ? deposit_images(job, spline_order, input)
                               : deposit_parts(&job->estimate, spline_order, input);
}

static rho_status count_left_out(void *data, rho_species *species) {
  summing *job = data;
  return rho_count_left_out(job->estimate.context, job->averages, &species->input, &job->left_out);
}

static rho_status deposit_species(void *data, rho_species *species) {
  summing *job = data;
  rho_context *context = job->estimate.context;
  if (species->is_point_masses) {
    rho_note_way(&job->estimate, RHO_WAY_POINT_MASSES);
    RHO_TRY(deposit_alike(job, CIC_ORDER, &species->input));
    return count_left_out(job, species);
  }
  if (job->estimate.type->is_voronoi_cell)
    RHO_TRY(rho_warn_of_empty_box(context, &species->input));
  char *mark;
  rho_input input = species->input;
  RHO_NEW(context, mark, 1);
  RHO_TRY(job->cell->has_images ? deposit_images(job, -1, &input)
          : input.streaming     ? rho_deposit_streamed(&job->estimate, &input)
                                : rho_deposit_adaptive(&job->estimate, &input));
  /* Otherwise the accumulator has newer blocks. */
  if (context->ranks == 1 || species->input.streaming)
    rho_release_newer(context, mark);
  return count_left_out(job, species);
}

/* A window that is the same for all particles needs no species. */
static rho_status deposit_fixed(const summing *job, const rho_input *input) {
  const rho_estimate *estimate = &job->estimate;
  if (rho_chooses_way(estimate, RHO_WAY_BLUR)) {
    rho_note_way(estimate, RHO_WAY_BLUR);
    rho_stay_on_processor(estimate->context, estimate->type->name);
    return deposit_alike(job, 0, input);
  }
  const bool is_asked_for = rho_chooses_way(estimate, RHO_WAY_SPLINES);
  const int axis = is_asked_for ? -1 : rho_unresolved_axis(estimate->lattice, estimate->sigmas);
  if (axis >= 0)
    rho_warn(estimate->context,
             "A Bandwidth of %g is under half the spacing of %g, so CIC is used instead. "
             "Raise Bandwidth or Dimensions.",
             estimate->sigmas[axis], estimate->lattice->spacing[axis]);
  rho_note_way(estimate, RHO_WAY_SPLINES);
  return deposit_alike(job, is_asked_for ? estimate->type->spline_order : CIC_ORDER, input);
}

static rho_status deposit(summing *job, rho_particle_set *set, const rho_settings *settings,
                          const rho_input *input) {
  rho_context *context = job->estimate.context;
  if (input->streaming)
    rho_note_way(&job->estimate, RHO_WAY_STREAM);
  if (is_adaptive(job->estimate.type)) {
    rho_warn_of_uneven_spacing(context, job->estimate.lattice);
    RHO_TRY(rho_for_each_species(context, set, settings, input, deposit_species, job));
  } else {
    const char *since = "this Estimator gives all particles one window";
    rho_warn_unless_default(context, settings, RHO_SETTING_SPECIES, since);
    rho_warn_unless_default(context, settings, RHO_SETTING_SPECIES_ARRAY, since);
    RHO_TRY(deposit_fixed(job, input));
    bool may;
    RHO_TRY(rho_may_leave_out(context, job->averages, input, &may));
    if (may)
      RHO_TRY(rho_for_each_species(context, set, settings, input, count_left_out, job));
  }
  if (job->left_out > 0)
    rho_warn(
        context,
        "%.0f values of AveragedArrays are NaN or missing%s, so those particles are left out of "
        "that array's mean.",
        job->left_out, job->averages->is_weighted ? ", or have no weight or no mass" : "");
  return RHO_OK;
}

/* The Gaussian must stay a product over the lattice's axes. */
static rho_status find_sigmas(rho_context *context, const rho_settings *settings,
                              const rho_cell_route *cell, const rho_input *input,
                              rho_grid_sums *result) {
  double scales[3];
  for (int given = 0; given < 3; given++) {
    scales[given] = rho_settings_number(settings, RHO_SETTING_BANDWIDTH_SCALE, given);
    if (!(scales[given] > 1e-45 && scales[given] < 1e45))
      return RHO_REFUSE(context, "BandwidthScale has %g; each must be positive and finite.",
                        scales[given]);
  }
  const double bandwidth = rho_settings_number(settings, RHO_SETTING_BANDWIDTH, 0);
  if (bandwidth == 0 && scales[0] == scales[1] && scales[1] == scales[2])
    rho_warn_unless_default(context, settings, RHO_SETTING_BANDWIDTH_SCALE,
                            "Scott's rule reads only its ratios");
  rho_input turned;
  RHO_TRY(rho_input_on_route(context, cell, input, &turned));
  if (result->totals.bandwidth == 0) /* A first time step has set it. */
    RHO_TRY(rho_find_bandwidth_in_cell(context, &turned,
                                       cell->has_images ? &cell->cell : &(rho_periodic_cell){0},
                                       bandwidth, scales, &result->totals.bandwidth));
  for (int axis = 0; axis < 3; axis++) {
    double scale = 0;
    for (int given = 0; given < 3; given++) {
      if (fabs(result->lattice.frame[axis][given]) < 1e-12)
        continue;
      if (scale != 0 && scale != scales[given])
        return RHO_REFUSE(context, "BandwidthScale differs between axes that this view mixes. "
                                   "Project along an axis, or scale the particles instead.");
      scale = scales[given];
    }
    result->sigmas[axis] = scale * result->totals.bandwidth;
  }
  return RHO_OK;
}

static rho_status place_grid(rho_context *context, const rho_grid *grid,
                             const rho_estimator_type *type, const rho_settings *settings,
                             const rho_input *input, const rho_lattice *first, rho_cell_route *cell,
                             rho_grid_sums *result) {
  rho_data_extent extent = {input->bounds, .rounding = input->rounding, .first = first,
                            .keeps_depth = result->skew.is_skewed};
  memcpy(extent.box_low, input->box_low, sizeof extent.box_low);
  memcpy(extent.period, input->period, sizeof extent.period);
  if (cell->has_images)
    rho_describe_cell_route(&result->skew, input, cell, &extent);
  if (type->uses_bandwidth) {
    RHO_TRY(find_sigmas(context, settings, cell, input, result));
    if (!rho_is_default(settings, RHO_SETTING_BANDWIDTH_SCALE))
      memcpy(extent.units, result->sigmas, sizeof extent.units);
    const rho_bounds padded = rho_pad_for_kde(&result->lattice, input, result->sigmas);
    for (int axis = 0; axis < 3 && grid->use_input_bounds; axis++)
      if (!extent.is_endless[axis]) {
        extent.bounds.low[axis] = padded.low[axis];
        extent.bounds.high[axis] = padded.high[axis];
      }
  }
  result->lattice.has_open_edges =
      !type->uses_bandwidth && rho_whole_setting(settings, RHO_SETTING_EDGES) == RHO_OPEN_EDGES;
  result->lattice.has_cell_edges =
      rho_whole_setting(settings, RHO_SETTING_BOUNDS_ARE) == RHO_CELL_EDGES;
  for (int axis = 0; axis < 3 && result->flat_axis >= 0; axis++)
    extent.is_2d[axis] = fabs(result->lattice.frame[axis][result->flat_axis]) == 1;
  RHO_TRY(rho_lattice_place(context, grid, &extent, &result->lattice, &result->totals.field));
  for (int axis = 0; axis < 3 && cell->has_images; axis++) {
    result->lattice.period[axis] = 0;
    result->lattice.repeat[axis] = 0;
  }
  if (cell->has_images && grid->use_input_bounds && !result->skew.is_skewed && !first)
    rho_warn(context, "A custom view that covers a skewed cell also holds parts of its copies. For "
                      "one cell, project along an edge with X, Y or Z.");
  rho_warn_of_both_faces(context, grid, &result->lattice);
  const bool *periodic = result->periodic.axes;
  if (periodic[0] && periodic[1] && periodic[2] && result->flat_axis < 0 && !type->uses_bandwidth)
    rho_warn_unless_default(context, settings, RHO_SETTING_EDGES, "a periodic box has none");
  return RHO_OK;
}

static rho_status follow(rho_context *context, const rho_grid_sums *earlier,
                         const rho_settings *settings, const rho_input *input,
                         rho_grid_sums *result) {
  const rho_density_options options = rho_options_of(settings);
  const rho_particles *particles = &input->particles;
  const rho_averages *averages = &earlier->averages;
  bool is_alike = particles->averaged_count == averages->arrays + averages->is_weighted &&
                  rho_weighs_averages(settings, particles) == averages->is_weighted &&
                  (averages->arrays == 0 || options.with_dispersions == (bool)averages->centres) &&
                  (options.estimator != RHO_KDE || earlier->totals.bandwidth > 0);
  for (int i = 0; is_alike && i < averages->arrays; i++)
    is_alike = particles->averaged_components[i] == averages->sizes[i];
  for (int i = 0; i < 6 && !result->is_step; i++)
    is_alike &=
        result->periodic.axes[i / 2] == earlier->periodic.axes[i / 2] &&
        (!result->periodic.axes[i / 2] || result->periodic.box[i] == earlier->periodic.box[i]);
  if (!is_alike)
    return RHO_REFUSE(context, "The particles differ from the deposit's first in their periodic "
                               "box, their averaged arrays or their estimator.");
  result->totals.bandwidth = earlier->totals.bandwidth;
  if (result->is_step)
    return RHO_OK;
  if (rho_settings_have_skewed_cell(settings))
    return RHO_REFUSE(context, "Particles in a skewed PeriodicCell must be deposited all at once.");
  if (input->total > 0 && !rho_lattice_domain_holds(&earlier->lattice, &input->bounds))
    return RHO_REFUSE(context, "The particles reach beyond the grid and beyond the deposit's first "
                               "particles. Give Bounds that hold them all, with Edges Keep Mass.");
  result->lattice = earlier->lattice;
  result->totals.field = earlier->totals.field;
  memcpy(result->sigmas, earlier->sigmas, sizeof result->sigmas);
  return RHO_OK;
}

static rho_status open_accumulator(rho_context *context, const rho_grid_sums *result,
                                   rho_accumulator *accumulator) {
  const rho_lattice *lattice = &result->lattice;
  const rho_box own = rho_lattice_own_box(lattice, &result->totals.field);
  const int64_t size[3] = {lattice->size[0], lattice->size[1],
                           lattice->collapsed[2] ? 1 : lattice->size[2]};
  return rho_accumulator_open(context, size, lattice->collapsed, &own, result->channels,
                              accumulator);
}

static rho_status open_input(rho_context *context, const rho_stream *stream, rho_surveys *surveys,
                             const rho_particles *particles, const rho_grid *grid,
                             rho_periodicity *periodic, rho_grid_sums *result, rho_input *input) {
  rho_lattice *lattice = &result->lattice;
  if (result->flat_axis >= 0)
    periodic->axes[result->flat_axis] = false;
  rho_lattice_orient(grid, periodic->axes, lattice);
  const double(*frame)[3] = lattice->is_oblique ? RHO_IDENTITY : (const double(*)[3])lattice->frame;
  return surveys ? rho_input_reopen(context, particles, periodic, frame, surveys, input)
                 : rho_input_open_any(context, stream, particles, periodic, frame, input);
}

/* Until a pass has gone through a stream, its periodic box stands for its bounds. */
static rho_status complete_survey(rho_context *context, const rho_grid_sums *earlier,
                                  rho_input *input, rho_lattice *lattice) {
  RHO_TRY(rho_complete_survey(context, input));
  if (input->streaming && !earlier && !lattice->is_oblique)
    lattice->data_bounds = input->bounds;
  return RHO_OK;
}

rho_status rho_sum_on_grid(rho_context *context, rho_particle_set *set,
                           const rho_settings *settings, const rho_grid *asked,
                           const rho_grid_sums *earlier, rho_grid_sums *result) {
  rho_grid chosen = *asked, *grid = &chosen;
  rho_particles particles;
  RHO_TRY(rho_particle_set_open(context, set, settings, &particles));
  rho_density_options options = rho_options_of(settings);
  const rho_estimator_type *type;
  RHO_TRY(rho_check_estimator(context, &options, &type));
  if (!type->uses_smoothing_length)
    particles.smoothing_length = (rho_array){0};
  int arrays = 1; /* An averaged one is held twice while its components are interleaved. */
  for (int i = 0; i < particles.averaged_count; i++)
    arrays += (options.with_dispersions ? 4 : 2) * particles.averaged_components[i];
  rho_lattice *lattice = &result->lattice;
  rho_input input;
  RHO_TRY(rho_field_describe(context, grid, arrays, &result->totals.field));
  const bool is_placed_anew = !earlier || result->is_step;
  if (earlier)
    result->skew = earlier->skew;
  else
    RHO_TRY(rho_choose_skew(context, settings, grid, &result->skew));
  if (set->stream && (result->skew.is_skewed || rho_settings_have_skewed_cell(settings)))
    return RHO_REFUSE(context, "A skewed PeriodicCell needs all particles in memory. Set the "
                               "reader's PreviewLimit to 0, and give no MemoryLimit.");
  rho_cell_route cell;
  result->periodic = options.periodic;
  RHO_TRY(rho_plan_cell_route(context, settings, type, &result->skew, grid, &particles,
                              &options.periodic, &cell));
  result->flat_axis = is_placed_anew ? -1 : earlier->flat_axis;
  rho_surveys *surveys = NULL;
  if (is_adaptive(type) && !cell.has_images && !result->skew.is_skewed)
    RHO_TRY(rho_stamp_particles(context, set, &particles, &surveys));
  RHO_TRY(open_input(context, set->stream, surveys, &particles, grid, &options.periodic, result,
                     &input));
  if (is_placed_anew && is_adaptive(type) &&
      (result->flat_axis = rho_flat_periodic_axis(&input)) >= 0)
    RHO_TRY(open_input(context, set->stream, surveys, &particles, grid, &options.periodic, result,
                       &input));
  if (type->uses_bandwidth && rho_settings_number(settings, RHO_SETTING_BANDWIDTH, 0) == 0)
    RHO_TRY(rho_complete_survey(context, &input));
  result->totals.skipped_particles = input.skipped;
  if (input.total == 0 && grid->use_input_bounds && !earlier)
    return RHO_OK;
  if (earlier)
    RHO_TRY(follow(context, earlier, settings, &input, result));
  if (is_placed_anew)
    RHO_TRY(place_grid(context, grid, type, settings, &input, earlier ? &earlier->first : NULL,
                       &cell, result));
  result->first = earlier ? earlier->first : *lattice;
  for (int axis = 0; axis < 3 && type->uses_bandwidth; axis++)
    if (!lattice->collapsed[axis] && rho_is_wide_kde_axis(lattice, axis, result->sigmas[axis]))
      RHO_TRY(complete_survey(context, earlier, &input, lattice));
  set->dimensions = 3 - lattice->collapsed[0] - lattice->collapsed[1] - lattice->collapsed[2];
  RHO_TRY(rho_prepare_averages(context, &input, settings, result->totals.field.direction,
                               earlier ? &earlier->averages : NULL, &result->averages));
  result->channels = input.channels;
  rho_accumulator accumulator;
  RHO_TRY(open_accumulator(context, result, &accumulator));
  summing job = {{context, &options, &input, lattice, type, &accumulator, &result->route},
                 &result->averages,
                 &cell};
  memcpy(job.estimate.sigmas, result->sigmas, sizeof result->sigmas);
  if (input.total > 0)
    RHO_TRY(deposit(&job, set, settings, &input));
  RHO_TRY(complete_survey(context, earlier, &input, lattice));
  result->totals.input_mass = input.mass;
  result->totals.skipped_particles = input.skipped;
  rho_stage(context, 1);
  RHO_TRY(rho_accumulator_close(&accumulator, &result->totals.grid_mass));
  result->sums = accumulator.sums;
  rho_skew_field(&result->skew, &result->totals.field);
  if (earlier)
    result->totals.field = earlier->totals.field;
  return rho_join_routes(context, &result->route);
}
