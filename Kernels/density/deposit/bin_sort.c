#include "density/deposit/bin_sort.h"

#include "density/deposit/bins.h"
#include "density/deposit/copies.h"

#include <string.h>

/* Particles are sorted a batch at a time, so that 32 bits number them. A part is one task's share
 * of the sorting. */
enum { BATCH = 1 << 26, PARTS_PER_THREAD = 4 };

typedef struct sorting {
  rho_bin_sort *sort;
  int64_t count, parts, key_count;
  uint32_t *cursors; /* [parts][key_count + 1] */
  uint32_t *keys;    /* [count] */
} sorting;

static void turn_if_oblique(const rho_bin_sort *sort, rho_chunk *chunk) {
  if (sort->lattice->is_oblique)
    RHO_SELECT(sort->context, rho_turn_chunk)(sort->lattice, chunk);
}

void rho_read_sorted(const rho_bin_sort *sort, int64_t first, int64_t end, rho_chunk *chunk) {
  rho_chunk_function *read_chunk = RHO_SELECT(sort->context, rho_read_chunk);
  read_chunk(sort->input, sort->first, sort->sorted + first,
             (int)rho_min_index(RHO_CHUNK, end - first), chunk);
  turn_if_oblique(sort, chunk);
}

/* An unusable particle gets the key after the last, too. */
static rho_status count_part(void *data, int64_t part, int thread) {
  (void)thread;
  const sorting *job = data;
  const rho_bin_sort *sort = job->sort;
  const uint32_t none = (uint32_t)job->key_count;
  uint32_t *counts = job->cursors + part * (none + 1), found[RHO_CHUNK];
  const int64_t end = sort->first + rho_part_start(job->count, part + 1, job->parts);
  rho_chunk chunk;
  for (int64_t first = sort->first + rho_part_start(job->count, part, job->parts), next = first;
       rho_next_chunk(sort->context, sort->input, &next, end, &chunk); first = next) {
    turn_if_oblique(sort, &chunk);
    sort->find_keys(sort->job, &chunk, found);
    uint32_t *keys = job->keys + (first - sort->first);
    for (int64_t i = 0; i < next - first; i++)
      keys[i] = none;
    counts[none] += (uint32_t)(next - first - chunk.count);
    for (int i = 0; i < chunk.count; i++) {
      keys[chunk.id[i] - first] = found[i];
      counts[found[i]]++;
    }
  }
  return RHO_OK;
}

/* By now the counts have become places. */
static rho_status place_part(void *data, int64_t part, int thread) {
  (void)thread;
  const sorting *job = data;
  uint32_t *places = job->cursors + part * (job->key_count + 1), *sorted = job->sort->sorted;
  const uint32_t *keys = job->keys;
  const int64_t end = rho_part_start(job->count, part + 1, job->parts);
  for (int64_t i = rho_part_start(job->count, part, job->parts); i < end; i++) {
    const uint32_t place = places[keys[i]]++;
    __builtin_prefetch(sorted + place + 16, 1);
    sorted[place] = (uint32_t)i;
  }
  return RHO_OK;
}

static rho_status plan_runs(const sorting *job) {
  rho_bin_sort *sort = job->sort;
  uint32_t place = 0;
  sort->runs.count = 0;
  for (int64_t key = 0, start = 0; key <= job->key_count; key++) {
    for (int64_t part = 0; part < job->parts; part++) {
      uint32_t *cursor = &job->cursors[part * (job->key_count + 1) + key];
      place += *cursor;
      *cursor = place - *cursor;
    }
    if (key == job->key_count || (key + 1) % sort->keys_per_bin != 0)
      continue;
    for (; start < place; start = rho_min_index(start + sort->longest_run, place))
      RHO_PUSH(sort->context, sort->runs,
               (rho_run){key / sort->keys_per_bin, start,
                         rho_min_index(start + sort->longest_run, place)});
  }
  return RHO_OK;
}

static rho_status deposit_batch(sorting *job, double progress) {
  rho_context *context = job->sort->context;
  memset(job->cursors, 0, (size_t)(job->parts * (job->key_count + 1)) * sizeof *job->cursors);
  rho_stage(context, 0);
  RHO_NEW(context, job->keys, job->count);
  RHO_TRY(rho_run_tasks(context, job->parts, count_part, job));
  RHO_TRY(plan_runs(job));
  RHO_TRY(rho_run_tasks(context, job->parts, place_part, job));
  rho_release(context, job->keys);
  rho_stage(context, progress);
  return rho_run_tasks(context, job->sort->runs.count, job->sort->deposit_run, job->sort->job);
}

rho_status rho_deposit_by_bins(rho_bin_sort *sort, const double reach[3], double shift[3]) {
  rho_context *context = sort->context;
  const rho_lattice *lattice = sort->lattice;
  const int64_t count = sort->input->particles.count;
  if (sort->bins * (double)sort->keys_per_bin >= INT32_MAX)
    return RHO_REFUSE(context, "Dimensions are too large for this Estimator.");
  sorting job = {sort, .parts = (int64_t)PARTS_PER_THREAD * context->threads,
                 (int64_t)sort->bins * sort->keys_per_bin};
  RHO_NEW(context, job.cursors, job.parts * (job.key_count + 1));
  RHO_NEW(context, sort->sorted, rho_min_index(BATCH, count) + 2 * RHO_CHUNK);
  rho_bounds span = lattice->data_bounds;
  for (int axis = 0; axis < 3; axis++) {
    span.low[axis] = rho_lattice_position(lattice, axis, span.low[axis]) - reach[axis];
    span.high[axis] = rho_lattice_position(lattice, axis, span.high[axis]) + reach[axis];
  }
  const rho_box images = rho_lattice_images(lattice, &span);
  RHO_TRY(rho_check_images(context, rho_box_volume(&images)));
  double done = 0;
  RHO_FOR_POINTS(image, images) {
    double moved[3];
    rho_lattice_image_of(lattice, (double[3]){0}, image, moved);
    for (int axis = 0; axis < 3; axis++)
      shift[axis] = rho_lattice_component(lattice, axis, moved);
    for (sort->first = 0; sort->first < count; sort->first += BATCH) {
      job.count = rho_min_index(BATCH, count - sort->first);
      done += (double)job.count;
      RHO_TRY(deposit_batch(&job, 0.97 * done / (rho_box_volume(&images) * (double)count)));
    }
  }
  rho_release(context, sort->sorted);
  return RHO_OK;
}
