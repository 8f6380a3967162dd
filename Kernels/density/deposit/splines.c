#include "density/deposit/splines.h"

#include "base/tasks.h"
#include "density/deposit/bins.h"
#include "density/deposit/copies.h"
#include "points/redistribution.h"

#include <string.h>

/* Particles are sorted a batch at a time, so that 32 bits number them. A part is one task's share
 * of the sorting, and a run is one task's share of a bin. */
enum { BATCH = 1 << 26, PARTS_PER_THREAD = 4, RUN = 1 << 16 };

typedef struct run {
  int64_t bin, first, end;
} run;

typedef struct sorting {
  rho_binning binning;
  rho_accumulator *accumulator;
  int64_t first, count, parts; /* of the batch */
  uint32_t *cursors;           /* [parts][bins + 1] */
  uint32_t *bins, *sorted;     /* [count] */
  RHO_LIST(run) runs;
  rho_view *views; /* [threads] */
} sorting;

static void turn_if_oblique(const sorting *job, rho_chunk *chunk) {
  if (job->binning.lattice->is_oblique)
    RHO_SELECT(job->accumulator->context, rho_turn_chunk)(job->binning.lattice, chunk);
}

/* Reads the sorted particles from `first` on, up to a chunk of them. */
static void read_sorted(const sorting *job, int64_t first, int64_t end, rho_chunk *chunk) {
  rho_chunk_function *read_chunk = RHO_SELECT(job->accumulator->context, rho_read_chunk);
  read_chunk(job->binning.input, job->first, job->sorted + first,
             (int)rho_min_index(RHO_CHUNK, end - first), chunk);
  turn_if_oblique(job, chunk);
}

/* A particle that is unusable or not shown gets the number after the last bin's. */
static rho_status count_part(void *data, int64_t part, int thread) {
  (void)thread;
  const sorting *job = data;
  const rho_context *context = job->accumulator->context;
  const uint32_t none = (uint32_t)rho_bin_count(&job->binning);
  uint32_t *counts = job->cursors + part * (none + 1), found[RHO_CHUNK];
  const int64_t end = job->first + rho_part_start(job->count, part + 1, job->parts);
  rho_chunk chunk;
  for (int64_t first = job->first + rho_part_start(job->count, part, job->parts), next = first;
       rho_next_chunk(context, job->binning.input, &next, end, &chunk); first = next) {
    turn_if_oblique(job, &chunk);
    RHO_SELECT(context, rho_find_bins)(&job->binning, &chunk, found);
    uint32_t *bins = job->bins + (first - job->first);
    for (int64_t i = 0; i < next - first; i++)
      bins[i] = none;
    counts[none] += (uint32_t)(next - first - chunk.count);
    for (int i = 0; i < chunk.count; i++) {
      bins[chunk.id[i] - first] = found[i];
      counts[found[i]]++;
    }
  }
  return RHO_OK;
}

/* By now the counts have become places. */
static rho_status place_part(void *data, int64_t part, int thread) {
  (void)thread;
  const sorting *job = data;
  uint32_t *places = job->cursors + part * (rho_bin_count(&job->binning) + 1),
           *sorted = job->sorted;
  const uint32_t *bins = job->bins;
  const int64_t end = rho_part_start(job->count, part + 1, job->parts);
  for (int64_t i = rho_part_start(job->count, part, job->parts); i < end; i++) {
    const uint32_t place = places[bins[i]]++;
    __builtin_prefetch(sorted + place + 16, 1);
    sorted[place] = (uint32_t)i;
  }
  return RHO_OK;
}

static rho_status plan_runs(sorting *job) {
  const rho_context *context = job->accumulator->context;
  const int64_t bins = rho_bin_count(&job->binning);
  const int64_t most =
      context->on_device
          ? rho_max_index(context->device_bytes / (16 * (3 + job->accumulator->channels)), 1)
          : RUN;
  uint32_t place = 0;
  job->runs.count = 0;
  for (int64_t bin = 0; bin <= bins; bin++) {
    const int64_t start = place;
    for (int64_t part = 0; part < job->parts; part++) {
      uint32_t *cursor = &job->cursors[part * (bins + 1) + bin];
      place += *cursor;
      *cursor = place - *cursor;
    }
    for (int64_t first = start; first < place && bin < bins; first += most)
      RHO_PUSH(job->accumulator->context, job->runs,
               (run){bin, first, rho_min_index(first + most, place)});
  }
  return RHO_OK;
}

static rho_status deposit_on_device(const sorting *job, const run *todo, rho_box box,
                                    const rho_view *view) {
  rho_context *context = job->accumulator->context;
  const rho_binning *binning = &job->binning;
  const int64_t count = todo->end - todo->first;
  double *columns;
  RHO_NEW(context, columns, (3 + job->accumulator->channels) * count);
  rho_chunk chunk;
  for (int64_t done = 0; done < count; done += chunk.count) {
    read_sorted(job, todo->first + done, todo->end, &chunk);
    for (int column = 0; column < 3 + job->accumulator->channels; column++)
      for (int i = 0; i < chunk.count; i++)
        columns[column * count + done + i] =
            column < 3 ? chunk.x[column][i]
                       : rho_particle_amount(&binning->input->particles, chunk.id[i], chunk.mass[i],
                                             column - 3);
  }
  RHO_TRY(rho_device_deposit_splines(context,
                                     &(rho_spline_batch){binning, &box, view, count, columns}));
  rho_release(context, columns);
  for (int axis = 0; axis < 3; axis++)
    box.high[axis] =
        box.low[axis] +
        (axis == 2 && binning->lattice->collapsed[2] ? 1 : binning->side[axis] + RHO_BIN_MARGIN);
  return rho_accumulate_copies(binning->lattice, job->accumulator, view, &box);
}

