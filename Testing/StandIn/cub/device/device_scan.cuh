#ifndef RHO_STAND_IN_CUB_DEVICE_SCAN_CUH
#define RHO_STAND_IN_CUB_DEVICE_SCAN_CUH

#include <cub/scratch.cuh>

namespace cub {

struct DeviceScan {
  static cudaError_t ExclusiveSum(void *scratch, size_t &bytes, const int64_t *from, int64_t *to,
                                  int64_t count, cudaStream_t) {
    return WithScratch(scratch, bytes, {scratch, from, to},
                       [&] { std::exclusive_scan(from, from + count, to, int64_t{0}); });
  }
};

} // namespace cub

#endif
