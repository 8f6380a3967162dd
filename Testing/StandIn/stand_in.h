/* What a test can make the stand-in do, and learn from it. */
#ifndef RHO_STAND_IN_H
#define RHO_STAND_IN_H

#include <stdbool.h>
#include <stdint.h>

typedef struct stand_in_state {
  int devices;
  int64_t capacity;
  int64_t allocations_until_failure, launches_until_failure; /* 0 is never */
  bool loses_launches;                                       /* they succeed, and do nothing */
  int64_t bytes_held, launches;
  int last_device;
} stand_in_state;

#ifdef __cplusplus
extern "C" stand_in_state stand_in_device;
#else
extern stand_in_state stand_in_device;
#endif

#endif
