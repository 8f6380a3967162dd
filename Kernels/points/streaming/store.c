#include "points/streaming/store.h"

#include "base/scratch.h"
#include "base/tasks.h"
#include "parallel/communication.h"
#include "points/streaming/partition.h"

/* What the last extent of a bucket leaves empty is a hole in the file, and takes no room. */
enum { EXTENTS_PER_BUCKET = 2, BUCKETS_PER_TASK = 16 };

/* A part, on its way into groups: first the ranks, and then a rank's buckets. */
typedef struct sorting {
  rho_block_store *store;
  const rho_input *part;
  bool by_ranks;
  int64_t groups, shares; /* Each thread has a share of the particles. */
  uint32_t *group_of;     /* by id */
  int64_t *next;          /* [shares][groups]: counts, and then where the next record goes */
  rho_message_buffer sorted;
} sorting;

/* The particles go down their blocks' cuts one step at a time, so that the processor need not wait
 * for one cut to load the next. */
static void find_groups(const sorting *job, const rho_chunk *chunk) {
  const rho_block_store *store = job->store;
  const int count = chunk->count, lowest = rho_block_of(&store->blocks, chunk->bounds.low);
  const bool is_in_one = lowest == rho_block_of(&store->blocks, chunk->bounds.high);
  int blocks[RHO_CHUNK];
  const struct rho_cut *cuts[RHO_CHUNK];
  for (int i = 0; i < count; i++) {
    const double position[3] = {chunk->x[0][i], chunk->x[1][i], chunk->x[2][i]};
    blocks[i] = is_in_one ? lowest : rho_block_of(&store->blocks, position);
    cuts[i] = store->cuts[blocks[i]].cuts;
  }
  for (int64_t half = job->by_ranks ? 0 : store->buckets_per_block / 2; half > 0; half /= 2)
    for (int i = 0; i < count; i++)
      cuts[i] += half & -(int64_t)(chunk->x[cuts[i][half].axis][i] >= cuts[i][half].at);
  for (int i = 0; i < count; i++)
    job->group_of[chunk->id[i]] =
        (uint32_t)(job->by_ranks ? blocks[i] % store->context->ranks
                                 : blocks[i] * store->buckets_per_block +
                                       (int)(cuts[i] - store->cuts[blocks[i]].cuts));
}

/* Only counts, until there is room for the records. */
static rho_status sort_share(void *data, int64_t share, int thread) {
  (void)thread;
  const sorting *job = data;
  const int64_t count = job->part->particles.count,
                end = rho_part_start(count, share + 1, job->shares);
  int64_t *next = job->next + share * job->groups, places[RHO_CHUNK];
  rho_chunk chunk;
  for (int64_t first = rho_part_start(count, share, job->shares);
       rho_next_chunk(job->store->context, job->part, &first, end, &chunk);) {
    if (!job->sorted.items)
      find_groups(job, &chunk);
    for (int i = 0; i < chunk.count; i++)
      places[i] = next[job->group_of[chunk.id[i]]]++;
    if (job->sorted.items)
      rho_write_records(&job->store->layout, job->part, chunk.id, places, chunk.count,
                        job->sorted.items);
  }
  return RHO_OK;
}

static rho_status sort_records(sorting *job) {
  rho_context *context = job->store->context;
  job->groups = job->by_ranks ? context->ranks : rho_bucket_count(job->store);
  job->shares = context->threads;
  RHO_NEW(context, job->group_of, job->part->particles.count);
  RHO_NEW(context, job->next, job->shares * job->groups);
  RHO_NEW(context, job->sorted.first, job->groups + 2);
  RHO_TRY(rho_run_tasks(context, job->shares, sort_share, job));
  for (int64_t group = 0; group < job->groups; group++) {
    for (int64_t share = 0; share < job->shares; share++) {
      const int64_t count = job->next[share * job->groups + group];
      job->next[share * job->groups + group] = job->sorted.count;
      job->sorted.count += count;
    }
    job->sorted.first[group + 1] = job->sorted.count;
  }
  char *records;
  RHO_NEW(context, records, job->sorted.count * job->store->layout.size);
  job->sorted.items = records;
  return rho_run_tasks(context, job->shares, sort_share, job);
}

typedef struct writing {
  rho_block_store *store;
  const rho_message_buffer *sorted;
  rho_input records; /* the same, to read positions from */
} writing;

