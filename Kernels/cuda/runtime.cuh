// The CUDA runtime with every call checked, on the calling thread's own stream. A failure is thrown
// as far as the function that the C code called, which records it in the context.
#ifndef RHO_CUDA_RUNTIME_CUH
#define RHO_CUDA_RUNTIME_CUH

#include <cuda_runtime.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <new>
#include <omp.h>
#include <vector>

#define RHO_DEVICE_CODE
#define RHO_INLINE static inline __host__ __device__
#ifdef __CUDACC__
#define RHO_UNROLL
#endif
#define R123_CUDA_DEVICE __host__ __device__
#include <Random123/philox.h>

extern "C" {
#include "base/errors.h"
#include "base/simd.h"
#include "base/tasks.h"
#include "cuda/one_lane.h"
#include "parallel/device.h"
}

namespace rho {

// Four warps: a usual choice, not tuned on hardware.
constexpr int BLOCK = 128;

struct Failure {
  const char *Step;
  cudaError_t Error;
};

inline void Check(cudaError_t error, const char *step) {
  if (error != cudaSuccess)
    throw Failure{step, error};
}

// Ends a task whose C callee has recorded a failure.
inline void Check(rho_status status) {
  if (status != RHO_OK)
    throw Failure{nullptr, cudaSuccess};
}

template <typename Work> rho_status Guarded(rho_context *context, const Work &work) noexcept {
  try {
    Check(cudaSetDevice(context->device_number), "choosing the device");
    work();
    Check(cudaStreamSynchronize(cudaStreamPerThread), "finishing");
  } catch (const Failure &failure) {
    if (failure.Step)
      rho_record_failure(context, RHO_ERROR_DEVICE, "CUDA failed while %s: %s.", failure.Step,
                         cudaGetErrorString(failure.Error));
    cudaGetLastError();
  } catch (const std::exception &) {
    rho_record_failure(context, RHO_ERROR_MEMORY, "Out of memory for the device's batches.");
  }
  return rho_current_status(context);
}

template <typename T> class Array {
public:
  explicit Array(int64_t count) : Count(count) {
    Check(cudaMallocAsync(reinterpret_cast<void **>(&this->Items),
                          Bytes(std::max<int64_t>(count, 1)), cudaStreamPerThread),
          "allocating");
  }
  Array(const T *from, int64_t count) : Array(count) { this->Write(from, 0, count); }
  explicit Array(const std::vector<T> &from)
      : Array(from.data(), static_cast<int64_t>(from.size())) {}
  Array(const Array &) = delete;
  Array &operator=(const Array &) = delete;
  // A failure here stays with the stream, and Guarded() finds it.
  ~Array() { cudaFreeAsync(this->Items, cudaStreamPerThread); }

  T *Data() const { return this->Items; }

  void Zero() {
    Check(cudaMemsetAsync(this->Items, 0, Bytes(this->Count), cudaStreamPerThread), "clearing");
  }

  // From pageable memory, which the runtime has read when this returns.
  void Write(const T *from, int64_t first, int64_t count) {
    Check(cudaMemcpyAsync(this->Items + first, from, Bytes(count), cudaMemcpyHostToDevice,
                          cudaStreamPerThread),
          "copying to the device");
  }

  void Read(T *to, int64_t first, int64_t count) const {
    Check(cudaMemcpyAsync(to, this->Items + first, Bytes(count), cudaMemcpyDeviceToHost,
                          cudaStreamPerThread),
          "copying from the device");
    Check(cudaStreamSynchronize(cudaStreamPerThread), "running a kernel");
  }

  std::vector<T> Read(int64_t count) const {
    std::vector<T> items(count);
    this->Read(items.data(), 0, count);
    return items;
  }

  const int64_t Count;

private:
  static size_t Bytes(int64_t count) { return static_cast<size_t>(count) * sizeof(T); }
  T *Items = nullptr;
};

template <typename... Parameters, typename... Arguments>
void LaunchBlocks(int64_t blocks, int threads, void (*kernel)(Parameters...),
                  Arguments... arguments) {
  Check(blocks <= INT32_MAX ? cudaSuccess : cudaErrorInvalidConfiguration, "launching a kernel");
  cudaLaunchConfig_t shape = {};
  shape.gridDim = dim3(static_cast<unsigned>(blocks));
  shape.blockDim = dim3(static_cast<unsigned>(threads));
  shape.stream = cudaStreamPerThread;
  if (blocks > 0)
    Check(cudaLaunchKernelEx(&shape, kernel, arguments...), "launching a kernel");
}

// A thread for each of `count` items. The kernel gets that count first.
template <typename... Parameters, typename... Arguments>
void Launch(int64_t count, void (*kernel)(int64_t, Parameters...), Arguments... arguments) {
  LaunchBlocks(rho_divide_up(count, BLOCK), BLOCK, kernel, count, arguments...);
}

__device__ inline int64_t Item() {
  return static_cast<int64_t>(blockIdx.x) * blockDim.x + threadIdx.x;
}

// Turns counts, followed by a zero, into starts. Returns their sum.
int64_t Scan(Array<int64_t> &counts);

// Sorts `numbers` by the low `bits` of `keys`. Leaves each key once in `keys`, with where its
// numbers start in `starts`, and returns how many there are.
int64_t GroupByKey(int bits, const Array<uint64_t> &keys, const Array<int> &numbers,
                   const Array<int> &sorted, Array<int64_t> &starts);

} // namespace rho

#endif
