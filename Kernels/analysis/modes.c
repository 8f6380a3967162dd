#include "analysis/modes.h"

#include "base/tasks.h"
#include "grid/grid.h"
#include "grid/pieces.h"

#include <inttypes.h>
#include <string.h>

/* Neighbouring columns are gathered together, to use all of each cache line. A task has enough rows
 * to hide the cost of taking it. */
enum { COLUMNS = 8, ROWS_PER_TASK = 16 };
/* In planes. The margin is what a kernel adds to the side of a pencil. */
enum { THINNEST_SLAB = 32, PENCIL_MARGIN = 8 };

/* How many wave numbers from 0 on can lie in a shell. */
static int64_t waves_kept(const rho_modes *modes, int axis) {
  int64_t count = 0;
  while (count <= modes->whole.high[axis] / 2 &&
         rho_shell_of(sqrt(modes->shells.squares[axis][count])) < modes->shells.count)
    count++;
  return count;
}

/* The place in its transform of a mode that is kept along the second axis. */
static int64_t mode_of_row(const rho_modes *modes, int64_t row) {
  const int64_t kept = modes->waves[1];
  return row <= kept / 2 ? row : row + modes->whole.high[1] - kept;
}

/* Slabs spare a transpose. Where they would be thin, ranks get pencils, and a few may stay idle if
 * that makes the others' shorter around. */
static void arrange_ranks(const rho_context *context, rho_modes *modes) {
  const int64_t *sizes = modes->whole.high;
  const bool is_thin = sizes[2] < THINNEST_SLAB * (int64_t)context->ranks;
  int64_t least = INT64_MAX;
  for (int across = 1; across == 1 || (is_thin && across <= sizes[1] &&
                                       across * across <= 2 * (int64_t)context->ranks);
       across++) {
    const int rows = context->ranks / across;
    const int64_t room = (rho_divide_up(sizes[1], across) + PENCIL_MARGIN) *
                         (rho_divide_up(sizes[2], rows) + PENCIL_MARGIN);
    if (room < least) {
      least = room;
      modes->parts[0] = across;
      modes->parts[1] = rows;
    }
  }
}

/* This rank's part of `box`, with the ranks of a row across one axis and the rows across another.
 */
static rho_box part_of(const rho_modes *modes, rho_box box, int in_row, int by_rows) {
  const int rank = modes->context->rank, axes[2] = {in_row, by_rows},
            places[2] = {rank % modes->parts[0], rank / modes->parts[0]};
  for (int i = 0; i < 2; i++) {
    const int64_t low = box.low[axes[i]], size = rho_box_size(&box, axes[i]);
    box.low[axes[i]] = low + rho_part_start(size, places[i], modes->parts[i]);
    box.high[axes[i]] = low + rho_part_start(size, places[i] + 1, modes->parts[i]);
  }
  return places[1] < modes->parts[1] ? box : (rho_box){0};
}

rho_status rho_modes_open(rho_context *context, const int64_t sizes[3], const double lengths[3],
                          int64_t shells, int samples, int axis_of[3], rho_modes *modes) {
  int kept[3] = {0}, count = 0;
  for (int axis = 0; axis < 3; axis++)
    if (sizes[axis] > 1)
      kept[count++] = axis;
  if (count == 0)
    return RHO_REFUSE(context, "Input is a single point, which has no spectrum.");
  axis_of[0] = count > 1 ? kept[0] : -1;
  axis_of[1] = count > 2 ? kept[1] : -1;
  axis_of[2] = kept[count - 1];
  *modes = (rho_modes){context, .samples_left = samples};
  double periods[3];
  for (int axis = 0; axis < 3; axis++) {
    modes->whole.high[axis] = axis_of[axis] < 0 ? 1 : sizes[axis_of[axis]];
    periods[axis] = axis_of[axis] < 0 ? 0 : fabs(lengths[axis_of[axis]]);
  }
  arrange_ranks(context, modes);
  modes->pencil = part_of(modes, modes->whole, 1, 2);
  RHO_TRY(rho_require_memory(context,
                             rho_box_volume(&modes->pencil) * (context->ranks > 1 ? 32 : 12),
                             "A transform of %" PRId64 " x %" PRId64 " x %" PRId64 " points",
                             sizes[0], sizes[1], sizes[2]));
  RHO_TRY(rho_shells_open(context, modes->whole.high, periods, shells, &modes->shells));
  for (int axis = 0; axis < 3; axis++)
    RHO_TRY(rho_fourier_open(context, modes->whole.high[axis], &modes->transforms[axis]));
  modes->waves[0] = waves_kept(modes, 0);
  modes->waves[1] = rho_min_index(2 * waves_kept(modes, 1) - 1, modes->whole.high[1]);
  const rho_box all = {{0}, {modes->waves[0], modes->waves[1], modes->whole.high[2]}};
  modes->lines = modes->pencil;
  modes->lines.high[0] = rho_min_index(modes->waves[0], modes->lines.high[0]);
  modes->kept = part_of(modes, all, 0, 2);
  modes->own = part_of(modes, all, 0, all.high[1] > 1 ? 1 : 0);
  if (samples > 1)
    RHO_NEW(context, modes->power, (int64_t)rho_box_volume(&modes->own));
  return RHO_OK;
}

