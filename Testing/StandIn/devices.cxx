#include "stand_in.h"

#include <cuda_runtime.h>

cudaError_t cudaGetDeviceCount(int *count) {
  stand_in_device.counts.calls_for_devices++;
  if (stand_in_device.driver_version < CUDART_VERSION)
    return cudaErrorInsufficientDriver;
  *count = stand_in_device.devices;
  return *count > 0 ? cudaSuccess : cudaErrorNoDevice;
}

cudaError_t cudaDriverGetVersion(int *version) {
  *version = stand_in_device.driver_version;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int) {
  *value = attribute == cudaDevAttrComputeCapabilityMajor   ? 7
           : attribute == cudaDevAttrComputeCapabilityMinor ? 5
                                                            : !stand_in_device.lacks_pools;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  stand_in_device.last_device = device;
  return device < stand_in_device.devices ? cudaSuccess : cudaErrorInvalidValue;
}

const char *cudaGetErrorString(cudaError_t error) {
  static const char *const texts[] = {"no error",       "invalid argument",
                                      "out of memory",  "invalid configuration",
                                      "launch failure", "no device"};
  return error <= cudaErrorNoDevice ? texts[error] : "not supported";
}
