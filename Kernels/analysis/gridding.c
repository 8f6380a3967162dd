#include "analysis/gridding.h"

#include "base/locks.h"
#include "base/tasks.h"
#include "grid/accumulator.h"
#include "points/redistribution.h"
#include "points/streaming/passes.h"

#include <float.h>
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
  rho_spin_lock *locks;         /* for each plane */
  rho_accumulator *accumulator; /* on several ranks */
} sorting;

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

static int64_t tile_side(const rho_gridding *gridding, int axis) {
  return gridding->sizes[axis] > 1 ? RHO_GRIDDING_BIN + gridding->kernel.width - 1 : 1;
}

/* On one rank, which has the whole grid. */
static void empty_tile(const sorting *job, const int64_t corner[3], rho_gridding_tile tile) {
  const rho_gridding *gridding = job->gridding;
  const int64_t *sizes = gridding->sizes, width = tile_side(gridding, 0),
                height = tile_side(gridding, 1),
                unwrapped = rho_min_index(width, sizes[0] - corner[0]);
  for (int64_t z = 0; z < tile_side(gridding, 2); z++) {
    const int64_t plane = (corner[2] + z) % sizes[2];
    rho_lock(&job->locks[plane]);
    for (int64_t y = 0, at = corner[1]; y < height; y++, at = at + 1 < sizes[1] ? at + 1 : 0) {
      float *row = job->values + rho_box_offset(&gridding->pencil, 0, at, plane);
      for (int64_t x = 0; x < unwrapped; x++)
        row[corner[0] + x] += tile[z][y][x];
      for (int64_t x = unwrapped; x < width; x++)
        row[(corner[0] + x) % sizes[0]] += tile[z][y][x];
    }
    rho_unlock(&job->locks[plane]);
    memset(tile[z], 0, (size_t)height * sizeof tile[z][0]);
  }
}

static rho_status accumulate_tile(const sorting *job, const int64_t corner[3],
                                  rho_gridding_tile tile) {
  const int64_t *sizes = job->gridding->sizes, width = tile_side(job->gridding, 0),
                height = tile_side(job->gridding, 1);
  double values[RHO_GRIDDING_TILE][RHO_GRIDDING_TILE];
  for (int64_t z = 0; z < tile_side(job->gridding, 2); z++) {
    for (int64_t y = 0; y < height; y++)
      for (int64_t x = 0; x < RHO_GRIDDING_TILE; x++)
        values[y][x] = tile[z][y][x];
    memset(tile[z], 0, (size_t)height * sizeof tile[z][0]);
    /* The plane goes in parts, where it crosses the grid's end. */
    rho_box part = {.low[2] = (corner[2] + z) % sizes[2]};
    part.high[2] = part.low[2] + 1;
    for (int64_t y = 0; y < height; y += rho_box_size(&part, 1))
      for (int64_t x = 0; x < width; x += rho_box_size(&part, 0)) {
        part.low[0] = (corner[0] + x) % sizes[0];
        part.low[1] = (corner[1] + y) % sizes[1];
        part.high[0] = rho_min_index(part.low[0] + width - x, sizes[0]);
        part.high[1] = rho_min_index(part.low[1] + height - y, sizes[1]);
        RHO_TRY(rho_accumulator_add(job->accumulator, &(rho_view){&values[y][x], RHO_GRIDDING_TILE},
                                    &part, false));
      }
  }
  return RHO_OK;
}

static rho_status spread_bins(void *data, int64_t task, int thread) {
  const sorting *job = data;
  const int64_t *ends = job->next + (job->parts - 1) * job->bin_count;
  task = rho_from_both_ends(task, rho_divide_up(job->bin_count, BINS_PER_TASK));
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
      if (job->accumulator)
        RHO_TRY(accumulate_tile(job, corner, job->tiles[thread]));
      else
        empty_tile(job, corner, job->tiles[thread]);
      RHO_TRY(rho_poll(job->context));
    }
  }
  return RHO_OK;
}

