// All use of CUB, which is slow to compile.
#include "cuda/runtime.cuh"

#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_run_length_encode.cuh>
#include <cub/device/device_scan.cuh>

namespace rho {

// CUB's functions are called once for the size of their scratch memory, and once to work.
template <typename Function> static void WithScratch(const Function &function) {
  size_t bytes = 0;
  Check(function(nullptr, bytes), "planning a sort or scan");
  const Array<char> scratch(static_cast<int64_t>(bytes));
  Check(function(scratch.Data(), bytes), "sorting or scanning");
}

int64_t Scan(Array<int64_t> &counts) {
  WithScratch([&](void *scratch, size_t &bytes) {
    return cub::DeviceScan::ExclusiveSum(scratch, bytes, counts.Data(), counts.Data(), counts.Count,
                                         cudaStreamPerThread);
  });
  int64_t total = 0;
  counts.Read(&total, counts.Count - 1, 1);
  return total;
}

int64_t GroupByKey(int bits, const Array<uint64_t> &keys, const Array<int> &numbers,
                   const Array<int> &sorted, Array<int64_t> &starts) {
  const int count = static_cast<int>(keys.Count);
  const Array<uint64_t> sortedKeys(count);
  const Array<int> groups(1);
  starts.Zero();
  WithScratch([&](void *scratch, size_t &bytes) {
    return cub::DeviceRadixSort::SortPairs(scratch, bytes, keys.Data(), sortedKeys.Data(),
                                           numbers.Data(), sorted.Data(), count, 0, bits,
                                           cudaStreamPerThread);
  });
  WithScratch([&](void *scratch, size_t &bytes) {
    return cub::DeviceRunLengthEncode::Encode(scratch, bytes, sortedKeys.Data(), keys.Data(),
                                              starts.Data(), groups.Data(), count,
                                              cudaStreamPerThread);
  });
  Scan(starts);
  return groups.Read(1)[0];
}

} // namespace rho
