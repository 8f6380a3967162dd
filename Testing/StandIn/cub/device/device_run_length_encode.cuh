#ifndef RHO_STAND_IN_CUB_DEVICE_RUN_LENGTH_ENCODE_CUH
#define RHO_STAND_IN_CUB_DEVICE_RUN_LENGTH_ENCODE_CUH

#include <cub/scratch.cuh>

namespace cub {

struct DeviceRunLengthEncode {
  static cudaError_t Encode(void *scratch, size_t &bytes, const uint64_t *keys, uint64_t *unique,
                            int64_t *lengths, int *runs, int count, cudaStream_t) {
    return WithScratch(scratch, bytes, {scratch, keys, unique, lengths, runs}, [&] {
      *runs = 0;
      for (int i = 0; i < count; i++) {
        if (i == 0 || keys[i] != keys[i - 1]) {
          unique[*runs] = keys[i];
          lengths[(*runs)++] = 0;
        }
        lengths[*runs - 1]++;
      }
    });
  }
};

} // namespace cub

#endif
