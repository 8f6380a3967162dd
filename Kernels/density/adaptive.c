#include "density/adaptive.h"

#include "base/tasks.h"
#include "density/deposit/copies.h"
#include "density/deposit/spread.h"
#include "density/estimators/tess_by_nearest.h"
#include "density/kept_radii.h"
#include "density/on_device.h"
#include "density/pyramid/deposit_balls.h"
#include "density/route.h"
#include "density/zoom/culling.h"
#include "points/redistribution.h"

typedef struct deposit {
  const rho_estimator_type *type;
  rho_estimate estimate;
  rho_culling culling;
  rho_finder *finders;
  rho_deposit_workspace *workspaces;
} deposit;

static double particle_work(const void *data, double room) {
  const deposit *job = data;
  const rho_lattice *lattice = job->estimate.lattice;
  const rho_density_options *options = job->estimate.options;
  const double neighbors = job->type->uses_neighbors ? options->neighbors : 32;
  const double side = cbrt(room * neighbors * job->type->rooms_per_neighbor);
  double points = lattice->collapsed[2] ? 3 : 1; /* a column costs more than a point */
  for (int axis = 0; axis < rho_lattice_axes(lattice); axis++)
    points *=
        rho_min(side / lattice->spacing[axis], (double)lattice->size[axis]) + (axis == 0 ? 4 : 0);
  return job->type->finding_cost + points;
}

static rho_status open_workspaces(deposit *job, rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  RHO_NEW(context, job->workspaces, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    rho_deposit_workspace *workspace = &job->workspaces[thread];
    *workspace =
        (rho_deposit_workspace){job->estimate.lattice, accumulator,
                                .has_pyramid = rho_chooses_way(&job->estimate, RHO_WAY_PYRAMID),
                                .cell = &job->finders[thread].cell};
    RHO_NEW(context, workspace->tables, 1);
    RHO_NEW(context, workspace->stencil, RHO_STENCIL_POINTS);
    RHO_NEW(context, workspace->amounts, accumulator->channels);
  }
  return RHO_OK;
}

/* In an oblique frame, or where a period is no whole number of cells, each image of a particle lies
 * elsewhere in its cell. Finds a window for each that can reach the grid, given the particle's own.
 */
static rho_status find_image_windows(const deposit *job, rho_visit *visit, const rho_window *own) {
  rho_bounds reach = own->reach;
  const rho_lattice *lattice = job->estimate.lattice;
  rho_finder *finder = &job->finders[visit->thread];
  const double position[3] = {visit->position[0], visit->position[1], visit->position[2]};
  double at[3];
  for (int axis = 0; axis < 3; axis++) {
    reach.high[axis] += 2 * lattice->resolution[axis] / lattice->spacing[axis];
    reach.low[axis] = -reach.high[axis];
  }
  rho_lattice_locate(lattice, position, at);
  const rho_bounds span = rho_window_span(&reach, at);
  const rho_box images = rho_lattice_images(lattice, &span);
  RHO_TRY(rho_check_images(job->estimate.context, rho_box_volume(&images)));
  finder->images.count = 0;
  RHO_FOR_POINTS(image, images) {
    rho_image_window found = {.window = *own};
    rho_lattice_image_of(lattice, position, image, found.position);
    rho_lattice_locate(lattice, found.position, at);
    const rho_box near = rho_window_box(&reach, at, &lattice->domain),
                  copies = rho_lattice_copies(lattice, &near);
    if (rho_box_is_empty(&near) || rho_box_is_empty(&copies))
      continue;
    bool is_alike = true;
    for (int axis = 0; axis < 3; axis++) {
      const bool differs = rho_lattice_cells_differ(lattice, axis) && image[axis] != 0;
      visit->position[axis] = differs ? found.position[axis] : position[axis];
      is_alike &= !differs;
    }
    if (!is_alike)
      RHO_TRY(job->type->find(&job->estimate, finder, visit, &found.window));
    RHO_PUSH(job->estimate.context, finder->images, found);
  }
  return RHO_OK;
}

static rho_status deposit_particle(void *data, rho_visit *visit) {
  const deposit *job = data;
  const rho_input *input = job->estimate.input;
  rho_deposit_workspace *workspace = &job->workspaces[visit->thread];
  rho_finder *finder = &job->finders[visit->thread];
  const int64_t *ids = job->estimate.cloud.own.points.id + visit->particle;
  const uint8_t *chosen = job->estimate.cloud.chosen;
  if (!rho_may_deposit(&job->culling, visit->position))
    return RHO_OK;
  rho_window window;
  rho_prefetch_mass(&input->particles, ids[0]);
  RHO_TRY(job->type->find(&job->estimate, finder, visit, &window));
  const bool images_differ =
      job->type->counts_in_cells && rho_lattice_any_cells_differ(job->estimate.lattice);
  if (images_differ)
    RHO_TRY(find_image_windows(job, visit, &window));
  if (visit->deferred || window.kind == RHO_NO_WINDOW)
    return RHO_OK;
  for (int channel = 0; channel < input->channels; channel++) {
    long double amount = 0;
    for (int64_t i = 0; i < visit->coincident; i++)
      if (!chosen || chosen[ids[i]])
        amount += rho_particle_amount(&input->particles, ids[i],
                                      rho_particle_mass(&input->particles, ids[i]), channel);
    workspace->amounts[channel] = (double)amount;
  }
  rho_spreading_function *spread = RHO_SELECT(job->estimate.context, rho_spread);
  if (!images_differ)
    return spread(workspace, &window, visit->position, true);
  for (int64_t i = 0; i < finder->images.count; i++)
    RHO_TRY(spread(workspace, &finder->images.items[i].window, finder->images.items[i].position,
                   false));
  return RHO_OK;
}

