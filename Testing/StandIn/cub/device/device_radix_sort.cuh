#ifndef RHO_STAND_IN_CUB_DEVICE_RADIX_SORT_CUH
#define RHO_STAND_IN_CUB_DEVICE_RADIX_SORT_CUH

#include <cub/scratch.cuh>

namespace cub {

struct DeviceRadixSort {
  static cudaError_t SortPairs(void *scratch, size_t &bytes, const uint64_t *keys,
                               uint64_t *sortedKeys, const int *values, int *sortedValues,
                               int count, int firstBit, int endBit, cudaStream_t) {
    return WithScratch(scratch, bytes, {scratch, keys, sortedKeys, values, sortedValues}, [&] {
      std::vector<std::pair<uint64_t, int>> order(count);
      for (int i = 0; i < count; i++)
        order[i] = {keys[i] << (64 - endBit) >> (64 - endBit + firstBit), i};
      std::sort(order.begin(), order.end());
      for (int i = 0; i < count; i++) {
        sortedKeys[i] = keys[order[i].second];
        sortedValues[i] = values[order[i].second];
      }
    });
  }
};

} // namespace cub

#endif