/* One thread's working memory. */
typedef struct workspace {
  float *rows[2];
  kiss_fft_cpx *plane, *columns, *result;
} workspace;

typedef struct transform {
  const rho_modes *modes;
  rho_row_function *read_row;
  const void *data;
  double scale;
  kiss_fft_cpx *values, *lines; /* the second for pencils only */
  workspace *workspaces;
  int64_t room, planes_per_task;
} transform;

/* Transforms `count` rows of the pencil, from `first` on. Two real ones make one complex one. */
static void transform_rows(const transform *job, const workspace *own, int64_t first, int64_t count,
                           kiss_fft_cpx *to) {
  const rho_modes *modes = job->modes;
  const int64_t width = modes->whole.high[0], height = rho_box_size(&modes->pencil, 1),
                kept = modes->waves[0];
  for (int64_t row = first; row < first + count; row += 2, to += 2 * kept) {
    const int64_t pair = rho_min_index(first + count - row, 2);
    for (int64_t i = 0; i < pair; i++)
      job->read_row(job->data, modes->pencil.low[1] + (row + i) % height,
                    modes->pencil.low[2] + (row + i) / height, own->rows[i]);
    for (int64_t x = 0; x < width; x++)
      own->columns[x] = (kiss_fft_cpx){own->rows[0][x], pair == 2 ? own->rows[1][x] : 0};
    rho_fourier_transform(&modes->transforms[0], own->columns, own->result);
    for (int64_t x = 0; x < kept; x++) {
      const kiss_fft_cpx a = own->result[x], b = own->result[x ? width - x : 0];
      to[x] = (kiss_fft_cpx){(a.r + b.r) / 2, (a.i - b.i) / 2};
      if (pair == 2)
        to[kept + x] = (kiss_fft_cpx){(a.i + b.i) / 2, (b.r - a.r) / 2};
    }
  }
}

static void gather_columns(const transform *job, const workspace *own, const kiss_fft_cpx *from,
                           int64_t stride, int64_t length, int64_t count) {
  for (int64_t i = 0; i < length; i++) {
    __builtin_prefetch(from + rho_min_index(i + 16, length - 1) * stride + count - 1);
    for (int64_t column = 0; column < count; column++)
      own->columns[column * job->room + i] = from[i * stride + column];
  }
}

static rho_status transform_pencil(void *data, int64_t task, int thread) {
  const transform *job = data;
  const int64_t height = rho_box_size(&job->modes->pencil, 1);
  transform_rows(job, &job->workspaces[thread], task * height, height,
                 job->lines + task * height * job->modes->waves[0]);
  return RHO_OK;
}

static rho_status transform_planes(void *data, int64_t task, int thread) {
  const transform *job = data;
  const rho_modes *modes = job->modes;
  const workspace *own = &job->workspaces[thread];
  const int64_t height = modes->whole.high[1], width = rho_box_size(&modes->kept, 0),
                rows = modes->waves[1], first = task * job->planes_per_task;
  kiss_fft_cpx *to = job->values + first * rows * width;
  if (height == 1) {
    transform_rows(job, own, first,
                   rho_min_index(job->planes_per_task, rho_box_size(&modes->pencil, 2) - first),
                   to);
    return RHO_OK;
  }
  const kiss_fft_cpx *plane = job->lines ? job->lines + first * height * width : own->plane;
  if (!job->lines)
    transform_rows(job, own, first * height, height, own->plane);
  for (int64_t x = 0; x < width; x += COLUMNS) {
    const int64_t count = rho_min_index(COLUMNS, width - x);
    gather_columns(job, own, plane + x, width, height, count);
    for (int64_t column = 0; column < count; column++)
      rho_fourier_transform(&modes->transforms[1], own->columns + column * job->room,
                            own->result + column * job->room);
    for (int64_t row = 0; row < rows; row++)
      for (int64_t column = 0; column < count; column++)
        to[row * width + x + column] = own->result[column * job->room + mode_of_row(modes, row)];
  }
  return RHO_OK;
}

/* Takes the modes of one transformed column. `summed` is the power of the earlier samples, or NULL.
 */
static void add_column(const transform *job, int64_t x, int64_t y, const kiss_fft_cpx *values,
                       double *summed, rho_shell *sums) {
  const rho_modes *modes = job->modes;
  const rho_shells *shells = &modes->shells;
  const double across = shells->squares[0][x] + shells->squares[1][y],
               gain = job->scale * shells->gains[0][x] * shells->gains[1][y];
  const double twins = x > 0 && 2 * x != modes->whole.high[0] ? 2 : 1;
  for (int64_t z = 0; z < modes->whole.high[2]; z++) {
    const double k = sqrt(across + shells->squares[2][z]);
    const int64_t number = rho_shell_of(k);
    if (number < 0 || number >= shells->count)
      continue;
    double power = gain * shells->gains[2][z] * (rho_square(values[z].r) + rho_square(values[z].i));
    if (summed)
      power = summed[z] += power;
    if (modes->samples_left > 0)
      continue;
    sums[number].modes += twins;
    sums[number].k += twins * k;
    sums[number].power += twins * power;
    sums[number].squares += twins * power * power;
  }
}

