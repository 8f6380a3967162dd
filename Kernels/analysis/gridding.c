#include "analysis/gridding.h"

#include "base/tasks.h"
#include "parallel/send_queue.h"

#include <sched.h>
#include <string.h>

/* A tile is emptied after this many points, or its floats would lose the digits of a clump. */
enum { POINTS_PER_TILE = 4096, BINS_PER_TASK = 16 };

typedef struct sorting {
  rho_context *context;
  const rho_gridding *gridding;
  const rho_input *input;
  int64_t all_bins[3], first_bins[3], bins[3]; /* those of this rank may wrap around */
  int64_t bin_count, parts;
  int64_t *next; /* [parts][bin_count]: counts, and then where each part's points of a bin go */
  rho_binned_point *points;
  rho_gridding_tile *tiles; /* [threads] */
  float *values;
  int *locks; /* for each plane of the pencil */
} sorting;

static int64_t wrap(int64_t i, int64_t size) {
  return i - rho_divide_down(i, size) * size;
}

/* Where a point's kernel starts, in steps from one before the grid's first point: from 0 to its
 * size. */
static double start_of(const rho_gridding *gridding, int axis, double x) {
  const double size = (double)gridding->sizes[axis];
  const double turns = (x - gridding->corner[axis]) / gridding->periods[axis] +
                       (1 - 0.5 * gridding->kernel.width) / size;
  const double rest = fabs(turns) < 0x1p31 ? turns - (double)(int32_t)turns : fmod(turns, 1);
  return rho_min(rest + (rest < 0), 1 - 0x1p-52) * size;
}

static rho_status sort_part(void *data, int64_t part, int thread) {
  (void)thread;
  const sorting *job = data;
  const rho_gridding *gridding = job->gridding;
  const int64_t count = job->input->particles.count,
                end = rho_part_start(count, part + 1, job->parts);
  int64_t *next = job->next + part * job->bin_count;
  const float last_start = nextafterf(RHO_GRIDDING_BIN, 0);
  rho_chunk chunk;
  for (int64_t first = rho_part_start(count, part, job->parts);
       rho_next_chunk(job->context, job->input, &first, end, &chunk);) {
    int64_t bins[RHO_CHUNK] = {0};
    float starts[3][RHO_CHUNK] = {0};
    for (int axis = 2; axis >= 0; axis--)
      for (int i = 0; gridding->axis_of[axis] >= 0 && i < chunk.count; i++) {
        const double start = start_of(gridding, axis, chunk.x[gridding->axis_of[axis]][i]);
        const int32_t bin = (int32_t)(start / RHO_GRIDDING_BIN);
        const float within = (float)(start - bin * RHO_GRIDDING_BIN);
        const int64_t own = bin - job->first_bins[axis];
        bins[i] = bins[i] * job->bins[axis] + own + (own < 0 ? job->all_bins[axis] : 0);
        starts[axis][i] = within < last_start ? within : last_start;
      }
    for (int i = 0; i < chunk.count; i++) {
      const int64_t place = next[bins[i]]++;
      if (job->points)
        job->points[place] = (rho_binned_point){{starts[0][i], starts[1][i], starts[2][i]},
                                                (float)(chunk.mass[i] / gridding->unit_mass)};
    }
    RHO_TRY(rho_poll(job->context));
  }
  return RHO_OK;
}

static void empty_tile(const sorting *job, const int64_t corner[3], rho_gridding_tile tile) {
  const rho_gridding *gridding = job->gridding;
  const int64_t *sizes = gridding->sizes;
  int64_t sides[3];
  for (int axis = 0; axis < 3; axis++)
    sides[axis] = sizes[axis] > 1 ? RHO_GRIDDING_BIN + gridding->kernel.width - 1 : 1;
  const int64_t unwrapped = rho_min_index(sides[0], sizes[0] - corner[0]);
  for (int64_t z = 0; z < sides[2]; z++) {
    const int64_t plane = wrap(corner[2] + z, sizes[2]);
    if (plane >= gridding->pencil.low[2] && plane < gridding->pencil.high[2]) {
      int *lock = &job->locks[plane - gridding->pencil.low[2]];
      while (__atomic_exchange_n(lock, 1, __ATOMIC_ACQUIRE))
        sched_yield();
      for (int64_t y = 0, at = corner[1]; y < sides[1]; y++, at = at + 1 < sizes[1] ? at + 1 : 0) {
        if (at < gridding->pencil.low[1] || at >= gridding->pencil.high[1])
          continue;
        float *row = job->values + rho_box_offset(&gridding->pencil, 0, at, plane);
        for (int64_t x = 0; x < unwrapped; x++)
          row[corner[0] + x] += tile[z][y][x];
        for (int64_t x = unwrapped; x < sides[0]; x++)
          row[(corner[0] + x) % sizes[0]] += tile[z][y][x];
      }
      __atomic_store_n(lock, 0, __ATOMIC_RELEASE);
    }
    memset(tile[z], 0, (size_t)sides[1] * sizeof tile[z][0]);
  }
}

