// The CUDA runtime with every call checked, on the calling thread's own stream. A failure is thrown
// as far as the function that the C code called, which records it in the context.
#ifndef RHO_CUDA_RUNTIME_CUH
#define RHO_CUDA_RUNTIME_CUH

#include <cuda_runtime.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>
#include <omp.h>
#include <utility>
#include <vector>

#define RHO_DEVICE_CODE
#define RHO_INLINE static inline __host__ __device__
#ifdef __CUDACC__
#define RHO_UNROLL
#endif

extern "C" {
#include "base/errors.h"
#include "base/memory.h"
#include "base/simd.h"
#include "base/tasks.h"
#include "cuda/one_lane.h"
#include "geometry/box.h"
#include "parallel/device.h"
}

namespace rho {

// Four warps: a usual choice, not tuned on hardware.
constexpr int BLOCK = 128;

// A display's watchdog ends a launch after about two seconds. One gets at most this many of the
// simplest steps, each an exponential and an atomic sum, which a weak card does in a tenth of that.
constexpr double STEPS_PER_LAUNCH = 0x1p28;

struct Failure {
  const char *Step;
  cudaError_t Error;
};

inline void Check(cudaError_t error, const char *step) {
  if (error != cudaSuccess)
    throw Failure{step, error};
}

// Ends the work if a C callee has recorded a failure.
inline void Check(rho_status status) {
  if (status != RHO_OK)
    throw Failure{nullptr, cudaSuccess};
}

// Runs `work` on the context's device, and waits for it.
rho_status Guarded(rho_context *context, const std::function<void()> &work) noexcept;

// The bytes that the calling thread may hold on the device.
inline int64_t Budget(const rho_context *context) {
  return context->device_bytes / omp_get_num_threads();
}

// While it lives, the context's present stage is only the next `share` of what was left of it.
// Its start lets the user cancel. Within a task, the loop over the tasks moves the bar instead.
class Stage {
public:
  Stage(rho_context *context, double share);
  Stage(const Stage &) = delete;
  Stage &operator=(const Stage &) = delete;
  ~Stage();

private:
  rho_context *Context;
  double End = 0;
};

// Calls `work` with the first and the count of each batch of at most `most` items.
void InBatches(rho_context *context, int64_t count, int64_t most,
               const std::function<void(int64_t, int64_t)> &work);

// Until the device has done all that this thread has given it, so that progress is true.
inline void Wait() {
  Check(cudaStreamSynchronize(cudaStreamPerThread), "running a kernel");
}

void *Allocate(size_t bytes);
void Free(void *memory) noexcept;

// Returns once the host's memory has been read or written.
void Copy(void *to, const void *from, size_t bytes, cudaMemcpyKind kind);

template <typename T> class Array {
public:
  explicit Array(int64_t count = 0) { this->Reserve(count); }
  Array(const T *from, int64_t count) : Array(count) { this->Write(from, count); }
  Array(const Array &) = delete;
  Array &operator=(const Array &) = delete;
  ~Array() { Free(this->Items); }

  T *Data() const { return this->Items; }

  // For the caller to free. The array is then empty.
  T *Release() {
    this->Capacity = 0;
    return std::exchange(this->Items, nullptr);
  }

  void Swap(Array &other) {
    std::swap(other.Items, this->Items);
    std::swap(other.Capacity, this->Capacity);
  }

  // If it must grow, it keeps only the first `kept` items.
  void Reserve(int64_t count, int64_t kept = 0) {
    if (count <= this->Capacity)
      return;
    Array grown;
    grown.Capacity = std::max(count, this->Capacity + this->Capacity / 2);
    grown.Items = static_cast<T *>(Allocate(Bytes(grown.Capacity)));
    Copy(grown.Items, this->Items, Bytes(kept), cudaMemcpyDeviceToDevice);
    this->Swap(grown);
  }

  void Fill(int byte, int64_t count) const {
    Check(cudaMemsetAsync(this->Items, byte, Bytes(count), cudaStreamPerThread), "clearing");
  }

  void Write(const T *from, int64_t count) const {
    Copy(this->Items, from, Bytes(count), cudaMemcpyHostToDevice);
  }

  void Read(T *to, int64_t first, int64_t count) const {
    Copy(to, this->Items + first, Bytes(count), cudaMemcpyDeviceToHost);
  }

  std::vector<T> Read(int64_t count) const {
    std::vector<T> items(count);
    this->Read(items.data(), 0, count);
    return items;
  }

  T At(int64_t i) const {
    T item;
    this->Read(&item, i, 1);
    return item;
  }

private:
  static size_t Bytes(int64_t count) { return static_cast<size_t>(count) * sizeof(T); }
  T *Items = nullptr;
  int64_t Capacity = 0;
};

template <typename... Parameters, typename... Arguments>
void LaunchBlocks(int64_t blocks, void (*kernel)(Parameters...), Arguments... arguments) {
  Check(blocks <= INT32_MAX ? cudaSuccess : cudaErrorInvalidConfiguration, "launching a kernel");
  cudaLaunchConfig_t shape = {};
  shape.gridDim = dim3(static_cast<unsigned>(blocks));
  shape.blockDim = dim3(BLOCK);
  shape.stream = cudaStreamPerThread;
  if (blocks > 0)
    Check(cudaLaunchKernelEx(&shape, kernel, arguments...), "launching a kernel");
}

// The items of one launch, a thread to each. The last block has threads to spare.
struct Range {
  int64_t First, End;

