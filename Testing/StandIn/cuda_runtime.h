// A stand-in for the part of the CUDA runtime that Rho uses, so that its .cu files run in the tests
// on any machine. Blocks and threads run in shuffled order, barriers are honoured, and device
// memory is out of reach but in kernels and copies, starts as NaNs, and ends at a guard page.
#ifndef RHO_STAND_IN_CUDA_RUNTIME_H
#define RHO_STAND_IN_CUDA_RUNTIME_H

#include <cstddef>
#include <functional>
#include <type_traits>
#include <vector>

// NOLINTBEGIN(bugprone-reserved-identifier): these are CUDA's names.
#define __host__
#define __device__
#define __global__
#define __shared__ static // Blocks run one at a time.
void __syncthreads();
// NOLINTEND(bugprone-reserved-identifier)

enum cudaError_t {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInvalidConfiguration,
  cudaErrorLaunchFailure,
  cudaErrorNoDevice
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };
enum cudaDeviceAttr { cudaDevAttrComputeCapabilityMajor, cudaDevAttrComputeCapabilityMinor };
enum cudaStream_t { cudaStreamPerThread };

struct dim3 {
  dim3(unsigned size = 1) : x(size) {}
  unsigned x;
};
extern dim3 threadIdx, blockIdx, blockDim;

struct cudaLaunchConfig_t {
  dim3 gridDim, blockDim;
  cudaStream_t stream;
};

cudaError_t cudaGetDeviceCount(int *count);
cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int device);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaMemGetInfo(size_t *free, size_t *total);
cudaError_t cudaMallocAsync(void **memory, size_t bytes, cudaStream_t stream);
cudaError_t cudaFreeAsync(void *memory, cudaStream_t stream);
cudaError_t cudaMemsetAsync(void *memory, int value, size_t bytes, cudaStream_t stream);
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream);
const char *cudaGetErrorString(cudaError_t error);
inline cudaError_t cudaStreamSynchronize(cudaStream_t) {
  return cudaSuccess;
}
inline cudaError_t cudaGetLastError() {
  return cudaSuccess;
}
inline void atomicAdd(double *to, double value) {
  *to += value;
}

namespace stand_in {

// Runs `work` with the device's memory in reach, if all of `pointers` are null or point into it.
cudaError_t OnDevice(const std::vector<const void *> &pointers, const std::function<void()> &work);

cudaError_t Run(const cudaLaunchConfig_t &shape, const std::vector<const void *> &pointers,
                const std::function<void()> &thread);

template <typename Argument> const void *PointerIn(const Argument &argument) {
  if constexpr (std::is_pointer_v<Argument>)
    return argument;
  return nullptr;
}

} // namespace stand_in

template <typename... Parameters, typename... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t *shape, void (*kernel)(Parameters...),
                               Arguments... arguments) {
  return stand_in::Run(*shape, {stand_in::PointerIn(arguments)...}, [&] { kernel(arguments...); });
}

#endif
