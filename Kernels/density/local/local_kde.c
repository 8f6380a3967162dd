/* Spreads the masses on a lattice, blurs them, and reads the result with the same narrow window.
 * If the lattice around all particles would be large, space is cut into bins with a lattice each,
 * and the sums in a bin of few particles are made directly. */
#include "base/random.h"
#include "base/sort.h"
#include "base/tasks.h"
#include "density/gaussian/blur.h"
#include "density/gaussian/narrow.h"
#include "density/local/local.h"

#include <string.h>

/* A lone particle's density may come from the tail of a heavy one's, or of a clump's. So the kernel
 * reaches until all the mass would add this share of the lightest particle's own, within limits. */
static const double TAIL_SHARE = 3e-4, LEAST_REACH = 5.5, MOST_REACH = 9.5; /* in sigmas */
/* Unlike a grid's, the lattice holds the kernel's relative error to that reach. */
static const double STEPS_PER_REACH_AND_SIGMA = 2 / 5.5, BIN_SIGMAS = 24;
static const rho_narrow_window WINDOW = {{0.8, 0.8, 0.8}};

/* One lattice for all fits the last cache. A bin's takes as long as direct sums over so many, at
 * the least reach. */
static const double MOST_POINTS = 1 << 20, LONGEST_SIDE = 512;
enum { MOST_SUMMED = 2048, KEY_BITS = 21, TASKS = 4096 };

typedef struct lattice {
  rho_box box;
  rho_view view;
  rho_doubles values;
  rho_blur blur;
} lattice;

/* A particle, or an image of one, in a bin that it reaches. Outside its own bin it has no id. */
typedef struct source {
  rho_narrow_point point;
  uint64_t key;
  int64_t id;
  int rank;
} source;

typedef struct workspace {
  _Alignas(64) lattice lattice;
  RHO_LIST(rho_narrow_point) points;
  rho_doubles columns;
} workspace;

typedef struct estimate {
  const rho_local_job *job;
  double step, low[3], sides[3], periods[3]; /* the last two in steps */
  double sigma, reach, bin_side;             /* in steps */
  double norm;                               /* from a sum on the lattice to a density */
  workspace *workspaces;
  lattice whole; /* with values for each thread */
  const source *sources;
  rho_entries order;
  rho_indices bins;
} estimate;

static rho_status open_lattice(rho_context *context, const double sides[3], int copies,
                               lattice *own) {
  for (int axis = 0; axis < 3; axis++)
    own->box.high[axis] = (int64_t)sides[axis] + RHO_NARROW_WIDTH;
  const int64_t *size = own->box.high, count = size[0] * size[1] * size[2];
  RHO_RESERVE(context, own->values, count * copies);
  memset(own->values.items, 0, (size_t)(count * copies) * sizeof(double));
  own->view = (rho_view){own->values.items, size[0], size[0] * size[1], count};
  return RHO_OK;
}

/* The blurred values go to the second copy. */
static rho_status receive(void *receiver, const rho_view *view, const rho_box *box) {
  const rho_view *to = &((const lattice *)receiver)->view;
  for (int64_t y = box->low[1]; y < box->high[1]; y++)
    memcpy(rho_view_row(to, y, box->low[2]) + to->channel + box->low[0],
           rho_view_row(view, y - box->low[1], 0), (size_t)rho_box_size(box, 0) * sizeof(double));
  return RHO_OK;
}

static rho_status blur_lattice(const estimate *kde, const double periods[3], lattice *own) {
  rho_context *context = kde->job->context;
  rho_axis_blur axes[3];
  for (int axis = 0; axis < 3; axis++)
    axes[axis] = (rho_axis_blur){0,
                                 1,
                                 sqrt(rho_square(kde->sigma) - 2 * rho_square(WINDOW.sigma[axis])),
                                 kde->reach,
                                 periods[axis],
                                 own->box.high[axis]};
  own->blur.context = context;
  own->blur.receive = receive;
  own->blur.receiver = own;
  RHO_TRY(rho_plan_blur(&own->blur, axes, &own->box));
  RHO_TRY(RHO_SELECT(context, rho_apply_blur)(&own->blur, &own->view, 1));
  own->view.values += own->view.channel;
  return RHO_OK;
}