static rho_status transform_depth(void *data, int64_t task, int thread) {
  const transform *job = data;
  const rho_modes *modes = job->modes;
  const rho_shells *shells = &modes->shells;
  const workspace *own = &job->workspaces[thread];
  const int64_t width = rho_box_size(&modes->own, 0), blocks = rho_divide_up(width, COLUMNS),
                depth = modes->whole.high[2];
  const int64_t x = modes->own.low[0] + task % blocks * COLUMNS,
                row = modes->own.low[1] + task / blocks, y = mode_of_row(modes, row);
  const int64_t place = rho_box_offset(&modes->own, x, row, 0);
  int64_t count = rho_min_index(COLUMNS, modes->own.high[0] - x);
  while (count > 0 && rho_shell_of(sqrt(shells->squares[0][x + count - 1] +
                                        shells->squares[1][y])) >= shells->count)
    count--;
  if (count > 0)
    gather_columns(job, own, job->values + place, width * rho_box_size(&modes->own, 1), depth,
                   count);
  for (int64_t column = 0; column < count; column++) {
    rho_fourier_transform(&modes->transforms[2], own->columns + column * job->room, own->result);
    add_column(job, x + column, y, own->result,
               modes->power ? modes->power + (place + column) * depth : NULL,
               shells->sums + thread * shells->count);
  }
  return RHO_OK;
}

static rho_status open_workspaces(rho_context *context, transform *job) {
  const rho_modes *modes = job->modes;
  for (int axis = 0; axis < 3; axis++) /* The padding keeps the columns off one set of the cache. */
    job->room = rho_max_index(rho_fourier_room(&modes->transforms[axis]) + COLUMNS, job->room);
  const int64_t columns = rho_min_index(COLUMNS, modes->waves[0]);
  RHO_NEW(context, job->workspaces, context->threads);
  for (workspace *own = job->workspaces; own < job->workspaces + context->threads; own++) {
    for (int i = 0; i < 2; i++)
      RHO_NEW(context, own->rows[i], modes->whole.high[0]);
    RHO_NEW(context, own->plane, modes->parts[0] > 1 ? 0 : modes->whole.high[1] * modes->waves[0]);
    RHO_NEW(context, own->columns, columns * job->room);
    RHO_NEW(context, own->result, columns * job->room);
  }
  return RHO_OK;
}

static void close_workspaces(rho_context *context, const transform *job) {
  for (const workspace *own = job->workspaces; own < job->workspaces + context->threads; own++) {
    void *const blocks[] = {own->rows[0], own->rows[1], own->plane, own->columns, own->result};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
      rho_release(context, blocks[i]);
  }
}

static rho_status transpose(rho_context *context, const rho_box *held, const rho_box *wanted,
                            kiss_fft_cpx **values) {
  kiss_fft_cpx *before = *values;
  RHO_NEW(context, *values, (int64_t)rho_box_volume(wanted));
  RHO_TRY(rho_move_points(context, sizeof *before, held, before, wanted, *values));
  rho_release(context, before);
  return RHO_OK;
}

/* Leaves the lines of this rank's waves along the first axis, whole along the second. */
static rho_status transform_pencils(rho_context *context, transform *job) {
  const rho_modes *modes = job->modes;
  rho_box wanted = modes->kept;
  wanted.high[1] = modes->whole.high[1];
  RHO_NEW(context, job->lines, (int64_t)rho_box_volume(&modes->lines));
  RHO_TRY(rho_run_tasks(context, rho_box_size(&modes->pencil, 2), transform_pencil, job));
  return transpose(context, &modes->lines, &wanted, &job->lines);
}

rho_status rho_modes_add(rho_modes *modes, rho_row_function *read_row, const void *data,
                         double scale) {
  rho_context *context = modes->context;
  transform job = {modes, read_row, data, scale,
                   .planes_per_task = modes->whole.high[1] == 1 ? ROWS_PER_TASK : 1};
  RHO_TRY(open_workspaces(context, &job));
  if (modes->parts[0] > 1)
    RHO_TRY(transform_pencils(context, &job));
  RHO_NEW(context, job.values, (int64_t)rho_box_volume(&modes->kept));
  RHO_TRY(rho_run_tasks(context,
                        rho_divide_up(rho_box_size(&modes->pencil, 2), job.planes_per_task),
                        transform_planes, &job));
  rho_release(context, job.lines);
  if (context->ranks > 1)
    RHO_TRY(transpose(context, &modes->kept, &modes->own, &job.values));
  modes->samples_left--;
  rho_stage(context, context->stage_end);
  RHO_TRY(rho_run_tasks(
      context, rho_divide_up(rho_box_size(&modes->own, 0), COLUMNS) * rho_box_size(&modes->own, 1),
      transform_depth, &job));
  rho_release(context, job.values);
  close_workspaces(context, &job);
  return RHO_OK;
}
