#ifndef RHO_STAND_IN_CUB_DEVICE_RADIX_SORT_CUH
#define RHO_STAND_IN_CUB_DEVICE_RADIX_SORT_CUH

#include <cub/scratch.cuh>

namespace cub {

struct DeviceRadixSort {
  static cudaError_t SortPairs(void *scratch, size_t &bytes, const uint64_t *keys,
                               uint64_t *sortedKeys, const int *values, int *sortedValues,
                               int count, int firstBit, int endBit, cudaStream_t) {
    return WithScratch(scratch, bytes, {scratch, keys, sortedKeys, values, sortedValues}, [&] {
      std::vector<int> order(count);
      std::iota(order.begin(), order.end(), 0);
      const auto bits = [&](int i) { return keys[i] << (64 - endBit) >> (64 - endBit + firstBit); };
      std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return bits(a) < bits(b); });
      for (int i = 0; i < count; i++) {
        sortedKeys[i] = keys[order[i]];
        sortedValues[i] = values[order[i]];
      }
    });
  }
};

} // namespace cub

#endif
