/* The particles of a stream, sorted into the ranks' scratch files. Space is cut into blocks that
 * each fit in memory, and a block into buckets, so that its rim can be read without the rest. */
#ifndef RHO_POINTS_STREAMING_STORE_H
#define RHO_POINTS_STREAMING_STORE_H

#include "parallel/blocks.h"
#include "points/streaming/records.h"

typedef struct rho_bucket {
  int64_t count;
  rho_bounds bounds; /* of its particles, in the working frame */
  double scout[3];   /* the position of its first, which every block has as a ghost */
  int64_t first_extent, last_extent; /* on the rank that has it */
} rho_bucket;

typedef struct rho_block_store {
  rho_context *context;
  rho_input input; /* the streamed one */
  rho_record_layout layout;
  rho_blocks blocks;     /* Block i is rank i % ranks's, and each has as many. */
  rho_blocks *cuts;      /* [blocks]: into buckets */
  int buckets_per_block; /* a power of two */
  rho_bucket *buckets;   /* [blocks][buckets_per_block] */
  /* The file is a row of extents of so many records, and a bucket is a chain of them. */
  int64_t extent_size;
  rho_indices next_extents;
} rho_block_store;

/* Collective: reads the stream twice, and corrects its total. A block has about `capacity`
 * particles or fewer, unless more than that share a position. */
rho_status rho_store_open(rho_context *context, rho_input *input, double capacity,
                          rho_block_store *store);

int64_t rho_store_count(const rho_block_store *store, int first_bucket, int end_bucket);

RHO_INLINE int rho_bucket_count(const rho_block_store *store) {
  return store->blocks.count * store->buckets_per_block;
}

/* Cuts `bounds` down to the part of a bucket that it or its images meet. Tells if there is one. */
bool rho_clip_to_bucket(const rho_block_store *store, const rho_bucket *bucket, rho_bounds *bounds);

/* These read some of this rank's buckets: one on any thread, several, or several as an input. */
rho_status rho_read_bucket(const rho_block_store *store, int bucket, void *records);
rho_status rho_read_buckets(const rho_block_store *store, int first, int end, void *records);
rho_status rho_store_read(const rho_block_store *store, int first_bucket, int end_bucket,
                          rho_input *input);

#endif
