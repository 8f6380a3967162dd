#ifndef RHO_STAND_IN_CUB_SCRATCH_CUH
#define RHO_STAND_IN_CUB_SCRATCH_CUH

// The stand-ins for CUB run on the host, in the same two calls.
#include <cuda_runtime.h>

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace cub {

inline cudaError_t WithScratch(void *scratch, size_t &bytes,
                               const std::vector<const void *> &pointers,
                               const std::function<void()> &work) {
  bytes = 256;
  return scratch ? stand_in::OnDevice(pointers, work) : cudaSuccess;
}

} // namespace cub

#endif
