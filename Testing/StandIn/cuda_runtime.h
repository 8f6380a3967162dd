// A stand-in for the part of the CUDA runtime that Rho uses, so that its .cu files run in the tests
// on any machine. Blocks and threads run in shuffled order, barriers of blocks and warps are
// honoured, and device memory is out of reach but in kernels and copies, starts as NaNs, and ends
// at a guard page.
#ifndef RHO_STAND_IN_CUDA_RUNTIME_H
#define RHO_STAND_IN_CUDA_RUNTIME_H

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

namespace stand_in {
// Waits for all lanes of the warp, and gives the values of all.
const uint64_t *Exchange(unsigned lanes, uint64_t value);
} // namespace stand_in

// NOLINTBEGIN(bugprone-reserved-identifier): these are CUDA's names.
#define __host__
#define __device__
#define __global__
#define __shared__ static // Blocks run one at a time.
#define __launch_bounds__(...)
void __syncthreads();
void __syncwarp();
unsigned __ballot_sync(unsigned lanes, bool yes);
template <typename T> T __shfl_sync(unsigned lanes, T value, int lane) {
  uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof value);
  std::memcpy(&value, &stand_in::Exchange(lanes, bits)[lane], sizeof value);
  return value;
}
inline int __popc(unsigned bits) {
  return __builtin_popcount(bits);
}
inline unsigned __float_as_uint(float x) {
  return __builtin_bit_cast(unsigned, x);
}
inline float __uint_as_float(unsigned bits) {
  return __builtin_bit_cast(float, bits);
}
// NOLINTEND(bugprone-reserved-identifier)

#define CUDART_VERSION 13000

enum cudaError_t {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInvalidConfiguration,
  cudaErrorLaunchFailure,
  cudaErrorNoDevice,
  cudaErrorNotSupported,
  cudaErrorInsufficientDriver,
  cudaErrorCallRequiresNewerDriver,
  cudaErrorUnsupportedPtxVersion,
  cudaErrorNoKernelImageForDevice,
  cudaErrorInvalidDeviceFunction
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost, cudaMemcpyDeviceToDevice };
enum cudaDeviceAttr {
  cudaDevAttrComputeCapabilityMajor,
  cudaDevAttrComputeCapabilityMinor,
  cudaDevAttrMemoryPoolsSupported
};
enum cudaStream_t { cudaStreamPerThread };
enum cudaMemPoolAttr { cudaMemPoolAttrReleaseThreshold };
enum { cudaHostRegisterDefault, cudaMemAllocationTypePinned, cudaMemLocationTypeDevice };

struct dim3 {
  dim3(unsigned size = 1) : x(size) {}
  unsigned x;
};
extern dim3 threadIdx, blockIdx;

struct cudaLaunchConfig_t {
  dim3 gridDim, blockDim;
  cudaStream_t stream;
};

struct cudaMemPoolProps {
  int allocType;
  struct {
    int type, id;
  } location;
};
using cudaMemPool_t = struct Pool *;

cudaError_t cudaGetDeviceCount(int *count);
cudaError_t cudaDriverGetVersion(int *version);
cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int device);
struct cudaFuncAttributes {};
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *attributes, const void *kernel);
cudaError_t cudaGetDevice(int *device);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaMemGetInfo(size_t *free, size_t *total);
cudaError_t cudaMemPoolCreate(cudaMemPool_t *pool, const cudaMemPoolProps *properties);
cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t pool, cudaMemPoolAttr attribute, void *value);
cudaError_t cudaMemPoolDestroy(cudaMemPool_t pool);
cudaError_t cudaMalloc(void **memory, size_t bytes);
cudaError_t cudaFree(void *memory);
cudaError_t cudaMallocFromPoolAsync(void **memory, size_t bytes, cudaMemPool_t pool,
                                    cudaStream_t stream);
cudaError_t cudaFreeAsync(void *memory, cudaStream_t stream);
cudaError_t cudaHostRegister(void *memory, size_t bytes, unsigned flags);
cudaError_t cudaHostUnregister(void *memory);
cudaError_t cudaMemsetAsync(void *memory, int value, size_t bytes, cudaStream_t stream);
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream);
cudaError_t cudaStreamSynchronize(cudaStream_t stream);
const char *cudaGetErrorString(cudaError_t error);
inline cudaError_t cudaGetLastError() {
  return cudaSuccess;
}

template <typename T> T atomicAdd(T *to, T value) {
  return std::exchange(*to, *to + value);
}
inline int atomicExch(int *to, int value) {
  return std::exchange(*to, value);
}
inline void atomicMin(long long *to, long long value) {
  *to = std::min(*to, value);
}
inline void atomicMax(long long *to, long long value) {
  *to = std::max(*to, value);
}

namespace stand_in {

// Runs `work` with the device's memory in reach, if all of `pointers` are null or point into it.
cudaError_t OnDevice(const std::vector<const void *> &pointers, const std::function<void()> &work);

cudaError_t Run(const cudaLaunchConfig_t &shape, const void *kernel,
                const std::vector<const void *> &pointers, const std::function<void()> &thread);

template <typename Argument> const void *PointerIn(const Argument &argument) {
  if constexpr (std::is_pointer_v<Argument>)
    return argument;
  return nullptr;
}

} // namespace stand_in

template <typename... Parameters, typename... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t *shape, void (*kernel)(Parameters...),
                               Arguments... arguments) {
  return stand_in::Run(*shape, reinterpret_cast<const void *>(kernel),
                       {stand_in::PointerIn(arguments)...}, [&] { kernel(arguments...); });
}

#endif
