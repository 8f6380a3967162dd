#include "density/zoom/census.h"

#include "base/tasks.h"
#include "parallel/communication.h"
#include "points/streaming/passes.h"

#include <string.h>

enum { MASS = 3, LENGTH, AVERAGED };
enum { LISTED_PER_TASK = 8 * RHO_CHUNK };

typedef struct counting {
  rho_context *context;
  const rho_coarse_grid *grid;
  const rho_input *input;
  uint32_t *cells, *counts; /* the second [threads][cells] */
  float *longest;           /* likewise, rounded up */
} counting;

/* With its own copy of the grid, the compiler knows that `cells` is no part of it. */
static inline void find_cells(rho_coarse_grid grid, const rho_chunk *chunk,
                              int32_t *restrict cells) {
  const int count = chunk->count;
  memset(cells, 0, RHO_CHUNK * sizeof *cells);
  for (int axis = 2; axis >= 0; axis--) {
#pragma omp simd
    for (int i = 0; i < count; i++)
      cells[i] = cells[i] * (int32_t)grid.cells.high[axis] +
                 rho_coarse_index(&grid, axis, chunk->x[axis][i]);
  }
}

static rho_status count_task(void *data, int64_t task, int thread) {
  const counting *job = data;
  const rho_coarse_grid grid = *job->grid;
  const rho_array *lengths = &job->input->particles.smoothing_length;
  uint32_t *counts = job->counts + thread * grid.count;
  rho_chunk chunk;
  for (int64_t next = task * RHO_INPUT_TASK;
       rho_next_chunk(job->context, job->input, &next, (task + 1) * RHO_INPUT_TASK, &chunk);) {
    int32_t cells[RHO_CHUNK];
    find_cells(grid, &chunk, cells);
    for (int i = 0; i < chunk.count; i++) {
      if (grid.is_partial &&
          !rho_coarse_holds(&grid, (double[3]){chunk.x[0][i], chunk.x[1][i], chunk.x[2][i]}))
        continue;
      counts[cells[i]] += counts[cells[i]] < UINT32_MAX; /* Too few only keeps more. */
      job->cells[chunk.id[i]] = (uint32_t)cells[i] + 1;
    }
    for (int i = 0; lengths->data && i < chunk.count; i++) {
      float *longest = &job->longest[thread * grid.count + cells[i]];
      *longest = (float)rho_max(
          rho_min(rho_array_at(lengths, chunk.id[i]) / grid.diagonal * (1 + 1e-6), 1e30), *longest);
    }
  }
  return RHO_OK;
}

static rho_status count_part(void *data, rho_part *part) {
  counting *job = data;
  job->input = &part->input;
  RHO_NEW(job->context, job->cells, part->input.particles.count);
  return rho_run_tasks(job->context, rho_divide_up(part->input.particles.count, RHO_INPUT_TASK),
                       count_task, job);
}

rho_status rho_take_census(rho_context *context, const rho_coarse_grid *grid,
                           const rho_input *input, rho_census *census) {
  counting job = {context, grid};
  RHO_NEW(context, job.counts, context->threads * grid->count);
  RHO_NEW(context, job.longest, context->threads * grid->count);
  RHO_TRY(rho_for_each_part(context, input,
                            &(rho_pass){count_part, &job, 0.3, .bytes = sizeof *job.cells}));
  census->cells = input->streaming ? NULL : job.cells;
  RHO_NEW(context, census->counts, grid->count);
  RHO_NEW(context, census->longest, grid->count);
  for (int64_t thread = 0, i = 0; thread < context->threads; thread++)
    for (int64_t cell = 0; cell < grid->count; cell++, i++) {
      census->counts[cell] += job.counts[i];
      census->longest[cell] = rho_max(job.longest[i] * grid->diagonal, census->longest[cell]);
    }
  rho_release(context, job.counts);
  rho_release(context, job.longest);
  RHO_TRY(rho_reduce(context, RHO_SUM, census->counts, grid->count));
  return rho_reduce(context, RHO_MAX, census->longest, grid->count);
}

typedef struct keeping {
  rho_context *context;
  const rho_input *input;
  const uint32_t *cells, *ids; /* the second, if there are any, are the particles to keep */
  bool *is_kept;               /* by a cell plus 1 */
  int64_t *starts;             /* of each task's copies */
  double *copies;              /* [fields][count] */
  int64_t count;
} keeping;

static void copy_picks(const keeping *job, int64_t first, const uint32_t *picks, int count,
                       int64_t place) {
  const rho_particles *given = &job->input->particles;
  rho_chunk chunk;
  RHO_SELECT(job->context, rho_read_chunk)(job->input, first, picks, count, &chunk);
  for (int field = 0; field < AVERAGED + job->input->channels - 1; field++) {
    const rho_array *array =
        field < AVERAGED ? &given->smoothing_length : &given->averaged[field - AVERAGED];
    double *to = job->copies + field * job->count + place;
    for (int i = 0; i < count && (field != LENGTH || array->data); i++)
      to[i] = field < MASS    ? chunk.x[field][i]
              : field == MASS ? chunk.mass[i]
                              : rho_array_at(array, chunk.id[i]);
  }
}

