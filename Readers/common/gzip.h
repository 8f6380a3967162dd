/* Reading any part of what a gzip file holds, without unpacking it into memory or onto a disk. */
#ifndef RHO_COMMON_GZIP_H
#define RHO_COMMON_GZIP_H

#include "common/snapshot.h"

typedef struct rho_gzip {
  int64_t packed_size, size;
  bool is_cut; /* It ends too early, and `size` counts its whole lines. */
  RHO_VECTOR(struct rho_gzip_place *) places;
} rho_gzip;

/* Goes through the snapshot's file until it ends or has given `most` bytes, and sets its `gzip`. */
bool rho_index_gzip(rho_snapshot *snapshot, int64_t packed_size, int64_t most);

/* Safe on any thread. */
bool rho_read_gzip(rho_snapshot *snapshot, int64_t offset, int64_t count, void *bytes);

/* To call before the snapshot's allocations are freed. */
void rho_close_gzip(rho_snapshot *snapshot);

#endif
