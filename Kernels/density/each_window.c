#include "density/each_window.h"

#include "base/tasks.h"
#include "density/deposit/copies.h"
#include "density/deposit/skewed.h"
#include "density/deposit/spread.h"
#include "density/estimators/windows.h"
#include "density/pyramid/deposit_balls.h"
#include "density/route.h"

typedef struct deposit {
  const rho_estimate *estimate;
  const rho_culling *culling;
  rho_finder *finders;
  rho_deposit_workspace *workspaces;
} deposit;

static rho_status open_workspaces(deposit *job, rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  RHO_NEW(context, job->workspaces, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    rho_deposit_workspace *workspace = &job->workspaces[thread];
    *workspace =
        (rho_deposit_workspace){job->estimate->lattice, accumulator,
                                .has_pyramid = rho_chooses_way(job->estimate, RHO_WAY_PYRAMID),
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
  const rho_lattice *lattice = job->estimate->lattice;
  const rho_bounds reach = rho_reach_of_images(lattice, own);
  rho_finder *finder = &job->finders[visit->thread];
  const double position[3] = {visit->position[0], visit->position[1], visit->position[2]};
  double at[3];
  rho_lattice_locate(lattice, position, at);
  const rho_bounds span = rho_window_span(&reach, at);
  const rho_box images = rho_lattice_images(lattice, &span);
  RHO_TRY(rho_check_images(job->estimate->context, rho_box_volume(&images)));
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
      RHO_TRY(job->estimate->type->find(job->estimate, finder, visit, &found.window));
    RHO_PUSH(job->estimate->context, finder->images, found);
  }
  return RHO_OK;
}

static rho_status deposit_particle(void *data, rho_visit *visit) {
  const deposit *job = data;
  const rho_input *input = job->estimate->input;
  rho_deposit_workspace *workspace = &job->workspaces[visit->thread];
  rho_finder *finder = &job->finders[visit->thread];
  const int64_t *ids = job->estimate->cloud.own.points.id + visit->particle;
  const uint8_t *chosen = job->estimate->cloud.chosen;
  if (!rho_may_deposit(job->culling, visit->position))
    return RHO_OK;
  bool has_mass = !job->estimate->has_images;
  for (int64_t i = 0; i < visit->coincident && !has_mass; i++)
    has_mass = rho_particle_mass(&input->particles, ids[i]) != 0;
  if (!has_mass)
    return RHO_OK;
  rho_window window;
  rho_prefetch_mass(&input->particles, ids[0]);
  RHO_TRY(job->estimate->type->find(job->estimate, finder, visit, &window));
  const bool images_differ =
      job->estimate->type->counts_in_cells && rho_lattice_any_cells_differ(job->estimate->lattice);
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
  if (job->estimate->unskewing)
    return rho_spread_skewed(job->estimate->unskewing, workspace, &window, visit->position);
  rho_spreading_function *spread = RHO_SELECT(job->estimate->context, rho_spread);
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

rho_status rho_deposit_each_window(rho_estimate *estimate, const rho_culling *culling,
                                   rho_finder *finders) {
  rho_context *context = estimate->context;
  rho_accumulator *accumulator = estimate->accumulator;
  deposit job = {estimate, culling, finders};
  estimate->cloud.needs_no_search = estimate->needs.neighbors == 0;
  RHO_TRY(rho_cloud_sort(&estimate->cloud));
  RHO_TRY(open_workspaces(&job, accumulator));
  RHO_TRY(rho_cloud_walk(&estimate->cloud, &estimate->needs, 0.9, deposit_particle, &job));
  rho_cloud_release(&estimate->cloud);
  RHO_TRY(rho_run_tasks(context, context->threads, close_workspace, &job));
  rho_wide_balls **wide;
  RHO_NEW(context, wide, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    wide[thread] = &job.workspaces[thread].wide;
    if (wide[thread]->balls.count > 0)
      rho_note_way(estimate, RHO_WAY_PYRAMID);
  }
  return rho_deposit_wide_balls(estimate->lattice, estimate->options->kernel, wide, accumulator);
}
