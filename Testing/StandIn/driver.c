/* A stand-in for the two calls of the driver itself that Rho makes. A context is the address of its
 * device's place in an array, and device -1 has none. */
#include "stand_in.h"

#include <stddef.h>

static char contexts[16];

__attribute__((visibility("default"))) int cuCtxGetCurrent(void **context) {
  *context = stand_in_device.current_device < 0 ? NULL : &contexts[stand_in_device.current_device];
  return 0;
}

__attribute__((visibility("default"))) int cuCtxSetCurrent(const void *context) {
  stand_in_device.current_device = context ? (int)((const char *)context - contexts) : -1;
  return 0;
}
