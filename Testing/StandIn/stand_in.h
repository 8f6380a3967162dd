/* What a test can make the stand-in do, and learn from it. */
#ifndef RHO_STAND_IN_H
#define RHO_STAND_IN_H

#include <stdbool.h>
#include <stdint.h>

typedef struct stand_in_counts {
  int64_t calls_for_devices, allocations, launches, syncs;
  int64_t bytes_to_device, bytes_from_device, pageable_bytes;
  int64_t most_threads; /* of one launch */
  /* What a device would spend: all but pinning pages, and copying those that are not pinned. */
  double device_seconds;
} stand_in_counts;

typedef struct stand_in_state {
  int devices;
  int64_t capacity;
  int driver_version; /* 0 for none */
  bool lacks_pools, refuses_pinning;
  int64_t allocations_until_failure, launches_until_failure; /* 0 is never */
  bool spoils_results; /* Long copies from the device are off by a thousandth. */
  int64_t bytes_held, pools_held, ranges_pinned;
  uint64_t release_threshold; /* of the last pool */
  int last_device;
  stand_in_counts counts;
} stand_in_state;

#ifdef __cplusplus
extern "C" stand_in_state stand_in_device;
#else
extern stand_in_state stand_in_device;
#endif

#endif