static rho_narrow_point point_of(const estimate *kde, const rho_chunk *chunk, int i) {
  rho_narrow_point point = {.amount = chunk->mass[i]};
  for (int axis = 0; axis < 3; axis++)
    point.at[axis] =
        rho_clamp((chunk->x[axis][i] - kde->low[axis]) / kde->step, 0, kde->sides[axis]);
  return point;
}

static rho_status pass_over_whole(const estimate *kde, int64_t task, int thread, bool is_reading) {
  const rho_local_job *job = kde->job;
  rho_view view = kde->whole.view;
  view.values += is_reading ? 0 : thread * view.channel;
  rho_chunk chunk;
  for (int64_t next = task * RHO_INPUT_TASK;
       rho_next_chunk(job->context, &job->input, &next, (task + 1) * RHO_INPUT_TASK, &chunk);) {
    rho_narrow_point points[RHO_CHUNK];
    for (int i = 0; i < chunk.count; i++)
      points[i] = point_of(kde, &chunk, i);
    (is_reading ? RHO_SELECT(job->context, rho_gather_narrow)
                : RHO_SELECT(job->context, rho_spread_narrow))(&WINDOW, points, chunk.count, &view);
    for (int i = 0; i < chunk.count && is_reading; i++)
      job->result->density[chunk.id[i]] = points[i].amount * kde->norm;
  }
  return RHO_OK;
}

static rho_status spread_on_whole(void *data, int64_t task, int thread) {
  return pass_over_whole(data, task, thread, false);
}

static rho_status read_from_whole(void *data, int64_t task, int thread) {
  return pass_over_whole(data, task, thread, true);
}

static rho_status estimate_on_one_lattice(estimate *kde) {
  rho_context *context = kde->job->context;
  const int64_t tasks = rho_divide_up(kde->job->input.particles.count, RHO_INPUT_TASK);
  RHO_TRY(open_lattice(context, kde->sides, context->threads + 1, &kde->whole));
  rho_stage(context, 0.5);
  RHO_TRY(rho_run_tasks(context, tasks, spread_on_whole, kde));
  RHO_TRY(rho_sum_over_threads(context, kde->whole.view.values, kde->whole.view.channel));
  RHO_TRY(blur_lattice(kde, kde->periods, &kde->whole));
  rho_stage(context, 1);
  return rho_run_tasks(context, tasks, read_from_whole, kde);
}

/* Bins so far apart that they get one key are summed directly, together. */
static rho_status send_to_bins(const estimate *kde, rho_narrow_point point, int64_t id,
                               rho_send_queue *queue) {
  rho_context *context = kde->job->context;
  rho_box bins;
  for (int axis = 0; axis < 3; axis++) {
    bins.low[axis] = rho_floor_index(rho_max(point.at[axis] - kde->reach, 0) / kde->bin_side);
    bins.high[axis] =
        rho_floor_index(rho_min(point.at[axis] + kde->reach, kde->sides[axis]) / kde->bin_side) + 1;
  }
  RHO_FOR_POINTS(bin, bins) {
    source own = {point, 0, id, context->rank};
    for (int axis = 0; axis < 3; axis++) {
      own.key = own.key << KEY_BITS | (uint64_t)bin[axis] % (1 << KEY_BITS);
      own.id = bin[axis] == rho_floor_index(point.at[axis] / kde->bin_side) ? own.id : -1;
    }
    const uint64_t rank = (rho_hash(0, (double)own.key) >> 32) % (uint64_t)context->ranks;
    RHO_TRY(rho_pack_copy(context, queue, (int)rank, &own));
  }
  return RHO_OK;
}

