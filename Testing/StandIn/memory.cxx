#include "stand_in.h"

#include <cuda_runtime.h>

#include <omp.h>
#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>

stand_in_state stand_in_device = {1, int64_t{1} << 30, CUDART_VERSION, 75, 75};

namespace {

constexpr size_t PAGE = 4096;
std::mutex lock;
std::map<const char *, size_t> allocations, pinned;

// Holds the lock, and charges its time to the device.
class Busy {
public:
  Busy() : Guard(lock), Start(omp_get_wtime()) {}
  ~Busy() { stand_in_device.counts.device_seconds += omp_get_wtime() - this->Start; }

private:
  std::lock_guard<std::mutex> Guard;
  double Start;
};

size_t PagesFor(size_t bytes) {
  return (bytes + PAGE - 1) / PAGE * PAGE;
}

// An allocation ends where its pages do.
char *FirstPage(const char *memory, size_t bytes) {
  return const_cast<char *>(memory) + bytes - PagesFor(bytes);
}

bool Holds(const std::map<const char *, size_t> &ranges, const void *memory, size_t bytes) {
  auto above = ranges.upper_bound(static_cast<const char *>(memory));
  if (above == ranges.begin())
    return false;
  --above;
  return static_cast<const char *>(memory) + bytes <= above->first + above->second;
}

// Of the allocations that `only` point into, or else of all: a kernel finds pointers in its data.
void Protect(int access, const std::vector<const void *> &only) {
  for (const auto &[memory, bytes] : allocations)
    if (only.empty() ||
        std::any_of(only.begin(), only.end(), [&, start = memory, size = bytes](const void *p) {
          return p >= start && p <= start + size;
        }))
      mprotect(FirstPage(memory, bytes), PagesFor(bytes), access);
}

cudaError_t Touch(const std::vector<const void *> &starts, size_t bytes,
                  const std::function<void()> &work) {
  const Busy busy;
  for (const void *start : starts)
    if (!Holds(allocations, start, bytes))
      return cudaErrorInvalidValue;
  Protect(PROT_READ | PROT_WRITE, starts);
  work();
  Protect(PROT_NONE, starts);
  return cudaSuccess;
}

} // namespace

cudaError_t stand_in::OnDevice(const std::vector<const void *> &pointers,
                               const std::function<void()> &work) {
  const Busy busy;
  for (const void *pointer : pointers)
    if (pointer && !Holds(allocations, pointer, 0))
      return cudaErrorInvalidValue;
  Protect(PROT_READ | PROT_WRITE, {});
  work();
  Protect(PROT_NONE, {});
  return cudaSuccess;
}

cudaError_t cudaMalloc(void **memory, size_t bytes) {
  const Busy busy;
  stand_in_state &device = stand_in_device;
  if ((device.allocations_until_failure > 0 && --device.allocations_until_failure == 0) ||
      device.bytes_held + static_cast<int64_t>(bytes) > device.capacity)
    return cudaErrorMemoryAllocation;
  void *mapped =
      mmap(nullptr, PagesFor(bytes) + 2 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  char *pages = static_cast<char *>(mapped) + PAGE;
  madvise(pages, PagesFor(bytes), MADV_HUGEPAGE); // which are quicker to protect
  mprotect(pages, PagesFor(bytes), PROT_READ | PROT_WRITE);
  std::memset(pages, 0xff, PagesFor(bytes));
  mprotect(pages, PagesFor(bytes), PROT_NONE);
  *memory = pages + PagesFor(bytes) - bytes;
  allocations[static_cast<char *>(*memory)] = bytes;
  device.bytes_held += static_cast<int64_t>(bytes);
  device.counts.allocations++;
  return cudaSuccess;
}

cudaError_t cudaFree(void *memory) {
  const Busy busy;
  const size_t bytes = allocations.at(static_cast<char *>(memory));
  munmap(FirstPage(static_cast<char *>(memory), bytes) - PAGE, PagesFor(bytes) + 2 * PAGE);
  allocations.erase(static_cast<char *>(memory));
  stand_in_device.bytes_held -= static_cast<int64_t>(bytes);
  return cudaSuccess;
}

cudaError_t cudaMallocFromPoolAsync(void **memory, size_t bytes, cudaMemPool_t, cudaStream_t) {
  return stand_in_device.pools_held > 0 ? cudaMalloc(memory, bytes) : cudaErrorInvalidValue;
}

cudaError_t cudaFreeAsync(void *memory, cudaStream_t) {
  return stand_in_device.lacks_pools ? cudaErrorNotSupported : cudaFree(memory);
}

cudaError_t cudaMemPoolCreate(cudaMemPool_t *pool, const cudaMemPoolProps *) {
  if (stand_in_device.lacks_pools)
    return cudaErrorNotSupported;
  *pool = reinterpret_cast<cudaMemPool_t>(&stand_in_device);
  stand_in_device.pools_held++;
  stand_in_device.release_threshold = 0;
  return cudaSuccess;
}

cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t, cudaMemPoolAttr, void *value) {
  stand_in_device.release_threshold = *static_cast<uint64_t *>(value);
  return cudaSuccess;
}

cudaError_t cudaMemPoolDestroy(cudaMemPool_t) {
  stand_in_device.pools_held--;
  return cudaSuccess;
}

// Locking pages costs the host about what a driver's pinning does. Its limit may forbid it, which
// changes nothing else.
cudaError_t cudaHostRegister(void *memory, size_t bytes, unsigned) {
  const std::lock_guard<std::mutex> guard(lock);
  if (stand_in_device.refuses_pinning || Holds(pinned, memory, 1))
    return cudaErrorInvalidValue;
  mlock(memory, bytes);
  pinned[static_cast<char *>(memory)] = bytes;
  stand_in_device.ranges_pinned++;
  return cudaSuccess;
}

cudaError_t cudaHostUnregister(void *memory) {
  const std::lock_guard<std::mutex> guard(lock);
  munlock(memory, pinned.at(static_cast<char *>(memory)));
  pinned.erase(static_cast<char *>(memory));
  stand_in_device.ranges_pinned--;
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void *memory, int value, size_t bytes, cudaStream_t) {
  return Touch({memory}, bytes, [&] { std::memset(memory, value, bytes); });
}

cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t) {
  if (kind == cudaMemcpyDeviceToDevice)
    return Touch({to, from}, bytes, [&] { std::memcpy(to, from, bytes); });
  const bool isUpload = kind == cudaMemcpyHostToDevice;
  return Touch({isUpload ? to : from}, bytes, [&] {
    stand_in_counts &counts = stand_in_device.counts;
    const double start = omp_get_wtime();
    std::memcpy(to, from, bytes);
    (isUpload ? counts.bytes_to_device : counts.bytes_from_device) += static_cast<int64_t>(bytes);
    if (!Holds(pinned, isUpload ? from : to, bytes)) {
      counts.pageable_bytes += static_cast<int64_t>(bytes);
      counts.device_seconds -= omp_get_wtime() - start;
    }
    const bool isSpoilt = stand_in_device.spoils_results || std::getenv("STAND_IN_SPOILS_RESULTS");
    for (size_t i = 0; isSpoilt && !isUpload && bytes > 256 && i < bytes / 8; i++)
      static_cast<double *>(to)[i] *= 1.001;
  });
}

cudaError_t cudaStreamSynchronize(cudaStream_t) {
  const std::lock_guard<std::mutex> guard(lock);
  stand_in_device.counts.syncs++;
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(size_t *free, size_t *total) {
  *total = stand_in_device.capacity;
  *free = *total - stand_in_device.bytes_held;
  return cudaSuccess;
}
