/* Filling a frame. */
#ifndef RHO_COMMON_FRAME_H
#define RHO_COMMON_FRAME_H

#include "common/snapshot.h"

static inline int64_t rho_size_of(rho_number number) {
  static const int64_t sizes[] = {4, 8, 1, 1, 2, 2, 4, 4, 8, 8, sizeof(rho_text)};
  return sizes[number];
}

/* The part of `count` particles that is asked for. */
rho_range rho_part_of(const rho_read_options *options, int64_t count);

/* The same of a step that is read whole, and of which a window takes all or nothing. */
static inline rho_range rho_rows_of_whole(const rho_snapshot *snapshot,
                                          const rho_read_options *options, int64_t count) {
  return snapshot->window ? (rho_range){0, rho_window_rows(snapshot->window) > 0 ? count : 0}
                          : rho_part_of(options, count);
}

/* Memory for free(), which is not zeroed, or NULL. Refuses more than the machine has. */
void *rho_allocate_values(rho_snapshot *snapshot, int64_t count, int64_t size);

bool rho_column_open(rho_snapshot *snapshot, int64_t count, rho_number number, int components,
                     rho_column *column);

/* Runs tasks 0 to count - 1 on the options' threads until one fails, with progress. */
typedef bool rho_reading_task(void *data, int64_t task);
bool rho_run_reading(rho_snapshot *snapshot, const rho_read_options *options, int64_t count,
                     rho_reading_task *task, void *data);

#endif