/* Gives each bucket as many more extents as its new records need. */
static rho_status extend_chains(rho_block_store *store, const int64_t *first) {
  rho_indices *next = &store->next_extents;
  const int64_t *const before = next->items;
  for (int i = 0; i < rho_bucket_count(store); i++) {
    rho_bucket *bucket = &store->buckets[i];
    int64_t has = rho_divide_up(bucket->count, store->extent_size);
    for (; has * store->extent_size < bucket->count + first[i + 1] - first[i]; has++) {
      RHO_PUSH(store->context, *next, 0);
      *(has == 0 ? &bucket->first_extent : &next->items[bucket->last_extent]) = next->count - 1;
      bucket->last_extent = next->count - 1;
    }
  }
  if (next->items != before)
    rho_make_oldest(store->context, next->items);
  return RHO_OK;
}

/* Reads or writes `count` records of a bucket, from its record `first` on. */
static rho_status transfer(const rho_block_store *store, const rho_bucket *bucket, int64_t first,
                           int64_t count, char *records, bool writes) {
  const int64_t size = store->layout.size;
  for (int64_t extent = bucket->first_extent; count > 0;
       extent = store->next_extents.items[extent]) {
    const int64_t taken = rho_clamp_index(store->extent_size - first, 0, count),
                  offset = (extent * store->extent_size + first) * size;
    if (taken > 0)
      RHO_TRY(writes ? rho_scratch_write(store->context, offset, taken * size, records)
                     : rho_scratch_read(store->context, offset, taken * size, records));
    first = rho_max_index(first - store->extent_size, 0);
    records += taken * size;
    count -= taken;
  }
  return RHO_OK;
}

static rho_status write_buckets(void *data, int64_t task, int thread) {
  (void)thread;
  const writing *job = data;
  const rho_block_store *store = job->store;
  for (int64_t i = task * BUCKETS_PER_TASK;
       i < rho_min_index((task + 1) * BUCKETS_PER_TASK, rho_bucket_count(store)); i++) {
    rho_bucket *bucket = &store->buckets[i];
    const int64_t first = job->sorted->first[i], end = job->sorted->first[i + 1];
    RHO_TRY(transfer(store, bucket, bucket->count, end - first,
                     (char *)job->sorted->items + first * store->layout.size, true));
    rho_chunk chunk;
    for (int64_t next = first; rho_next_chunk(store->context, &job->records, &next, end, &chunk);) {
      for (int axis = 0; axis < 3 && bucket->count == 0; axis++)
        bucket->scout[axis] = chunk.x[axis][0];
      rho_bounds_join(&bucket->bounds, &chunk.bounds);
      bucket->count += chunk.count;
    }
  }
  return RHO_OK;
}

static rho_status store_part(void *data, rho_part *part) {
  rho_block_store *store = data;
  rho_context *context = store->context;
  rho_input own = part->input;
  if (context->ranks > 1) {
    sorting by_ranks = {store, &part->input, true};
    rho_message_buffer received;
    RHO_TRY(sort_records(&by_ranks));
    RHO_TRY(rho_exchange(context, (size_t)store->layout.size, &by_ranks.sorted, &received));
    rho_buffer_release(context, &by_ranks.sorted);
    RHO_TRY(rho_view_records(context, &store->input, received.items, received.count, &own));
  }
  sorting by_buckets = {store, &own};
  RHO_TRY(sort_records(&by_buckets));
  writing job = {store, &by_buckets.sorted};
  RHO_TRY(
      rho_view_records(context, &store->input, job.sorted->items, job.sorted->count, &job.records));
  RHO_TRY(extend_chains(store, job.sorted->first));
  return rho_run_tasks(context, rho_divide_up(rho_bucket_count(store), BUCKETS_PER_TASK),
                       write_buckets, &job);
}

