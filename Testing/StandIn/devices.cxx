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
  *value = attribute == cudaDevAttrComputeCapabilityMajor   ? stand_in_device.capability / 10
           : attribute == cudaDevAttrComputeCapabilityMinor ? stand_in_device.capability % 10
                                                            : !stand_in_device.lacks_pools;
  return cudaSuccess;
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *, const void *) {
  return stand_in_device.capability < stand_in_device.oldest_capability
             ? cudaErrorNoKernelImageForDevice
             : cudaSuccess;
}

cudaError_t cudaGetDevice(int *device) {
  *device = stand_in_device.current_device;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  stand_in_device.current_device = device;
  return device < stand_in_device.devices ? cudaSuccess : cudaErrorInvalidValue;
}

const char *cudaGetErrorString(cudaError_t error) {
  static const char *const texts[] = {"no error",       "invalid argument",
                                      "out of memory",  "invalid configuration",
                                      "launch failure", "no device"};
  return error <= cudaErrorNoDevice ? texts[error] : "not supported";
}
