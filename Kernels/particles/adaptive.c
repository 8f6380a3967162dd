#include "particles/deposit.h"

#include "particles/estimators.h"
#include "particles/spread.h"

typedef struct deposit {
  const rho_estimator_type *type;
  rho_estimate estimate;
  rho_finder *finders;
  rho_brush *brushes;
} deposit;

static double particle_work(const void *data, double room) {
  const deposit *job = data;
  const rho_lattice *lattice = job->estimate.lattice;
  const rho_density_options *options = job->estimate.options;
  const double neighbors = options->estimator == RHO_TESS ? 32 : options->neighbors;
  const double side = cbrt(room * neighbors * job->type->rooms_per_neighbor);
  double points = lattice->collapsed[2] ? 3 : 1; /* a column costs more than a point */
  for (int axis = 0; axis < rho_lattice_axes(lattice); axis++)
    points *=
        rho_min(side / lattice->spacing[axis], (double)lattice->size[axis]) + (axis == 0 ? 4 : 0);
  return job->type->finding_cost + points;
}

static rho_status open_brushes(deposit *job, rho_sink *sink) {
  rho_context *context = sink->context;
  RHO_NEW(context, job->brushes, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    rho_brush *brush = &job->brushes[thread];
    *brush =
        (rho_brush){job->estimate.lattice, sink, sink->tiles + thread * RHO_TILES_PER_THREAD,
                    .batch = {job->estimate.lattice, sink}, .cell = &job->finders[thread].cell};
    RHO_NEW(context, brush->scales, 1);
    RHO_NEW(context, brush->stamp, RHO_STAMP_POINTS);
    RHO_NEW(context, brush->amounts, sink->channels);
  }
  return RHO_OK;
}

/* In an oblique frame each image of a particle lies elsewhere in its cell. Finds a window for each
 * one that can reach the grid, given that of the particle itself. */
static rho_status find_image_windows(const deposit *job, rho_visit *visit, rho_bounds reach) {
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
  const rho_box images = rho_lattice_images(lattice, &span),
                grid = {{0}, {lattice->size[0], lattice->size[1], lattice->size[2]}};
  RHO_TRY(rho_check_images(job->estimate.context, rho_box_volume(&images)));
  finder->images.count = 0;
  RHO_FOR_POINTS(image, images) {
    rho_image_window found;
    rho_lattice_image_of(lattice, position, image, found.position);
    rho_lattice_locate(lattice, found.position, at);
    const rho_box shown = rho_window_box(&reach, at, &grid);
    if (rho_box_is_empty(&shown))
      continue;
    memcpy(visit->position, found.position, sizeof visit->position);
    RHO_TRY(job->type->find(&job->estimate, finder, visit, &found.window));
    RHO_PUSH(job->estimate.context, finder->images, found);
  }
  return RHO_OK;
}

static rho_status deposit_particle(void *data, rho_visit *visit) {
  const deposit *job = data;
  const rho_intake *intake = job->estimate.intake;
  rho_brush *brush = &job->brushes[visit->thread];
  rho_finder *finder = &job->finders[visit->thread];
  const int64_t *ids = job->estimate.cloud.own.points.id + visit->particle;
  rho_window window;
  rho_prefetch_mass(&intake->particles, ids[0]);
  RHO_TRY(job->type->find(&job->estimate, finder, visit, &window));
  const bool images_differ = job->type->counts_in_cells && job->estimate.lattice->is_oblique;
  if (images_differ)
    RHO_TRY(find_image_windows(job, visit, window.reach));
  if (visit->put_off || window.kind == RHO_NO_WINDOW)
    return RHO_OK;
  for (int channel = 0; channel < intake->channels; channel++) {
    long double amount = 0;
    for (int64_t i = 0; i < visit->crowd; i++)
      amount += rho_particle_amount(&intake->particles, ids[i],
                                    rho_particle_mass(&intake->particles, ids[i]), channel);
    brush->amounts[channel] = (double)amount;
  }
  rho_spreading_function *spread = RHO_SELECT(job->estimate.context, rho_spread);
  if (!images_differ)
    return spread(brush, &window, visit->position, true);
  for (int64_t i = 0; i < finder->images.count; i++)
    RHO_TRY(
        spread(brush, &finder->images.items[i].window, finder->images.items[i].position, false));
  return RHO_OK;
}

static rho_status flush_brush(void *data, int64_t task, int thread) {
  (void)thread;
  return rho_flush_windows(&((const deposit *)data)->brushes[task].batch);
}

rho_status rho_deposit_adaptive(const rho_density_options *options, const rho_lattice *lattice,
                                rho_intake *intake, rho_sink *sink) {
  rho_context *context = sink->context;
  deposit job = {.type = options->estimator == RHO_TESS  ? &rho_tess_estimator
                         : options->estimator == RHO_SPH ? &rho_sph_estimator
                                                         : &rho_acic_estimator,
                 .estimate = {context, options, intake, lattice}};
  rho_share share;
  RHO_TRY(rho_share_particles(context, particle_work, &job, sink->owners.items, intake, &share));
  rho_stage(context, 0.05);
  RHO_TRY(rho_cloud_open(context, intake, &share.blocks, &job.estimate.cloud));
  RHO_NEW(context, job.finders, context->threads);
  RHO_TRY(job.type->prepare(&job.estimate, job.finders));
  RHO_TRY(open_brushes(&job, sink));
  RHO_TRY(rho_cloud_walk(&job.estimate.cloud, &job.estimate.needs, 0.97, deposit_particle, &job));
  RHO_TRY(rho_run_tasks(context, context->threads, flush_brush, &job));
  rho_tree_release(context, &job.estimate.cloud.own);
  rho_tree_release(context, &job.estimate.cloud.ghosts);
  return RHO_OK;
}
