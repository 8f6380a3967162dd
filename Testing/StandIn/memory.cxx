#include "stand_in.h"

#include <cuda_runtime.h>

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <mutex>

stand_in_state stand_in_device = {1, int64_t{1} << 30};

namespace {

constexpr size_t PAGE = 4096;
std::mutex lock;
std::map<const char *, size_t> allocations;

size_t PagesFor(size_t bytes) {
  return (bytes + PAGE - 1) / PAGE * PAGE;
}

// An allocation ends where its pages do.
char *FirstPage(const char *memory, size_t bytes) {
  return const_cast<char *>(memory) + bytes - PagesFor(bytes);
}

bool IsOnDevice(const void *memory, size_t bytes) {
  auto above = allocations.upper_bound(static_cast<const char *>(memory));
  if (above-- == allocations.begin())
    return false;
  return static_cast<const char *>(memory) + bytes <= above->first + above->second;
}

cudaError_t Touch(const void *memory, size_t bytes, const std::function<void()> &work) {
  return stand_in::OnDevice({memory, static_cast<const char *>(memory) + bytes}, work);
}

} // namespace

cudaError_t stand_in::OnDevice(const std::vector<const void *> &pointers,
                               const std::function<void()> &work) {
  const std::lock_guard<std::mutex> guard(lock);
  const auto protect = [&](int access) {
    for (const void *pointer : pointers)
      if (pointer) {
        const auto &[memory, bytes] =
            *--allocations.upper_bound(static_cast<const char *>(pointer));
        mprotect(FirstPage(memory, bytes), PagesFor(bytes), access);
      }
  };
  if (!std::all_of(pointers.begin(), pointers.end(),
                   [](const void *pointer) { return !pointer || IsOnDevice(pointer, 0); }))
    return cudaErrorInvalidValue;
  protect(PROT_READ | PROT_WRITE);
  work();
  protect(PROT_NONE);
  return cudaSuccess;
}

cudaError_t cudaMallocAsync(void **memory, size_t bytes, cudaStream_t) {
  const std::lock_guard<std::mutex> guard(lock);
  stand_in_state &device = stand_in_device;
  if ((device.allocations_until_failure > 0 && --device.allocations_until_failure == 0) ||
      device.bytes_held + static_cast<int64_t>(bytes) > device.capacity)
    return cudaErrorMemoryAllocation;
  void *mapped =
      mmap(nullptr, PagesFor(bytes) + 2 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  char *pages = static_cast<char *>(mapped) + PAGE;
  mprotect(pages, PagesFor(bytes), PROT_READ | PROT_WRITE);
  std::memset(pages, 0xff, PagesFor(bytes));
  mprotect(pages, PagesFor(bytes), PROT_NONE);
  *memory = pages + PagesFor(bytes) - bytes;
  allocations[static_cast<char *>(*memory)] = bytes;
  device.bytes_held += static_cast<int64_t>(bytes);
  return cudaSuccess;
}

cudaError_t cudaFreeAsync(void *memory, cudaStream_t) {
  const std::lock_guard<std::mutex> guard(lock);
  const size_t bytes = allocations.at(static_cast<char *>(memory));
  munmap(FirstPage(static_cast<char *>(memory), bytes) - PAGE, PagesFor(bytes) + 2 * PAGE);
  allocations.erase(static_cast<char *>(memory));
  stand_in_device.bytes_held -= static_cast<int64_t>(bytes);
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void *memory, int value, size_t bytes, cudaStream_t) {
  return Touch(memory, bytes, [&] { std::memset(memory, value, bytes); });
}

cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t) {
  return bytes == 0 ? cudaSuccess : Touch(kind == cudaMemcpyHostToDevice ? to : from, bytes, [&] {
    std::memcpy(to, from, bytes);
  });
}

cudaError_t cudaMemGetInfo(size_t *free, size_t *total) {
  *total = stand_in_device.capacity;
  *free = *total - stand_in_device.bytes_held;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int *count) {
  *count = stand_in_device.devices;
  return *count > 0 ? cudaSuccess : cudaErrorNoDevice;
}

cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int) {
  *value = attribute == cudaDevAttrComputeCapabilityMajor ? 7 : 5;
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
  return texts[error];
}