/* Only counts, until there is room for the copies. */
static rho_status keep_task(void *data, int64_t task, int thread) {
  (void)thread;
  const keeping *job = data;
  const int64_t first = task * RHO_INPUT_TASK,
                count = rho_min_index(RHO_INPUT_TASK, job->input->particles.count - first);
  uint32_t picks[RHO_INPUT_TASK + 1];
  int64_t kept = 0;
  for (uint32_t i = 0; i < count; i++) {
    picks[kept] = i;
    kept += job->is_kept[job->cells[first + i]];
  }
  if (!job->copies)
    job->starts[task + 1] = kept;
  for (int64_t done = 0; job->copies && done < kept; done += RHO_CHUNK)
    copy_picks(job, first, picks + done, (int)rho_min_index(RHO_CHUNK, kept - done),
               job->starts[task] + done);
  return RHO_OK;
}

static rho_status copy_task(void *data, int64_t task, int thread) {
  (void)thread;
  const keeping *job = data;
  for (int64_t i = task * LISTED_PER_TASK;
       i < rho_min_index((task + 1) * LISTED_PER_TASK, job->count); i += RHO_CHUNK)
    copy_picks(job, 0, job->ids + i, (int)rho_min_index(RHO_CHUNK, job->count - i), i);
  return RHO_OK;
}

static rho_status copy_listed(const rho_coarse_grid *grid, const rho_census *census,
                              const double *flags, int64_t fields, keeping *job) {
  uint32_t *ids;
  RHO_NEW(job->context, ids, job->input->total);
  for (int64_t cell = 0; cell < grid->count; cell++)
    for (uint32_t i = census->starts[cell]; flags[cell] != 0 && i < census->starts[cell + 1]; i++)
      ids[job->count++] = census->ids[i];
  job->ids = ids;
  RHO_NEW(job->context, job->copies, fields * job->count);
  RHO_TRY(rho_run_tasks(job->context, rho_divide_up(job->count, LISTED_PER_TASK), copy_task, job));
  rho_release(job->context, ids);
  return RHO_OK;
}

static rho_status copy_flagged(const rho_coarse_grid *grid, const double *flags, int64_t fields,
                               keeping *job) {
  rho_context *context = job->context;
  const int64_t tasks = rho_divide_up(job->input->particles.count, RHO_INPUT_TASK);
  RHO_NEW(context, job->is_kept, grid->count + 1);
  RHO_NEW(context, job->starts, tasks + 1);
  for (int64_t cell = 0; cell < grid->count; cell++)
    job->is_kept[cell + 1] = flags[cell] != 0;
  RHO_TRY(rho_run_tasks(context, tasks, keep_task, job));
  for (int64_t task = 0; task < tasks; task++)
    job->count = job->starts[task + 1] += job->starts[task];
  RHO_NEW(context, job->copies, fields * job->count);
  return rho_run_tasks(context, tasks, keep_task, job);
}

/* Each round of a zoom adds one to those of a stream. */
typedef struct sieve {
  rho_coarse_grid grid;
  const double *flags;
  const struct sieve *coarser;
} sieve;

static void sift(const void *data, const rho_chunk *chunk, bool *is_kept) {
  memset(is_kept, true, (size_t)chunk->count);
  for (const sieve *own = data; own; own = own->coarser) {
    int32_t cells[RHO_CHUNK];
    find_cells(own->grid, chunk, cells);
    for (int i = 0; i < chunk->count; i++)
      is_kept[i] &= own->flags[cells[i]] != 0;
  }
}

static rho_status add_sieve(rho_context *context, const rho_coarse_grid *grid, const double *flags,
                            rho_input *input) {
  rho_streaming *streaming;
  sieve *finest;
  RHO_TRY(rho_own_streaming(context, input, &streaming));
  RHO_NEW(context, finest, 1);
  *finest = (sieve){*grid, flags, streaming->filter_data};
  streaming->filter = sift;
  streaming->filter_data = finest;
  return RHO_OK;
}

rho_status rho_keep_particles_in(rho_context *context, const rho_coarse_grid *grid,
                                 const rho_census *census, const double *flags, rho_input *input,
                                 double **copies) {
  double total = 0;
  for (int64_t cell = 0; cell < grid->count; cell++)
    total += flags[cell] * census->counts[cell];
  input->total = (int64_t)total;
  if (input->streaming)
    return add_sieve(context, grid, flags, input);
  const int64_t fields = AVERAGED + input->channels - 1;
  keeping job = {context, input, census->cells};
  RHO_TRY(census->ids ? copy_listed(grid, census, flags, fields, &job)
                      : copy_flagged(grid, flags, fields, &job));
  rho_release(context, *copies);
  *copies = job.copies;
  rho_array *views;
  RHO_NEW(context, views, fields);
  for (int field = 0; field < fields; field++)
    views[field] = (rho_array){job.copies + field * job.count, RHO_DOUBLE, 1};
  const rho_particles *given = &input->particles;
  const rho_particles kept = {job.count,
                              {views[0], views[1], views[2]},
                              views[MASS],
                              given->uniform_mass,
                              given->smoothing_length.data ? views[LENGTH] : (rho_array){0},
                              NULL,
                              given->averaged_count,
                              given->averaged_components,
                              views + AVERAGED};
  return rho_input_replace(context, &kept, input);
}
