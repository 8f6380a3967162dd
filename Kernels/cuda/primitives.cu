// All use of CUB, which is slow to compile.
#include "cuda/primitives.cuh"

#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_scan.cuh>

namespace rho {
namespace {

// CUB's functions are called once for the size of their scratch memory, and once to work.
template <typename Function> size_t MakeRoom(Array<char> &scratch, const Function &function) {
  size_t bytes = 0;
  Check(function(nullptr, bytes), "planning a sort or scan");
  scratch.Reserve(static_cast<int64_t>(bytes));
  return bytes;
}

auto Summing(int64_t *values, int64_t count) {
  return [=](void *scratch, size_t &bytes) {
    return cub::DeviceScan::ExclusiveSum(scratch, bytes, values, values, count + 1,
                                         cudaStreamPerThread);
  };
}

__global__ void Enumerate(Range items, int *numbers) {
  if (items.HasItem())
    numbers[items.Item()] = static_cast<int>(items.Item());
}

} // namespace

Scan::Scan(int64_t capacity) : Values(capacity + 1) {
  MakeRoom(this->Scratch, Summing(this->Values.Data(), capacity));
}

int64_t *Scan::Counts(int64_t count) {
  this->Values.Reserve(count + 1);
  this->Count = count;
  return this->Values.Data();
}

// The value after the counts is read, but enters no start.
int64_t Scan::Run() {
  const auto sum = Summing(this->Values.Data(), this->Count);
  size_t bytes = MakeRoom(this->Scratch, sum);
  Check(sum(this->Scratch.Data(), bytes), "scanning");
  return this->Values.At(this->Count);
}

void SortByKey(const Array<uint64_t> &keys, int64_t count, int bits, const Array<int> &order) {
  const Array<uint64_t> sortedKeys(count);
  const Array<int> numbers(count);
  Array<char> scratch;
  Launch(count, 1, Enumerate, numbers.Data());
  const auto sort = [&](void *room, size_t &bytes) {
    return cub::DeviceRadixSort::SortPairs(room, bytes, keys.Data(), sortedKeys.Data(),
                                           numbers.Data(), order.Data(), static_cast<int>(count), 0,
                                           bits, cudaStreamPerThread);
  };
  size_t bytes = MakeRoom(scratch, sort);
  Check(sort(scratch.Data(), bytes), "sorting");
}

} // namespace rho
