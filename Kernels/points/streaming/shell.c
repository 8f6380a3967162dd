#include "points/streaming/shell.h"

#include "base/tasks.h"
#include "points/cloud.h"

#include <float.h>
#include <string.h>

/* In spacings of the particles. Few cells reach through half of it. */
static const double THICKNESS = 3.5;
/* The buckets that a shell is cut from may hold so many times the particles that are allowed. */
enum { MOST_READ = 3, THINNINGS = 4 };

/* Where a bucket is read to, and how many of its records stay there. */
struct slot {
  int bucket;
  int64_t first, kept;
};

typedef struct cutting {
  const rho_stored_block *block;
  RHO_LIST(struct slot) slots;
  int64_t count; /* of the own records and of all slots */
  char *records;
  rho_input input;
} cutting;

rho_stored_block rho_describe_block(const rho_block_store *store, int number) {
  rho_blocks blocks = store->blocks;
  blocks.own = rho_block_bounds(&blocks, number);
  const rho_bounds core = rho_block_in_box(&store->input, &blocks);
  const int first = number * store->buckets_per_block;
  return (rho_stored_block){
      store, number, rho_store_count(store, first, first + store->buckets_per_block), core, core};
}

/* Sparse buckets count most, as they do on a face. */
static double spacing_of(const rho_stored_block *block) {
  const rho_block_store *store = block->store;
  double volume = 0, area = DBL_MIN;
  for (int i = 0; i < store->buckets_per_block; i++) {
    const rho_bucket *bucket = &store->buckets[block->number * store->buckets_per_block + i];
    double room = 1 / (double)bucket->count;
    for (int axis = 0; axis < 3; axis++)
      room *= rho_bounds_side(&bucket->bounds, axis);
    volume += bucket->count > 0 ? room : 0;
    area += bucket->count > 0 ? rho_square(cbrt(room)) : 0;
  }
  return volume / area;
}

/* It must not meet its own periodic image. */
static rho_bounds widened(const rho_stored_block *block, double thickness) {
  rho_bounds bounds = block->core;
  for (int axis = 0; axis < 3; axis++) {
    const double period = block->store->input.period[axis],
                 left = period - rho_bounds_side(&block->core, axis),
                 margin = period > 0 ? rho_clamp(0.49 * left, 0, thickness) : thickness;
    bounds.low[axis] -= margin;
    bounds.high[axis] += margin;
  }
  return bounds;
}

/* Lists the buckets that meet the shell, and estimates how many particles it and the block hold. */
static rho_status list_buckets(cutting *job, double *held) {
  const rho_stored_block *block = job->block;
  const rho_block_store *store = block->store;
  job->slots.count = 0;
  *held = (double)(job->count = block->count);
  for (int i = 0; i < rho_bucket_count(store); i++) {
    const rho_bucket *bucket = &store->buckets[i];
    rho_bounds part = block->held;
    if (i / store->buckets_per_block == block->number || !rho_clip_to_bucket(store, bucket, &part))
      continue;
    double count = (double)bucket->count;
    for (int axis = 0; axis < 3; axis++)
      if (rho_bounds_side(&bucket->bounds, axis) > 0)
        count *= rho_bounds_side(&part, axis) / rho_bounds_side(&bucket->bounds, axis);
    *held += count;
    RHO_PUSH(store->context, job->slots, (struct slot){i, job->count});
    job->count += bucket->count;
  }
  return RHO_OK;
}

static rho_status cut_bucket(void *data, int64_t task, int thread) {
  (void)thread;
  const cutting *job = data;
  const rho_block_store *store = job->block->store;
  const int64_t size = store->layout.size;
  struct slot *slot = &job->slots.items[task];
  RHO_TRY(rho_read_bucket(store, slot->bucket, job->records + slot->first * size));
  const int64_t end = slot->first + store->buckets[slot->bucket].count;
  rho_chunk chunk;
  for (int64_t next = slot->first; rho_next_chunk(store->context, &job->input, &next, end, &chunk);)
    for (int i = 0; i < chunk.count; i++)
      if (rho_is_in_shell(job->block, (double[3]){chunk.x[0][i], chunk.x[1][i], chunk.x[2][i]}))
        memmove(job->records + (slot->first + slot->kept++) * size,
                job->records + chunk.id[i] * size, (size_t)size);
  return RHO_OK;
}

/* Leaves room for the block's own records, and `count` is that of those that are kept. */
static rho_status cut_shell(cutting *job) {
  const rho_block_store *store = job->block->store;
  rho_context *context = store->context;
  const int64_t size = store->layout.size;
  RHO_NEW(context, job->records, job->count * size);
  RHO_TRY(rho_view_records(context, &store->input, job->records, job->count, &job->input));
  RHO_TRY(rho_run_tasks(context, job->slots.count, cut_bucket, job));
  job->count = job->block->count;
  for (const struct slot *slot = job->slots.items; slot < job->slots.items + job->slots.count;
       job->count += slot++->kept)
    memmove(job->records + job->count * size, job->records + slot->first * size,
            (size_t)(slot->kept * size));
  return RHO_OK;
}

rho_status rho_read_with_shell(rho_stored_block *block, double most, rho_input *input) {
  const rho_block_store *store = block->store;
  rho_context *context = store->context;
  const int first = block->number * store->buckets_per_block,
            end = first + store->buckets_per_block;
  cutting job = {block};
  double thickness =
      context->ranks == 1 && most > (double)block->count ? THICKNESS * spacing_of(block) : 0;
  for (int i = 0; i < THINNINGS && thickness > 0; i++, thickness *= 0.7) {
    double held;
    block->has_shell = true;
    block->held = widened(block, thickness);
    RHO_TRY(list_buckets(&job, &held));
    if (held > most || (double)job.count > MOST_READ * most)
      continue;
    RHO_TRY(cut_shell(&job));
    if ((double)job.count <= most) {
      RHO_TRY(rho_read_buckets(store, first, end, job.records));
      return rho_view_records(context, &store->input, job.records, job.count, input);
    }
    rho_release(context, job.records);
  }
  block->has_shell = false;
  block->held = block->core;
  return rho_store_read(store, first, end, input);
}