/* The bins that points inside `bounds` can fall in. */
static void choose_bins(sorting *job, const rho_bounds *bounds) {
  const rho_gridding *gridding = job->gridding;
  job->bin_count = 1;
  for (int axis = 0; axis < 3; axis++) {
    const int along = gridding->axis_of[axis];
    job->bins[axis] = job->all_bins[axis] = rho_divide_up(gridding->sizes[axis], RHO_GRIDDING_BIN);
    if (along >= 0 && bounds->low[along] <= bounds->high[along]) {
      const double rounding = 8 * DBL_EPSILON * fabs(bounds->low[along] - gridding->corner[axis]);
      /* The first, the last and the one at the seam may be short. */
      const double bins = 3 + (rho_bounds_side(bounds, along) + rounding) /
                                  gridding->periods[axis] * (double)job->all_bins[axis];
      if (bins < (double)job->all_bins[axis]) {
        job->bins[axis] = (int64_t)bins;
        job->first_bins[axis] =
            (int64_t)(start_of(gridding, axis, bounds->low[along]) / RHO_GRIDDING_BIN);
      }
    }
    job->bin_count *= job->bins[axis];
  }
}

static rho_status spread_points(sorting job, const rho_bounds *bounds) {
  rho_context *context = job.context;
  choose_bins(&job, bounds);
  RHO_NEW(context, job.next, job.parts * job.bin_count);
  RHO_TRY(rho_run_tasks(context, job.parts, sort_part, &job));
  for (int64_t bin = 0, placed = 0; bin < job.bin_count; bin++)
    for (int64_t part = 0; part < job.parts; part++) {
      const int64_t count = job.next[part * job.bin_count + bin];
      job.next[part * job.bin_count + bin] = placed;
      placed += count;
    }
  RHO_NEW(context, job.points, job.input->count);
  RHO_TRY(rho_run_tasks(context, job.parts, sort_part, &job));
  RHO_NEW(context, job.tiles, context->threads);
  rho_stage(context, 1);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(job.bin_count, BINS_PER_TASK), spread_bins, &job));
  rho_release(context, job.points);
  return RHO_OK;
}

/* Pencils of equal size may hold very unequal numbers of points. So those are spread in blocks of
 * equal count, and only their sums go to the pencils. */
static rho_status spread_part(void *data, rho_part *part) {
  sorting job = *(const sorting *)data;
  rho_bounds bounds = part->own_bounds;
  job.input = &part->input;
  if (!job.accumulator)
    return spread_points(job, &bounds);
  rho_redistribution moved;
  RHO_TRY(rho_redistribute_particles(
      job.context, NULL, NULL, job.gridding->axis_of[1] >= 0 ? job.accumulator->owners.items : NULL,
      false, &part->input, &moved));
  for (int axis = 0; axis < 3; axis++) {
    bounds.low[axis] = rho_max(moved.blocks.own.low[axis], bounds.low[axis]);
    bounds.high[axis] = rho_min(moved.blocks.own.high[axis], bounds.high[axis]);
  }
  RHO_TRY(spread_points(job, &bounds));
  return rho_accumulator_flush(job.accumulator);
}

rho_status rho_grid_points(rho_context *context, const rho_gridding *gridding,
                           const rho_input *input, float **values) {
  const int64_t count = (int64_t)rho_box_volume(&gridding->pencil);
  RHO_NEW(context, *values, count);
  sorting job = {context, gridding, .parts = context->threads, .values = *values};
  RHO_NEW(context, job.locks, gridding->sizes[2]);
  rho_accumulator accumulator;
  if (context->ranks > 1)
    RHO_TRY(rho_accumulator_open(context, gridding->sizes, (bool[3]){0}, &gridding->pencil, 1,
                                 job.accumulator = &accumulator));
  const double points = (double)gridding->sizes[0] * (double)gridding->sizes[1] *
                        (double)gridding->sizes[2] / context->ranks;
  RHO_TRY(rho_for_each_part(
      context, input, &(rho_pass){spread_part, &job, 1, false, sizeof(rho_binned_point), points}));
  for (int64_t i = 0; job.accumulator && i < count; i++)
    job.values[i] = (float)accumulator.sums[0][i];
  rho_release_newer(context, *values);
  return RHO_OK;
}
