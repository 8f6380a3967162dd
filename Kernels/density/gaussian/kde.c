#include "density/gaussian/kde.h"

#include "density/gaussian/kde_axis.h"
#include "density/gaussian/narrow.h"
#include "density/splines/bin_sort.h"
#include "points/redistribution.h"

#include <string.h>

/* A bin of cells takes half a megabyte, or less in an image. Its particles come sorted into slices
 * across its last axis, and a batch of them is sorted into cells. */
enum { VOLUME_BIN = 32, IMAGE_BIN = 128, SLICES = 32, BATCH = 32 * RHO_CHUNK };
/* Each run is blurred by itself, so there are only enough of them to keep the threads level. */
enum { RUNS_PER_THREAD = 4, SHORTEST_RUN = 1 << 14 };

typedef struct particle {
  rho_narrow_point point;
  int64_t id, cell;
} particle;

typedef struct workspace {
  _Alignas(64) rho_view bin;
  rho_blur blur;
  particle *particles;      /* [BATCH] */
  rho_narrow_point *points; /* [BATCH], in the order of their cells */
  int32_t *order, *places;  /* [BATCH] and [cells of a bin + 1] */
} workspace;

typedef struct deposit {
  rho_accumulator *accumulator;
  rho_bin_sort sort;
  rho_kde_axis axes[3];
  rho_narrow_window window;
  double shift[3];
  int64_t side, bins[3];
  workspace *workspaces;
} deposit;

/* Particles in a plane across a projection are a problem in two dimensions. */
static bool is_flat_depth(const rho_lattice *lattice, const rho_input *input, int axis) {
  return !lattice->is_oblique && lattice->collapsed[axis] && rho_input_is_flat(input, axis);
}

rho_bounds rho_pad_for_kde(const rho_lattice *lattice, const rho_input *input,
                           const double sigmas[3]) {
  rho_bounds bounds = input->bounds;
  for (int axis = 0; axis < 3; axis++)
    if (input->period[axis] == 0 && !is_flat_depth(lattice, input, axis)) {
      bounds.low[axis] -= RHO_KDE_MARGIN * sigmas[axis];
      bounds.high[axis] += RHO_KDE_MARGIN * sigmas[axis];
    }
  return bounds;
}

int rho_unresolved_axis(const rho_lattice *lattice, const double sigmas[3]) {
  int worst = -1;
  double least = 1 - 1e-12;
  for (int axis = 0; axis < 3; axis++) {
    const bool is_flat_depth = lattice->collapsed[axis] && lattice->size[axis] == 1;
    const double ratio = 2 * sigmas[axis] / lattice->spacing[axis];
    if (ratio < least && !(is_flat_depth && ratio > 0)) {
      least = ratio;
      worst = axis;
    }
  }
  return worst;
}

/* Gives the places on the narrow windows' lattice, which are beyond its cells if the grid does not
 * show them. */
static void locate(const deposit *job, const rho_chunk *chunk, double at[3][RHO_CHUNK]) {
  for (int k = 0; k < 3; k++) {
    const rho_kde_axis axis = job->axes[k];
    const double shift = job->shift[k], to_steps = axis.is_collapsed ? 0 : 1 / axis.step;
    for (int i = 0; i < chunk->count; i++)
      at[k][i] = (chunk->x[k][i] + shift - axis.low) * to_steps;
    for (int i = 0; i < chunk->count && axis.period > 0; i++)
      at[k][i] -=
          floor((chunk->x[k][i] - axis.centre) / axis.period + 0.5) * axis.period * to_steps;
    for (int i = 0; i < chunk->count && axis.is_collapsed && axis.period == 0; i++)
      at[k][i] = rho_min(chunk->x[k][i] + shift - axis.near, axis.far - chunk->x[k][i] - shift) <
                         -axis.reach
                     ? -1
                     : 0;
  }
}

static void find_keys(const void *data, const rho_chunk *chunk, uint32_t *keys) {
  const deposit *job = data;
  const int last = job->window.is_flat ? 1 : 2, bits = __builtin_ctzll((uint64_t)job->side);
  double at[3][RHO_CHUNK];
  locate(job, chunk, at);
  for (int i = 0; i < chunk->count; i++) {
    bool is_shown = true;
    for (int k = 0; k < 3; k++)
      is_shown &= (at[k][i] >= 0) & (at[k][i] < (double)job->axes[k].cells);
    int64_t bin = 0;
    for (int k = 2; k >= 0 && is_shown; k--)
      bin = bin * job->bins[k] + ((int64_t)at[k][i] >> bits);
    keys[i] = (uint32_t)(is_shown ? bin * SLICES + ((int64_t)at[last][i] * SLICES >> bits) % SLICES
                                  : (int64_t)job->sort.bins * SLICES);
  }
}

/* Reads the particles from `first` on into the workspace, and grows `cells` around theirs. */
static int read_batch(const deposit *job, int64_t first, int64_t end, const rho_box *bin,
                      particle *particles, rho_bounds *places) {
  rho_array ahead = job->sort.input->particles.position[1];
  ahead.data = rho_array_address(&ahead, job->sort.first);
  int count = 0;
  for (rho_chunk chunk; count < BATCH && first + count < end; count += chunk.count) {
    double at[3][RHO_CHUNK];
    rho_read_sorted(&job->sort, first + count, end, &chunk);
    locate(job, &chunk, at);
    for (int i = 0; i < chunk.count; i++) {
      particle *own = &particles[count + i];
      __builtin_prefetch(
          rho_array_address(&ahead, job->sort.sorted[first + count + RHO_CHUNK + i]));
      int64_t cell = 0;
      double share = 1;
      for (int k = 2; k >= 0; k--) {
        const double x = own->point.at[k] = at[k][i] - (double)bin->low[k];
        cell = cell * job->side + (int64_t)x;
        places->low[k] = rho_min(x, places->low[k]);
        places->high[k] = rho_max(x, places->high[k]);
        if (job->axes[k].is_collapsed)
          share *= rho_share_in_depth(&job->axes[k], chunk.x[k][i] + job->shift[k]);
      }
      own->point.amount = share * chunk.mass[i];
      own->id = chunk.id[i];
      own->cell = cell;
    }
  }
  return count;
}

