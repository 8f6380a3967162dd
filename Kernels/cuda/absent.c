#include "core/device.h"

const char *rho_find_device(rho_context *context) {
  (void)context;
  return "Rho was built without CUDA";
}
