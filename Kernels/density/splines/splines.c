#include "density/splines/splines.h"

#include "density/deposit/copies.h"
#include "density/route.h"
#include "density/splines/bin_sort.h"
#include "points/cloud.h"
#include "points/redistribution.h"

enum { LONGEST_RUN = 1 << 16 };

typedef struct deposit {
  rho_binning binning;
  rho_accumulator *accumulator;
  rho_bin_sort sort;
  rho_view *views; /* [threads] */
} deposit;

static void find_bins(const void *data, const rho_chunk *chunk, uint32_t *bins) {
  const deposit *job = data;
  RHO_SELECT(job->accumulator->context, rho_find_bins)(&job->binning, chunk, bins);
}

static rho_status deposit_run(void *data, int64_t task, int thread) {
  const deposit *job = data;
  const rho_binning *binning = &job->binning;
  const rho_context *context = job->accumulator->context;
  const rho_run *todo = &job->sort.runs.items[task];
  rho_box box = {0},
          touched = {{INT64_MAX, INT64_MAX, INT64_MAX}, {INT64_MIN, INT64_MIN, INT64_MIN}};
  for (int64_t axis = 0, bin = todo->bin; axis < rho_lattice_axes(binning->lattice);
       bin /= binning->counts[axis++])
    box.low[axis] = bin % binning->counts[axis] * binning->side[axis] - RHO_BIN_MARGIN;
  rho_array ahead = binning->input->particles.position[1];
  ahead.data = rho_array_address(&ahead, job->sort.first);
  rho_chunk chunk;
  for (int64_t first = todo->first; first < todo->end; first += RHO_CHUNK) {
    rho_read_sorted(&job->sort, first, todo->end, &chunk);
    RHO_SELECT(context, rho_deposit_chunk)
    (binning, &chunk, &ahead, job->sort.sorted + first + RHO_CHUNK, &box, &job->views[thread],
     &touched);
  }
  const rho_view used = rho_view_within(&job->views[thread], &box, &touched);
  RHO_TRY(rho_accumulate_copies(binning->lattice, job->accumulator, &used, &touched));
  rho_view_wipe(&used, &touched, job->accumulator->channels);
  return RHO_OK;
}

static rho_status lay_out_bins(deposit *job) {
  static const int64_t volume_bin[3] = {128, 16, 16}, image_bin[3] = {256, 128, 1};
  rho_context *context = job->accumulator->context;
  rho_binning *binning = &job->binning;
  const rho_lattice *lattice = binning->lattice;
  for (int axis = 0; axis < 3; axis++) {
    binning->side[axis] = (lattice->collapsed[2] ? image_bin : volume_bin)[axis];
    binning->counts[axis] =
        axis == 2 && lattice->collapsed[2]
            ? 1
            : rho_divide_up(lattice->size[axis] + RHO_BIN_MARGIN, binning->side[axis]);
  }
  RHO_NEW(context, job->views, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    rho_view *view = &job->views[thread];
    view->row = binning->side[0] + 8;
    view->plane = view->row * (binning->side[1] + RHO_BIN_MARGIN);
    view->channel = view->plane * (lattice->collapsed[2] ? 1 : binning->side[2] + RHO_BIN_MARGIN);
    RHO_NEW(context, view->values, view->channel * job->accumulator->channels);
  }
  return RHO_OK;
}

/* A grid point between the particles costs about three eighths of one of them (./rho simulate),
 * until they are so sparse that whole rows stay empty. */
static double particle_work(const void *data, double room) {
  const rho_lattice *lattice = data;
  const double side = cbrt(room);
  double points = 1;
  for (int axis = 0; axis < rho_lattice_axes(lattice); axis++)
    points *= rho_min(side / lattice->spacing[axis], 4);
  return 1 + (lattice->collapsed[2] ? 0 : 0.375 * points);
}

rho_status rho_deposit_splines(const rho_estimate *estimate, int order, rho_input *input) {
  rho_context *context = estimate->context;
  const rho_lattice *lattice = estimate->lattice;
  rho_accumulator *accumulator = estimate->accumulator;
  rho_redistribution
      redistribution; /* Otherwise every rank might deposit on, and so hold, the whole grid. */
  RHO_TRY(rho_redistribute_particles(context, particle_work, lattice, accumulator->owners.items,
                                     false, input, &redistribution));
  deposit job = {{input, lattice, order}, accumulator};
  const double reach[3] = {0.5 * order, 0.5 * order, 0.5 * order};
  if (rho_chooses_device(estimate, RHO_WAY_SPLINES, input)) {
    const rho_bounds block = rho_block_in_box(input, &redistribution.blocks);
    rho_box images;
    RHO_TRY(rho_images_within_reach(context, lattice, reach, &images));
    rho_stage(context, 0.97);
    return rho_device_deposit_splines(&job.binning, &images, &block, accumulator);
  }
  RHO_TRY(lay_out_bins(&job));
  job.sort =
      (rho_bin_sort){context,   input,       lattice, rho_bin_count(&job.binning), 1, LONGEST_RUN,
                     find_bins, deposit_run, &job};
  return rho_deposit_by_bins(&job.sort, reach, job.binning.shift);
}