static void sort_into_cells(const workspace *own, int count) {
  int64_t low = INT64_MAX, high = 0;
  for (int i = 0; i < count; i++) {
    low = rho_min_index(own->particles[i].cell, low);
    high = rho_max_index(own->particles[i].cell, high);
  }
  int32_t *places = own->places;
  memset(places, 0, (size_t)(high - low + 2) * sizeof *places);
  for (int i = 0; i < count; i++)
    places[own->particles[i].cell - low + 1]++;
  for (int64_t cell = 1; cell <= high - low; cell++)
    places[cell] += places[cell - 1];
  for (int i = 0; i < count; i++)
    own->order[places[own->particles[i].cell - low]++] = i;
}

static void spread_batch(const deposit *job, const workspace *own, int count) {
  rho_view view = own->bin;
  for (int channel = 0; channel < job->accumulator->channels; channel++) {
    for (int i = 0; i < count; i++) {
      const particle *from = &own->particles[own->order[i]];
      own->points[i] = from->point;
      own->points[i].amount =
          rho_particle_amount(&job->sort.input->particles, from->id, from->point.amount, channel);
    }
    RHO_SELECT(job->sort.context, rho_spread_narrow)(&job->window, own->points, count, &view);
    view.values += view.channel;
  }
}

static rho_status deposit_run(void *data, int64_t task, int thread) {
  const deposit *job = data;
  const rho_run *run = &job->sort.runs.items[task];
  workspace *own = &job->workspaces[thread];
  rho_box bin = {0}, touched;
  for (int64_t k = 0, rest = run->bin; k < 3; rest /= job->bins[k++])
    bin.low[k] = rest % job->bins[k] * job->side;
  rho_bounds places = rho_no_bounds();
  for (int64_t first = run->first; first < run->end; first += BATCH) {
    const int count = read_batch(job, first, run->end, &bin, own->particles, &places);
    sort_into_cells(own, count);
    spread_batch(job, own, count);
    RHO_TRY(rho_poll(job->sort.context));
  }
  for (int k = 0; k < 3; k++) {
    touched.low[k] = bin.low[k] + (int64_t)places.low[k];
    touched.high[k] = bin.low[k] + (int64_t)places.high[k] +
                      (k == 2 && job->window.is_flat ? 1 : RHO_NARROW_WIDTH);
  }
  const rho_view used = rho_view_within(&own->bin, &bin, &touched);
  RHO_TRY(rho_plan_blur(&own->blur,
                        (rho_axis_blur[]){job->axes[0].blur, job->axes[1].blur, job->axes[2].blur},
                        &touched));
  RHO_TRY(
      RHO_SELECT(job->sort.context, rho_apply_blur)(&own->blur, &used, job->accumulator->channels));
  rho_view_wipe(&used, &touched, job->accumulator->channels);
  return RHO_OK;
}

static rho_status open_workspaces(deposit *job) {
  rho_context *context = job->accumulator->context;
  const int64_t side = job->side, row = side + RHO_NARROW_WIDTH;
  RHO_NEW(context, job->workspaces, context->threads);
  for (workspace *own = job->workspaces; own < job->workspaces + context->threads; own++) {
    own->bin = (rho_view){NULL, row, row * row, row * row * (job->window.is_flat ? 1 : row)};
    own->blur = (rho_blur){context, .receive = rho_accumulator_receive, job->accumulator};
    RHO_NEW(context, own->bin.values, own->bin.channel * job->accumulator->channels);
    RHO_NEW(context, own->particles, BATCH);
    RHO_NEW(context, own->points, BATCH);
    RHO_NEW(context, own->order, BATCH);
    RHO_NEW(context, own->places, side * side * (job->window.is_flat ? 1 : side) + 1);
  }
  return RHO_OK;
}

rho_status rho_deposit_gaussians(const double sigmas[3], const rho_lattice *lattice,
                                 rho_input *input, rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  rho_redistribution redistribution;
  RHO_TRY(rho_redistribute_particles(context, NULL, NULL, accumulator->owners.items, false, input,
                                     &redistribution));
  deposit job = {accumulator, .window.is_flat = lattice->collapsed[2],
                 .side = lattice->collapsed[2] ? IMAGE_BIN : VOLUME_BIN};
  rho_lattice unfolded = *lattice; /* with the periods whose images are deposited one by one */
  double reach[3], bins = 1;
  for (int k = 0; k < 3; k++) {
    job.axes[k] = rho_plan_kde_axis(lattice, k, sigmas[k], is_flat_depth(lattice, input, k));
    job.window.sigma[k] = job.axes[k].narrow_sigma;
    job.bins[k] = rho_divide_up(job.axes[k].cells, job.side);
    bins *= (double)job.bins[k];
    reach[k] = job.axes[k].reach / lattice->spacing[k] + 1;
    unfolded.period[k] -= job.axes[k].period;
  }
  job.sort = (rho_bin_sort){
      context,
      input,
      &unfolded,
      bins,
      SLICES,
      rho_max_index(rho_divide_up(input->count, (int64_t)RUNS_PER_THREAD * context->threads),
                    SHORTEST_RUN),
      find_keys,
      deposit_run,
      &job};
  RHO_TRY(open_workspaces(&job));
  return rho_deposit_by_bins(&job.sort, reach, job.shift);
}