static rho_status close_workspace(void *data, int64_t task, int thread) {
  (void)thread;
  rho_deposit_workspace *workspace = &((const deposit *)data)->workspaces[task];
  for (int i = 0; i < RHO_TILES_PER_THREAD; i++)
    RHO_TRY(rho_tile_close(workspace->accumulator, &workspace->tiles[i]));
  return RHO_OK;
}

static rho_status deposit_each(deposit *job, rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  rho_estimate *estimate = &job->estimate;
  RHO_TRY(rho_cloud_sort(&estimate->cloud));
  RHO_TRY(open_workspaces(job, accumulator));
  RHO_TRY(rho_cloud_walk(&estimate->cloud, &estimate->needs, 0.9, deposit_particle, job));
  rho_cloud_release(&estimate->cloud);
  RHO_TRY(rho_run_tasks(context, context->threads, close_workspace, job));
  rho_wide_balls **wide;
  RHO_NEW(context, wide, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    wide[thread] = &job->workspaces[thread].wide;
    if (wide[thread]->balls.count > 0)
      rho_note_way(estimate, RHO_WAY_PYRAMID);
  }
  return rho_deposit_wide_balls(estimate->lattice, estimate->options->kernel, wide, accumulator);
}

/* Leaves the particles that the device hands back as the cloud's chosen ones. */
static rho_status deposit_on_device(deposit *job, rho_accumulator *accumulator, bool *is_done) {
  rho_context *context = accumulator->context;
  rho_estimate *estimate = &job->estimate;
  uint8_t *handed_back;
  RHO_NEW(context, handed_back, estimate->input->particles.count);
  rho_stage(context, 0.8);
  RHO_TRY(rho_device_deposit_windows(estimate, &job->culling, accumulator, handed_back));
  estimate->cloud.chosen = handed_back;
  *is_done = context->ranks == 1 && context->statistics.handed_back == 0; /* Others may ask. */
  return RHO_OK;
}

static rho_status deposit_windows(deposit *job) {
  rho_estimate *estimate = &job->estimate;
  bool is_done = false;
  rho_note_way(estimate, RHO_WAY_WINDOWS);
  if (rho_chooses_device(estimate, RHO_WAY_WINDOWS, estimate->input))
    RHO_TRY(deposit_on_device(job, estimate->accumulator, &is_done));
  return is_done ? RHO_OK : deposit_each(job, estimate->accumulator);
}

rho_status rho_deposit_adaptive(const rho_estimate *common, rho_input *input) {
  rho_context *context = common->context;
  rho_density_options options = *common->options;
  deposit job = {common->type, *common};
  rho_estimate *estimate = &job.estimate;
  estimate->options = &options;
  estimate->input = input;
  RHO_TRY(rho_recall_radii(estimate, input, &options));
  if (rho_chooses_way(estimate, RHO_WAY_ZOOM))
    RHO_TRY(rho_cull_particles(estimate, input, &job.culling));
  if (job.culling.rounds > 0)
    rho_note_way(estimate, RHO_WAY_ZOOM);
  if (input->total == 0)
    return RHO_OK;
  options.outer_cells = job.culling.is_inside_hull ? RHO_CLIP_TO_BOX : options.outer_cells;
  rho_memo *memo;
  rho_redistribution redistribution;
  RHO_TRY(rho_memo_for_radii(estimate, &memo));
  RHO_TRY(rho_redistribute_particles(context, particle_work, &job,
                                     estimate->accumulator->owners.items, memo, input,
                                     &redistribution));
  if (memo)
    RHO_NEW(context, estimate->found_radii, input->particles.count);
  rho_stage(context, 0.05);
  rho_cloud_describe(context, input, &redistribution.blocks, &estimate->cloud);
  RHO_NEW(context, job.finders, context->threads);
  RHO_TRY(job.type->prepare(estimate, job.finders));
  if (rho_chooses_way(estimate, RHO_WAY_BY_NEAREST)) {
    rho_note_way(estimate, RHO_WAY_BY_NEAREST);
    RHO_TRY(rho_deposit_by_nearest(estimate));
  } else {
    RHO_TRY(deposit_windows(&job));
  }
  if (estimate->cloud.was_kept)
    rho_note_way(estimate, RHO_WAY_KEPT_TREE);
  return memo ? rho_keep_radii(estimate, &redistribution, memo) : RHO_OK;
}
