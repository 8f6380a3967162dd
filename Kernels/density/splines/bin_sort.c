#include "density/splines/bin_sort.h"

#include "density/deposit/copies.h"
#include "density/splines/bins.h"

/* Particles are sorted a batch at a time, so that 32 bits number them. A part is one task's share
 * of the sorting. */
enum { BATCH = 1 << 26, PARTS_PER_THREAD = 4, PARTICLES_PER_COUNTER = 2 };

/* Which of 64 bins have particles, and how many before them do. */
typedef struct occupancy {
  uint64_t bits;
  int64_t before;
} occupancy;

typedef struct sorting {
  rho_bin_sort *sort;
  int64_t count, parts;
  uint32_t *keys; /* [count] */
  /* Where most bins stay empty, as on a rank among many, only the others get counters. */
  occupancy *occupied;
  int64_t *counted_bins;
  int64_t counted_keys;
  uint32_t *cursors; /* [parts][counted_keys + 1] */
} sorting;

static uint32_t key_after_last(const rho_bin_sort *sort) {
  return (uint32_t)((int64_t)sort->bins * sort->keys_per_bin);
}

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

static void mark_occupied(const sorting *job, uint32_t key) {
  const uint32_t bin = key / (uint32_t)job->sort->keys_per_bin;
  uint64_t *bits = &job->occupied[bin / 64].bits;
  if (!(__atomic_load_n(bits, __ATOMIC_RELAXED) >> bin % 64 & 1))
    __atomic_fetch_or(bits, UINT64_C(1) << bin % 64, __ATOMIC_RELAXED);
}

/* An unusable particle gets the key after the last, too. Counts the keys if all have counters. */
static rho_status find_part(void *data, int64_t part, int thread) {
  (void)thread;
  const sorting *job = data;
  const rho_bin_sort *sort = job->sort;
  const uint32_t none = key_after_last(sort);
  uint32_t *counts = job->occupied ? NULL : job->cursors + part * (none + 1), found[RHO_CHUNK];
  const int64_t end = sort->first + rho_part_start(job->count, part + 1, job->parts);
  rho_chunk chunk;
  for (int64_t first = sort->first + rho_part_start(job->count, part, job->parts), next = first;
       rho_next_chunk(sort->context, sort->input, &next, end, &chunk); first = next) {
    turn_if_oblique(sort, &chunk);
    sort->find_keys(sort->job, &chunk, found);
    uint32_t *keys = job->keys + (first - sort->first);
    for (int64_t i = 0; i < next - first; i++)
      keys[i] = none;
    if (counts)
      counts[none] += (uint32_t)(next - first - chunk.count);
    for (int i = 0; i < chunk.count; i++) {
      keys[chunk.id[i] - first] = found[i];
      if (counts)
        counts[found[i]]++;
      else if (found[i] != none)
        mark_occupied(job, found[i]);
    }
  }
  return RHO_OK;
}

/* Numbers the keys among those of the occupied bins, and counts them. */
static rho_status renumber_part(void *data, int64_t part, int thread) {
  (void)thread;
  const sorting *job = data;
  const uint32_t keys_per_bin = (uint32_t)job->sort->keys_per_bin;
  uint32_t *counts = job->cursors + part * (job->counted_keys + 1);
  const int64_t end = rho_part_start(job->count, part + 1, job->parts);
  for (int64_t i = rho_part_start(job->count, part, job->parts); i < end; i++) {
    const uint32_t bin = job->keys[i] / keys_per_bin;
    const occupancy *word = &job->occupied[bin / 64];
    const int64_t number =
        word->before + __builtin_popcountll(word->bits & ((UINT64_C(1) << bin % 64) - 1));
    job->keys[i] = (uint32_t)number * keys_per_bin + job->keys[i] % keys_per_bin;
    counts[job->keys[i]]++;
  }
  return RHO_OK;
}

