/* The inside of a context. */
#ifndef RHO_BASE_CONTEXT_STATE_H
#define RHO_BASE_CONTEXT_STATE_H

#include "rho/context.h"

#include <omp.h>
#include <stddef.h>

enum { RHO_TEXT_SIZE = 1024, RHO_WARNINGS_SIZE = 4 * RHO_TEXT_SIZE, RHO_SUBJECT_SIZE = 40 };

/* What every call needs of the other ranks. parallel/ implements it. */
typedef struct rho_communicator {
  void (*agree_on_failure)(rho_context *context);
  /* The same at the end of a call. Without a failure, each rank then has the warnings of all. */
  void (*agree_on_outcome)(rho_context *context);
  void (*release)(rho_context *context);
} rho_communicator;

struct rho_context {
  int threads, default_threads;
  rho_isa isa;
  bool ignores_unused_options;
  double memory_limit; /* in bytes; 0 is none */
  bool has_scratch_file;
  int scratch_file;

  rho_device device_wanted;
  double small_job_seconds; /* Auto wakes no device for less */
  double (*clock)(void);    /* by which it times one */
  /* In the present call: */
  bool avoids_device, has_used_device;
  int device_number;
  int64_t device_bytes; /* that this rank may use there; 0 unless it is open */
  void *device_pool;
  /* The bandwidth search leaves its triangles on the device, so that they go there once. */
  void *kept_triangles;
  const void *kept_twins; /* the host's triangles that they equal, once both are whitened */

  int rank, ranks, ranks_on_node;
  int device_rank, device_ranks;  /* among those of the node that see the same devices */
  rho_communicator *communicator; /* NULL until one is set */
  int64_t message_limit;          /* in bytes; longer messages go in parts */
  int relay_radix;                /* the most ranks that one step of a relay sends to */
  const char *system_root;        /* what comes before /proc and /sys, for tests */

  rho_progress_callback progress;
  void *progress_user;
  double stage_start, stage_end, reported_at;
  double part_start, part_share;  /* of the bar, which the stages from 0 to 1 fill */
  char subject[RHO_SUBJECT_SIZE]; /* the species that warnings are about, or "" */

  omp_lock_t lock; /* guards all that follows */
  rho_status status;
  bool failure_agreed;
  char error[RHO_TEXT_SIZE], warnings[RHO_WARNINGS_SIZE];
  struct rho_block *blocks;
  int64_t bytes_held;
  int64_t allocations_until_failure; /* for tests; 0 is never */
  rho_statistics statistics;
};

#endif
