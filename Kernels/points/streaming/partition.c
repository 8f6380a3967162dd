#include "points/streaming/partition.h"

#include "base/random.h"
#include "parallel/communication.h"
#include "points/streaming/passes.h"

/* The sample of a block gives its count to 3%, and that of a bucket to 25%. */
enum { SAMPLE_PER_BLOCK = 1024, SAMPLE_PER_BUCKET = 16 };
static const double PLANNED_FILLING = 0.9;
/* With 512 buckets, those around a block hold about as many particles as it does. */
enum { MOST_BUCKETS_PER_BLOCK = 512, SMALLEST_BUCKET = 256, MOST_BUCKETS = 1 << 16 };

typedef struct sampling {
  rho_context *context;
  double stride, next; /* in particles, the second from the start of the present part */
  int64_t total, draws;
  rho_weighted_points sample;
} sampling;

static rho_status sample_part(void *data, rho_part *part) {
  sampling *job = data;
  rho_context *context = job->context;
  const rho_weighted_point *const before = job->sample.items;
  const double count = (double)part->input.particles.count;
  for (; job->next < count; job->draws++) {
    int64_t id = (int64_t)job->next;
    rho_chunk chunk;
    if (rho_next_chunk(context, &part->input, &id, id + 1, &chunk) && chunk.count > 0)
      RHO_PUSH(context, job->sample,
               (rho_weighted_point){{chunk.x[0][0], chunk.x[1][0], chunk.x[2][0]}, 1});
    double jitter[2]; /* Even steps could keep time with a lattice. */
    rho_random_pair(0, (uint64_t)job->draws, (uint64_t)context->rank, jitter);
    job->next += 1 + 2 * jitter[0] * (job->stride - 1);
  }
  if (job->sample.items != before)
    rho_make_oldest(context, job->sample.items);
  job->next -= count;
  job->total += part->input.total;
  return RHO_OK;
}

static rho_status count_blocks(rho_context *context, double total, double capacity, int *blocks,
                               int *buckets) {
  const double wanted =
      context->ranks * ceil(total / (PLANNED_FILLING * capacity * context->ranks));
  if (wanted > MOST_BUCKETS)
    return RHO_FAIL(context, RHO_ERROR_MEMORY,
                    "There is memory for only %.0f of the %.0f particles at a time. Raise "
                    "MemoryLimit, or lower Dimensions.",
                    capacity, total);
  *blocks = (int)rho_max(wanted, context->ranks);
  *buckets = 1 << ilogb(rho_clamp(rho_min(total / SMALLEST_BUCKET, MOST_BUCKETS) / *blocks, 1,
                                  MOST_BUCKETS_PER_BLOCK));
  return RHO_OK;
}

rho_status rho_partition_stream(rho_context *context, rho_input *input, double capacity,
                                rho_blocks *blocks, rho_blocks **cuts) {
  sampling job = {context};
  int count, buckets;
  for (double guess = INFINITY; (double)input->total < 0.7 * guess;) { /* The total may be one. */
    guess = (double)input->total;
    RHO_TRY(count_blocks(context, guess, capacity, &count, &buckets));
    const double size = count * rho_max(SAMPLE_PER_BLOCK, SAMPLE_PER_BUCKET * buckets);
    job = (sampling){context, rho_max(guess / size, 1), .sample = job.sample};
    job.sample.count = 0;
    RHO_TRY(rho_for_each_part(context, input, &(rho_pass){sample_part, &job, 0.04}));
    input->total = job.total;
  }
  RHO_TRY(count_blocks(context, (double)input->total, capacity, &count, &buckets));
  rho_message_buffer all;
  RHO_TRY(rho_gather(context, sizeof *job.sample.items, job.sample.items, job.sample.count, &all));
  rho_release(context, job.sample.items);
  rho_weighted_point *first = all.items, *const end = first + all.count;
  RHO_TRY(rho_blocks_of_sample(context, first, all.count, count, blocks));
  RHO_NEW(context, *cuts, count);
  for (int block = 0; block < count; block++) {
    int64_t size = 0;
    while (first + size < end && rho_block_of(blocks, first[size].x) == block)
      size++;
    RHO_TRY(rho_blocks_of_sample(context, first, size, buckets, &(*cuts)[block]));
    first += size;
  }
  rho_buffer_release(context, &all);
  return RHO_OK;
}