static rho_status send_images(const estimate *kde, rho_narrow_point point, int64_t id,
                              rho_send_queue *queue) {
  rho_box images = {{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < 3; axis++)
    if (kde->periods[axis] > 0) {
      images.low[axis] = rho_ceil_index((-kde->reach - point.at[axis]) / kde->periods[axis]);
      images.high[axis] = rho_floor_index((kde->reach - point.at[axis]) / kde->periods[axis]) + 2;
    }
  RHO_FOR_POINTS(image, images) {
    rho_narrow_point moved = point;
    for (int axis = 0; axis < 3; axis++)
      moved.at[axis] += (double)image[axis] * kde->periods[axis];
    RHO_TRY(send_to_bins(kde, moved, image[0] || image[1] || image[2] ? -1 : id, queue));
  }
  return RHO_OK;
}

static const source *source_at(const estimate *kde, int64_t i) {
  return &kde->sources[kde->order.items[i].value];
}

static rho_status sum_directly(const estimate *kde, int64_t first, int64_t end, int thread) {
  const rho_local_job *job = kde->job;
  rho_doubles *memory = &kde->workspaces[thread].columns;
  const int64_t count = end - first;
  RHO_RESERVE(job->context, *memory, 4 * count);
  double *const columns[4] = {memory->items, memory->items + count, memory->items + 2 * count,
                              memory->items + 3 * count};
  for (int64_t i = 0; i < count; i++) {
    const rho_narrow_point *point = &source_at(kde, first + i)->point;
    for (int k = 0; k < 4; k++)
      columns[k][i] = k < 3 ? point->at[k] / kde->sigma : point->amount;
  }
  const double norm = kde->norm / pow(sqrt(2 * RHO_PI) * kde->sigma, 3);
  for (int64_t i = 0; i < count; i++) {
    const source *own = source_at(kde, first + i);
    if (own->id < 0)
      continue;
    const double sum = RHO_SELECT(job->context, rho_sum_gaussians)(
        columns, count, (double[]){columns[0][i], columns[1][i], columns[2][i]},
        kde->reach / kde->sigma);
    RHO_TRY(rho_report_density(job, thread, own->rank, (rho_local_values){own->id, sum * norm}));
  }
  return RHO_OK;
}

static rho_status sum_on_lattice(const estimate *kde, int64_t first, int64_t end,
                                 const rho_bounds *bounds, int thread) {
  const rho_local_job *job = kde->job;
  workspace *own = &kde->workspaces[thread];
  double low[3], sides[3];
  for (int axis = 0; axis < 3; axis++) {
    low[axis] = floor(bounds->low[axis]);
    sides[axis] = bounds->high[axis] - low[axis];
  }
  RHO_TRY(open_lattice(job->context, sides, 2, &own->lattice));
  RHO_RESERVE(job->context, own->points, end - first);
  rho_narrow_point *points = own->points.items;
  for (int64_t i = first; i < end; i++) {
    points[i - first] = source_at(kde, i)->point;
    rho_subtract(points[i - first].at, low, points[i - first].at);
  }
  RHO_SELECT(job->context, rho_spread_narrow)(&WINDOW, points, end - first, &own->lattice.view);
  RHO_TRY(blur_lattice(kde, (double[3]){0}, &own->lattice));
  int64_t count = 0;
  for (int64_t i = first; i < end; i++)
    if (source_at(kde, i)->id >= 0)
      points[count++] = points[i - first];
  RHO_SELECT(job->context, rho_gather_narrow)(&WINDOW, points, count, &own->lattice.view);
  for (int64_t i = first; i < end; i++)
    if (source_at(kde, i)->id >= 0)
      RHO_TRY(rho_report_density(
          job, thread, source_at(kde, i)->rank,
          (rho_local_values){source_at(kde, i)->id, points++->amount * kde->norm}));
  return RHO_OK;
}

static rho_status sum_bins(void *data, int64_t task, int thread) {
  const estimate *kde = data;
  for (int64_t bin = task; bin < kde->bins.count; bin += TASKS) {
    const int64_t first = kde->bins.items[bin], end = kde->bins.items[bin + 1];
    rho_bounds bounds = rho_no_bounds();
    for (int64_t i = first; i < end; i++)
      rho_bounds_include(&bounds, source_at(kde, i)->point.at);
    RHO_TRY((double)(end - first) > MOST_SUMMED * pow(kde->sigma / 2, 1.5) &&
                    rho_bounds_longest_side(&bounds) < 2 * kde->bin_side
                ? sum_on_lattice(kde, first, end, &bounds, thread)
                : sum_directly(kde, first, end, thread));
  }
  return RHO_OK;
}

static rho_status estimate_in_bins(estimate *kde) {
  const rho_local_job *job = kde->job;
  rho_context *context = job->context;
  double copies = (double)job->input.count;
  for (int axis = 0; axis < 3; axis++)
    copies *=
        1 + 2 * kde->reach /
                rho_min(kde->periods[axis] > 0 ? kde->periods[axis] : INFINITY, kde->bin_side);
  RHO_TRY(rho_require_memory(context, 3 * copies * sizeof(source), "KDE at %.3g particles",
                             (double)job->input.count));
  rho_send_queue queue = {sizeof(source)};
  rho_chunk chunk;
  for (int64_t next = 0; rho_next_chunk(context, &job->input, &next, INT64_MAX, &chunk);) {
    for (int i = 0; i < chunk.count; i++)
      RHO_TRY(send_images(kde, point_of(kde, &chunk, i), chunk.id[i], &queue));
    RHO_TRY(rho_poll(context));
  }
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, &queue, 1, &received));
  kde->sources = received.items;
  RHO_RESERVE(context, kde->order, received.count);
  for (int64_t i = 0; i < received.count; i++)
    kde->order.items[kde->order.count++] = (rho_entry){kde->sources[i].key, i};
  RHO_TRY(rho_sort(context, &kde->order));
  RHO_TRY(rho_find_runs(context, &kde->order, &kde->bins));
  RHO_NEW(context, kde->workspaces, context->threads);
  rho_stage(context, 1);
  return rho_run_tasks(context, rho_min_index(kde->bins.count, TASKS), sum_bins, kde);
}