static rho_status count_keys(sorting *job) {
  rho_context *context = job->sort->context;
  job->counted_keys = key_after_last(job->sort);
  if (job->parts * job->counted_keys <= job->count / PARTICLES_PER_COUNTER) {
    RHO_NEW(context, job->cursors, job->parts * (job->counted_keys + 1));
    return rho_run_tasks(context, job->parts, find_part, job);
  }
  const int64_t words = (int64_t)job->sort->bins / 64 + 1;
  int64_t bins = 0;
  RHO_NEW(context, job->occupied, words);
  RHO_TRY(rho_run_tasks(context, job->parts, find_part, job));
  for (occupancy *word = job->occupied; word < job->occupied + words; word++) {
    word->before = bins;
    bins += __builtin_popcountll(word->bits);
  }
  RHO_NEW(context, job->counted_bins, bins);
  for (int64_t word = 0, number = 0; word < words; word++)
    for (uint64_t left = job->occupied[word].bits; left; left &= left - 1)
      job->counted_bins[number++] = 64 * word + __builtin_ctzll(left);
  job->counted_keys = bins * job->sort->keys_per_bin;
  RHO_NEW(context, job->cursors, job->parts * (job->counted_keys + 1));
  return rho_run_tasks(context, job->parts, renumber_part, job);
}

/* By now the counts have become places. */
static rho_status place_part(void *data, int64_t part, int thread) {
  (void)thread;
  const sorting *job = data;
  uint32_t *places = job->cursors + part * (job->counted_keys + 1), *sorted = job->sort->sorted;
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
  for (int64_t key = 0, start = 0; key <= job->counted_keys; key++) {
    for (int64_t part = 0; part < job->parts; part++) {
      uint32_t *cursor = &job->cursors[part * (job->counted_keys + 1) + key];
      place += *cursor;
      *cursor = place - *cursor;
    }
    if (key == job->counted_keys || (key + 1) % sort->keys_per_bin != 0)
      continue;
    const int64_t number = key / sort->keys_per_bin;
    for (; start < place; start = rho_min_index(start + sort->longest_run, place))
      RHO_PUSH(sort->context, sort->runs,
               (rho_run){job->occupied ? job->counted_bins[number] : number, start,
                         rho_min_index(start + sort->longest_run, place)});
  }
  return RHO_OK;
}

static rho_status deposit_batch(rho_bin_sort *sort, int64_t count, double progress) {
  rho_context *context = sort->context;
  sorting job = {sort, count, (int64_t)PARTS_PER_THREAD * context->threads};
  rho_stage(context, 0);
  RHO_NEW(context, job.keys, count);
  RHO_TRY(count_keys(&job));
  RHO_TRY(plan_runs(&job));
  RHO_TRY(rho_run_tasks(context, job.parts, place_part, &job));
  rho_release(context, job.keys);
  rho_release(context, job.cursors);
  rho_release(context, job.occupied);
  rho_release(context, job.counted_bins);
  rho_stage(context, progress);
  return rho_run_tasks(context, sort->runs.count, sort->deposit_run, sort->job);
}

rho_status rho_deposit_by_bins(rho_bin_sort *sort, const double reach[3], double shift[3]) {
  rho_context *context = sort->context;
  const rho_lattice *lattice = sort->lattice;
  const int64_t count = sort->input->particles.count;
  if (sort->bins * (double)sort->keys_per_bin >= INT32_MAX)
    return RHO_REFUSE(context, "Dimensions are too large for this Estimator.");
  RHO_NEW(context, sort->sorted, rho_min_index(BATCH, count) + 2 * RHO_CHUNK);
  rho_box images;
  RHO_TRY(rho_images_within_reach(context, lattice, reach, &images));
  double done = 0;
  RHO_FOR_POINTS(image, images) {
    rho_lattice_image_shift(lattice, image, shift);
    for (sort->first = 0; sort->first < count; sort->first += BATCH) {
      const int64_t batch = rho_min_index(BATCH, count - sort->first);
      done += (double)batch;
      RHO_TRY(deposit_batch(sort, batch, 0.97 * done / (rho_box_volume(&images) * (double)count)));
    }
  }
  rho_release(context, sort->sorted);
  return RHO_OK;
}