static rho_status spread_bins(void *data, int64_t task, int thread) {
  const sorting *job = data;
  const int64_t *ends = job->next + (job->parts - 1) * job->bin_count;
  /* Tasks that run at one time take far planes, and so do not wait for each other's locks. */
  const int64_t tasks = rho_divide_up(job->bin_count, BINS_PER_TASK);
  task = task % 2 ? tasks - 1 - task / 2 : task / 2;
  for (int64_t bin = task * BINS_PER_TASK;
       bin < rho_min_index((task + 1) * BINS_PER_TASK, job->bin_count); bin++) {
    int64_t corner[3];
    for (int64_t axis = 0, rest = bin; axis < 3; rest /= job->bins[axis++])
      corner[axis] =
          (job->first_bins[axis] + rest % job->bins[axis]) % job->all_bins[axis] * RHO_GRIDDING_BIN;
    for (int64_t first = bin ? ends[bin - 1] : 0; first < ends[bin]; first += POINTS_PER_TILE) {
      RHO_SELECT(job->context, rho_spread_on_tile)
      (job->gridding, job->points + first, rho_min_index(ends[bin] - first, POINTS_PER_TILE),
       job->tiles[thread]);
      empty_tile(job, corner, job->tiles[thread]);
      RHO_TRY(rho_poll(job->context));
    }
  }
  return RHO_OK;
}

/* The inverse of rho_part_start(). */
static int part_of_plane(int64_t plane, int64_t planes, int parts) {
  const int64_t each = planes / parts, larger = planes % parts;
  return (int)(plane < larger * (each + 1) ? plane / (each + 1) : (plane - larger) / each);
}

/* Lists the parts of an axis that a point's kernel reaches, with one plane more, since rounding to
 * a float may move its start up. */
static int find_parts(const rho_gridding *gridding, int axis, const double point[3],
                      int found[RHO_WIDEST_KERNEL + 1]) {
  const int parts = gridding->parts[axis - 1];
  const int64_t planes = gridding->sizes[axis],
                first = parts > 1
                            ? (int64_t)start_of(gridding, axis, point[gridding->axis_of[axis]])
                            : 0;
  int count = 0;
  for (int64_t k = 0; k <= gridding->kernel.width && k < planes && count < parts;) {
    const int64_t plane = (first + k) % planes;
    found[count] = part_of_plane(plane, planes, parts);
    k += rho_part_start(planes, found[count] + 1, parts) - plane;
    count += count == 0 || found[count] != found[0];
  }
  return count;
}

/* Gives each rank the points that reach its pencil, as x, y, z and mass. */
static rho_status send_points(rho_context *context, const rho_gridding *gridding,
                              const rho_input *input, rho_message_buffer *received) {
  rho_send_queue queue = {.size = 4 * sizeof(double)};
  rho_chunk chunk;
  for (int64_t next = 0; rho_next_chunk(context, input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++) {
      const double point[4] = {chunk.x[0][i], chunk.x[1][i], chunk.x[2][i], chunk.mass[i]};
      int places[RHO_WIDEST_KERNEL + 1], rows[RHO_WIDEST_KERNEL + 1];
      const int place_count = find_parts(gridding, 1, point, places),
                row_count = find_parts(gridding, 2, point, rows);
      for (int k = 0; k < place_count * row_count; k++)
        RHO_TRY(rho_pack_copy(context, &queue,
                              rows[k / place_count] * gridding->parts[0] + places[k % place_count],
                              point));
    }
  return rho_send_queued(context, &queue, 1, received);
}

rho_status rho_grid_points(rho_context *context, const rho_gridding *gridding,
                           const rho_input *input, double progress, float **values) {
  rho_input own = *input;
  rho_message_buffer received = {0};
  if (context->ranks > 1) {
    RHO_TRY(send_points(context, gridding, input, &received));
    const double *numbers = received.items;
    const rho_particles points = {
        received.count,
        {{numbers, RHO_DOUBLE, 4}, {numbers + 1, RHO_DOUBLE, 4}, {numbers + 2, RHO_DOUBLE, 4}},
        {numbers + 3, RHO_DOUBLE, 4}};
    RHO_TRY(rho_input_replace(context, &points, &own));
  }
  sorting job = {context, gridding, &own, .parts = context->threads};
  job.bin_count = 1;
  for (int axis = 0; axis < 3; axis++) {
    const int64_t size = gridding->sizes[axis],
                  low = gridding->pencil.low[axis] - gridding->kernel.width,
                  span = gridding->pencil.high[axis] - low;
    job.all_bins[axis] = rho_divide_up(size, RHO_GRIDDING_BIN);
    /* The first, the last and the one at the seam may be short. */
    job.bins[axis] = rho_min_index(span / RHO_GRIDDING_BIN + 3, job.all_bins[axis]);
    job.first_bins[axis] =
        job.bins[axis] < job.all_bins[axis] ? wrap(low, size) / RHO_GRIDDING_BIN : 0;
    job.bin_count *= job.bins[axis];
  }
  RHO_NEW(context, job.next, job.parts * job.bin_count);
  RHO_TRY(rho_run_tasks(context, job.parts, sort_part, &job));
  for (int64_t bin = 0, placed = 0; bin < job.bin_count; bin++)
    for (int64_t part = 0; part < job.parts; part++) {
      const int64_t count = job.next[part * job.bin_count + bin];
      job.next[part * job.bin_count + bin] = placed;
      placed += count;
    }
  RHO_NEW(context, job.points, own.count);
  RHO_TRY(rho_run_tasks(context, job.parts, sort_part, &job));
  rho_buffer_release(context, &received);
  RHO_NEW(context, job.tiles, context->threads);
  RHO_NEW(context, job.locks, rho_box_size(&gridding->pencil, 2));
  RHO_NEW(context, job.values, (int64_t)rho_box_volume(&gridding->pencil));
  *values = job.values;
  rho_stage(context, progress);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(job.bin_count, BINS_PER_TASK), spread_bins, &job));
  rho_release(context, job.points);
  rho_release(context, job.tiles);
  rho_release(context, job.next);
  return RHO_OK;
}