static rho_status find_reach(const rho_local_job *job, double *sigmas) {
  double lightness = 0, total = 0;
  rho_chunk chunk;
  const bool has_masses = job->input.particles.mass.data;
  for (int64_t next = 0;
       has_masses && rho_next_chunk(job->context, &job->input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++) {
      lightness = chunk.mass[i] != 0 ? rho_max(1 / fabs(chunk.mass[i]), lightness) : lightness;
      total += fabs(chunk.mass[i]);
    }
  RHO_TRY(rho_reduce(job->context, RHO_MAX, &lightness, 1));
  RHO_TRY(rho_reduce(job->context, RHO_SUM, &total, 1));
  const double ratio = rho_max(total * lightness, (double)job->input.total);
  *sigmas = rho_clamp(sqrt(2 * log(ratio / TAIL_SHARE)), LEAST_REACH, MOST_REACH);
  return RHO_OK;
}

rho_status rho_local_kde(rho_local_job *job, double sigma) {
  const rho_input *input = &job->input;
  double reach;
  RHO_TRY(find_reach(job, &reach));
  const double steps = STEPS_PER_REACH_AND_SIGMA * reach;
  estimate kde = {job, sigma / steps, .sigma = steps, reach * steps, BIN_SIGMAS * steps};
  kde.norm = pow(sqrt(2 * RHO_PI) * steps, 3 - job->dimensions) / pow(kde.step, job->dimensions);
  double points = 1, longest = 0;
  for (int axis = 0; axis < 3; axis++) {
    const double period = input->period[axis];
    kde.low[axis] = period > 0 ? input->box_low[axis] : input->bounds.low[axis];
    kde.periods[axis] = period / kde.step;
    kde.sides[axis] = (period > 0 ? period : rho_bounds_side(&input->bounds, axis)) / kde.step;
    points *= kde.sides[axis] + RHO_NARROW_WIDTH;
    longest = rho_max(kde.sides[axis], longest);
  }
  if (longest > 1e12)
    return RHO_REFUSE(job->context, "A Bandwidth of %g is too small for particles that span %g.",
                      sigma, longest * kde.step);
  return points <= MOST_POINTS && longest <= LONGEST_SIDE ? estimate_on_one_lattice(&kde)
                                                          : estimate_in_bins(&kde);
}
