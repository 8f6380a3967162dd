#include "density/adaptive.h"

#include "base/tasks.h"
#include "density/each_window.h"
#include "density/estimators/tess_by_nearest.h"
#include "density/kept_radii.h"
#include "density/on_device.h"
#include "density/route.h"
#include "points/redistribution.h"
#include "points/streaming/stored_ghosts.h"

static double particle_work(const void *data, double room) {
  const rho_estimate *estimate = data;
  const rho_lattice *lattice = estimate->lattice;
  const rho_density_options *options = estimate->options;
  const double neighbors = estimate->type->uses_neighbors ? options->neighbors : 32;
  const double side = cbrt(room * neighbors * estimate->type->rooms_per_neighbor);
  double points = lattice->collapsed[2] ? 3 : 1; /* a column costs more than a point */
  for (int axis = 0; axis < rho_lattice_axes(lattice); axis++)
    points *=
        rho_min(side / lattice->spacing[axis], (double)lattice->size[axis]) + (axis == 0 ? 4 : 0);
  return estimate->type->finding_cost + points;
}

/* Leaves the particles that the device hands back as the cloud's chosen ones. */
static rho_status deposit_on_device(rho_adaptive *job, bool *is_done) {
  rho_estimate *estimate = &job->estimate;
  rho_context *context = estimate->context;
  uint8_t *handed_back;
  RHO_NEW(context, handed_back, estimate->input->particles.count);
  rho_stage(context, 0.8);
  const int64_t before = context->statistics.handed_back;
  RHO_TRY(rho_device_deposit_windows(estimate, &job->culling, estimate->accumulator, handed_back));
  if (context->device_wanted == RHO_DEVICE_CUDA &&
      4 * (context->statistics.handed_back - before) > estimate->input->count)
    rho_warn(context,
             "Over a quarter of the particles were left to the CPU. Their windows are too "
             "large for the GPU, or reach beyond the particles that it holds at one time.");
  estimate->cloud.chosen = handed_back;
  *is_done = context->ranks == 1 && context->statistics.handed_back == 0; /* Others may ask. */
  return RHO_OK;
}

static rho_status choose_missing(rho_estimate *estimate) {
  const rho_particles *particles = &estimate->input->particles;
  uint8_t *is_missing;
  RHO_NEW(estimate->context, is_missing, particles->count);
  for (int64_t i = 0; i < particles->count; i++)
    is_missing[i] = rho_array_at(&particles->smoothing_length, i) == 0;
  estimate->cloud.chosen = is_missing;
  return RHO_OK;
}

static rho_status deposit_windows(rho_adaptive *job, rho_finder *finders) {
  rho_estimate *estimate = &job->estimate;
  if (!estimate->type->is_voronoi_cell ||
      !rho_may_keep_cells(estimate->input, estimate->options->tessellator))
    return rho_deposit_each_window(estimate, &job->culling, finders);
  rho_kept_cells *kept;
  RHO_NEW(estimate->context, kept, 1);
  RHO_TRY(rho_cloud_sort(&estimate->cloud));
  RHO_TRY(rho_kept_cells_open(&estimate->cloud, &estimate->tessellation, kept));
  if (kept->places)
    rho_note_way(estimate, RHO_WAY_KEPT_NEIGHBORS);
  estimate->kept_cells = kept;
  RHO_TRY(rho_deposit_each_window(estimate, &job->culling, finders));
  return rho_kept_cells_close(kept);
}

static rho_status deposit_cloud(rho_adaptive *job) {
  rho_estimate *estimate = &job->estimate;
  rho_finder *finders;
  RHO_NEW(estimate->context, finders, estimate->context->threads);
  RHO_TRY(estimate->type->prepare(estimate, finders));
  bool is_done = false;
  if (rho_chooses_way(estimate, RHO_WAY_BY_NEAREST)) {
    rho_note_way(estimate, RHO_WAY_BY_NEAREST);
    RHO_TRY(rho_deposit_by_nearest(estimate));
    is_done = !estimate->cloud.chosen;
  }
  if (is_done)
    return RHO_OK;
  rho_note_way(estimate, RHO_WAY_WINDOWS);
  if (job->has_spread_given)
    RHO_TRY(choose_missing(estimate));
  else if (rho_chooses_device(estimate, RHO_WAY_WINDOWS, estimate->input))
    RHO_TRY(deposit_on_device(job, &is_done));
  return is_done ? RHO_OK : deposit_windows(job, finders);
}

void rho_describe_adaptive(const rho_estimate *common, const rho_input *input,
                           rho_density_options *options, rho_adaptive *job) {
  *options = *common->options;
  *job = (rho_adaptive){*common, options};
  job->estimate.options = options;
  job->estimate.input = input;
}

rho_status rho_zoom_in(rho_adaptive *job, rho_input *input) {
  if (rho_chooses_way(&job->estimate, RHO_WAY_ZOOM))
    RHO_TRY(rho_cull_particles(&job->estimate, input, &job->culling));
  if (job->culling.rounds > 0)
    rho_note_way(&job->estimate, RHO_WAY_ZOOM);
  if (job->culling.is_inside_hull)
    job->options->outer_cells = RHO_CLIP_TO_BOX;
  return RHO_OK;
}

rho_status rho_deposit_kept(rho_adaptive *job, rho_input *input) {
  rho_estimate *estimate = &job->estimate;
  rho_context *context = estimate->context;
  rho_memo *memo;
  rho_redistribution redistribution;
  RHO_TRY(rho_memo_for_radii(estimate, &memo));
  RHO_TRY(rho_redistribute_particles(context, particle_work, estimate,
                                     estimate->accumulator->owners.items, memo, input,
                                     &redistribution));
  if (memo)
    RHO_NEW(context, estimate->found_radii, input->particles.count);
  rho_stage(context, 0.05);
  rho_cloud_describe(context, input, &redistribution.blocks, &estimate->cloud);
  RHO_TRY(deposit_cloud(job));
  if (estimate->cloud.was_kept)
    rho_note_way(estimate, RHO_WAY_KEPT_TREE);
  return memo ? rho_keep_radii(estimate, &redistribution, memo) : RHO_OK;
}

rho_status rho_deposit_stored(rho_adaptive job, const rho_input *input, rho_stored_block *block) {
  job.estimate.input = input;
  rho_cloud_describe(job.estimate.context, input, &block->store->blocks, &job.estimate.cloud);
  job.estimate.cloud.safe = block->held;
  job.estimate.cloud.stored = block;
  return deposit_cloud(&job);
}

rho_status rho_deposit_adaptive(const rho_estimate *common, rho_input *input) {
  rho_density_options options;
  rho_adaptive job;
  rho_describe_adaptive(common, input, &options, &job);
  RHO_TRY(rho_recall_radii(&job.estimate, input, &options));
  RHO_TRY(rho_zoom_in(&job, input));
  return input->total > 0 ? rho_deposit_kept(&job, input) : RHO_OK;
}
