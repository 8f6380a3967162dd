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
  int driver_version;                /* 0 for none */
  int capability, oldest_capability; /* of the device, and of the code: 75 is 7.5 */
  bool lacks_pools, refuses_pinning;
  int64_t allocations_until_failure, launches_until_failure; /* 0 is never */
  bool spoils_results; /* Long copies from the device are off by a thousandth. So does the variable
                          STAND_IN_SPOILS_RESULTS make them. */
  int64_t bytes_held, pools_held, ranges_pinned;
  uint64_t release_threshold;      /* of the last pool */
  int current_device, last_device; /* The second is that of the last launch. */
  stand_in_counts counts;
} stand_in_state;

#ifdef __cplusplus
extern "C" {
#endif
extern stand_in_state stand_in_device;
/* How many kernels have had a launch of at least so many blocks. */
int stand_in_kernels_with(unsigned blocks);
#ifdef __cplusplus
}
#endif

#endif