static rho_status deposit_run(void *data, int64_t task, int thread) {
  const sorting *job = data;
  const rho_binning *binning = &job->binning;
  const rho_context *context = job->accumulator->context;
  const run *todo = &job->runs.items[task];
  rho_box box = {0},
          touched = {{INT64_MAX, INT64_MAX, INT64_MAX}, {INT64_MIN, INT64_MIN, INT64_MIN}};
  for (int64_t axis = 0, bin = todo->bin; axis < rho_lattice_axes(binning->lattice);
       bin /= binning->counts[axis++])
    box.low[axis] = bin % binning->counts[axis] * binning->side[axis] - RHO_BIN_MARGIN;
  if (context->on_device)
    return deposit_on_device(job, todo, box, &job->views[thread]);
  rho_array ahead = binning->input->particles.position[1];
  ahead.data = rho_array_address(&ahead, job->first);
  rho_chunk chunk;
  for (int64_t first = todo->first; first < todo->end; first += RHO_CHUNK) {
    read_sorted(job, first, todo->end, &chunk);
    RHO_SELECT(context, rho_deposit_chunk)
    (binning, &chunk, &ahead, job->sorted + first + RHO_CHUNK, &box, &job->views[thread], &touched);
  }
  const rho_view used = rho_view_within(&job->views[thread], &box, &touched);
  RHO_TRY(rho_accumulate_copies(binning->lattice, job->accumulator, &used, &touched));
  rho_view_wipe(&used, &touched, job->accumulator->channels);
  return RHO_OK;
}

static rho_status lay_out_bins(sorting *job) {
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
  if ((double)binning->counts[0] * (double)binning->counts[1] * (double)binning->counts[2] >=
      INT32_MAX)
    return RHO_REFUSE(context, "Dimensions are too large for a B-spline estimator.");
  job->parts = (int64_t)PARTS_PER_THREAD * context->threads;
  RHO_NEW(context, job->cursors, job->parts * (rho_bin_count(binning) + 1));
  RHO_NEW(context, job->sorted,
          rho_min_index(BATCH, binning->input->particles.count) + 2 * RHO_CHUNK);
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

static rho_status deposit_batch(sorting *job, double progress) {
  rho_context *context = job->accumulator->context;
  memset(job->cursors, 0,
         (size_t)(job->parts * (rho_bin_count(&job->binning) + 1)) * sizeof *job->cursors);
  rho_stage(context, 0);
  RHO_NEW(context, job->bins, job->count);
  RHO_TRY(rho_run_tasks(context, job->parts, count_part, job));
  RHO_TRY(plan_runs(job));
  RHO_TRY(rho_run_tasks(context, job->parts, place_part, job));
  rho_release(context, job->bins);
  rho_stage(context, progress);
  return rho_run_tasks(context, job->runs.count, deposit_run, job);
}

rho_status rho_deposit_splines(int order, const rho_lattice *lattice, rho_input *input,
                               rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  rho_redistribution
      redistribution; /* Otherwise every rank might deposit on, and so hold, the whole grid. */
  RHO_TRY(rho_redistribute_particles(context, NULL, NULL, accumulator->owners.items, false, input,
                                     &redistribution));
  sorting job = {.binning = {input, lattice, order}, .accumulator = accumulator};
  RHO_TRY(lay_out_bins(&job));
  rho_bounds span = lattice->data_bounds;
  for (int axis = 0; axis < 3; axis++) {
    span.low[axis] = rho_lattice_position(lattice, axis, span.low[axis]) - 0.5 * order;
    span.high[axis] = rho_lattice_position(lattice, axis, span.high[axis]) + 0.5 * order;
  }
  const rho_box images = rho_lattice_images(lattice, &span);
  RHO_TRY(rho_check_images(context, rho_box_volume(&images)));
  const double all = rho_box_volume(&images) * (double)input->particles.count;
  double done = 0;
  RHO_FOR_POINTS(image, images) {
    double shift[3];
    rho_lattice_image_of(lattice, (double[3]){0}, image, shift);
    for (int axis = 0; axis < 3; axis++)
      job.binning.shift[axis] = rho_lattice_component(lattice, axis, shift);
    for (job.first = 0; job.first < input->particles.count; job.first += BATCH) {
      job.count = rho_min_index(BATCH, input->particles.count - job.first);
      done += (double)job.count;
      RHO_TRY(deposit_batch(&job, 0.97 * done / all));
    }
  }
  rho_release(context, job.sorted);
  return RHO_OK;
}