/* Every rank learns what the others have in their buckets. */
static rho_status share_buckets(const rho_block_store *store) {
  enum { COUNT, LOW, HIGH = LOW + 3, SCOUT = HIGH + 3, WIDTH = SCOUT + 3 };
  double(*rows)[WIDTH];
  RHO_NEW(store->context, rows, rho_bucket_count(store));
  for (int i = 0; i < rho_bucket_count(store); i++) {
    const rho_bucket *bucket = &store->buckets[i];
    rows[i][COUNT] = (double)bucket->count;
    for (int axis = 0; axis < 3 && bucket->count > 0; axis++) {
      rows[i][LOW + axis] = bucket->bounds.low[axis];
      rows[i][HIGH + axis] = bucket->bounds.high[axis];
      rows[i][SCOUT + axis] = bucket->scout[axis];
    }
  }
  RHO_TRY(rho_reduce(store->context, RHO_SUM, *rows, WIDTH * (int64_t)rho_bucket_count(store)));
  for (int i = 0; i < rho_bucket_count(store); i++) {
    rho_bucket *bucket = &store->buckets[i];
    bucket->count = (int64_t)rows[i][COUNT];
    for (int axis = 0; axis < 3 && bucket->count > 0; axis++) {
      bucket->bounds.low[axis] = rows[i][LOW + axis];
      bucket->bounds.high[axis] = rows[i][HIGH + axis];
      bucket->scout[axis] = rows[i][SCOUT + axis];
    }
  }
  rho_release(store->context, rows);
  return RHO_OK;
}

rho_status rho_store_open(rho_context *context, rho_input *input, double capacity,
                          rho_block_store *store) {
  *store = (rho_block_store){context, .layout = rho_layout_of(input)};
  RHO_TRY(rho_partition_stream(context, input, capacity, &store->blocks, &store->cuts));
  store->input = *input;
  store->buckets_per_block = store->cuts->count;
  store->extent_size = 1 + input->total / rho_bucket_count(store) / EXTENTS_PER_BUCKET;
  RHO_NEW(context, store->buckets, rho_bucket_count(store));
  for (int i = 0; i < rho_bucket_count(store); i++)
    store->buckets[i].bounds = rho_no_bounds();
  const double size = (double)store->layout.size;
  RHO_TRY(rho_scratch_open(context, size * (double)input->total / context->ranks));
  /* In a file that is sorted in space, one rank may get the whole part of each. */
  const double bytes = (size + sizeof(uint32_t)) * (context->ranks > 1 ? 2.0 * context->ranks : 1);
  RHO_TRY(rho_for_each_part(context, input, &(rho_pass){store_part, store, 0.1, true, bytes}));
  return share_buckets(store);
}

int64_t rho_store_count(const rho_block_store *store, int first_bucket, int end_bucket) {
  int64_t count = 0;
  for (int i = first_bucket; i < end_bucket; i++)
    count += store->buckets[i].count;
  return count;
}

bool rho_clip_to_bucket(const rho_block_store *store, const rho_bucket *bucket,
                        rho_bounds *bounds) {
  bool meets = bucket->count > 0;
  for (int axis = 0; axis < 3 && meets; axis++) {
    const double period = store->input.period[axis], low = bucket->bounds.low[axis],
                 high = bucket->bounds.high[axis],
                 margin = 1e-12 * (period + fabs(low) + fabs(high));
    double from = bounds->low[axis] - margin, to = bounds->high[axis] + margin;
    if (period > 0) {
      const double first = ceil((low - to) / period), last = floor((high - from) / period);
      from = first < last ? low : from + first * period;
      to = first < last ? high : to + first * period;
    }
    bounds->low[axis] = rho_max(from, low);
    bounds->high[axis] = rho_min(to, high);
    meets = bounds->low[axis] <= bounds->high[axis];
  }
  return meets;
}

rho_status rho_read_bucket(const rho_block_store *store, int bucket, void *records) {
  return transfer(store, &store->buckets[bucket], 0, store->buckets[bucket].count, records, false);
}

typedef struct reading {
  const rho_block_store *store;
  int first_bucket;
  char *records;
} reading;

static rho_status read_task(void *data, int64_t task, int thread) {
  (void)thread;
  const reading *job = data;
  const rho_block_store *store = job->store;
  const int i = job->first_bucket + (int)task;
  return rho_read_bucket(
      store, i, job->records + rho_store_count(store, job->first_bucket, i) * store->layout.size);
}

rho_status rho_read_buckets(const rho_block_store *store, int first, int end, void *records) {
  return rho_run_tasks(store->context, end - first, read_task, &(reading){store, first, records});
}

rho_status rho_store_read(const rho_block_store *store, int first_bucket, int end_bucket,
                          rho_input *input) {
  const int64_t count = rho_store_count(store, first_bucket, end_bucket);
  char *records;
  RHO_NEW(store->context, records, count * store->layout.size);
  RHO_TRY(rho_read_buckets(store, first_bucket, end_bucket, records));
  return rho_view_records(store->context, &store->input, records, count, input);
}