  __device__ int64_t Item() const {
    return this->First + static_cast<int64_t>(blockIdx.x) * BLOCK + threadIdx.x;
  }
  __device__ bool HasItem() const { return this->Item() < this->End; }
};

// Runs `count` items of at most `steps` each, in as many launches as the watchdog needs.
template <typename... Parameters, typename... Arguments>
void Launch(int64_t count, double steps, void (*kernel)(Range, Parameters...),
            Arguments... arguments) {
  const auto most = BLOCK * static_cast<int64_t>(std::ceil(STEPS_PER_LAUNCH / steps / BLOCK));
  for (int64_t first = 0; first < count; first += most) {
    const Range items = {first, std::min(first + most, count)};
    LaunchBlocks(rho_divide_up(items.End - first, BLOCK), kernel, items, arguments...);
  }
}

// Point number `i` of a box, with x running fastest.
__device__ inline void PointOf(const rho_box &box, int64_t i, int64_t point[3]) {
  for (int axis = 0; axis < 3; i /= rho_box_size(&box, axis++))
    point[axis] = box.low[axis] + i % rho_box_size(&box, axis);
}

inline int64_t Volume(const rho_box &box) {
  return static_cast<int64_t>(rho_box_volume(&box));
}

RHO_INLINE rho_box NoBox() {
  return {{INT64_MAX, INT64_MAX, INT64_MAX}, {-INT64_MAX, -INT64_MAX, -INT64_MAX}};
}

RHO_INLINE rho_box EndlessBox() {
  constexpr auto far = int64_t{1} << 60;
  return {{-far, -far, -far}, {far, far, far}};
}

// Grows a box that other threads are growing too.
__device__ inline void AtomicInclude(rho_box *box, const rho_box &part) {
  for (int axis = 0; axis < 3 && !rho_box_is_empty(&part); axis++) {
    if (part.low[axis] < box->low[axis])
      atomicMin(reinterpret_cast<long long *>(&box->low[axis]), part.low[axis]);
    if (part.high[axis] > box->high[axis])
      atomicMax(reinterpret_cast<long long *>(&box->high[axis]), part.high[axis]);
  }
}

// Every thread of a block calls it, and gets the same sum.
__device__ inline double SumOverBlock(double value) {
  __shared__ double parts[BLOCK];
  parts[threadIdx.x] = value;
  __syncthreads();
  double sum = 0;
  for (const double part : parts)
    sum += part;
  __syncthreads();
  return sum;
}

} // namespace rho

#endif
