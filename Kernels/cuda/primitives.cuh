// Scans, sorts, and the keys that bring near things together.
#ifndef RHO_CUDA_PRIMITIVES_CUH
#define RHO_CUDA_PRIMITIVES_CUH

#include "cuda/runtime.cuh"

namespace rho {

// Turns the counts of items' outputs into where each one's start.
class Scan {
public:
  explicit Scan(int64_t capacity);

  // Room for a kernel to write `count` counts into.
  int64_t *Counts(int64_t count);
  // Returns their sum, which also follows the starts.
  int64_t Run();
  const int64_t *Starts() const { return this->Values.Data(); }

private:
  Array<int64_t> Values;
  Array<char> Scratch;
  int64_t Count = 0;
};

// The one of `count` items that output number `output` belongs to.
__device__ inline int64_t ItemOf(const int64_t *starts, int64_t count, int64_t output) {
  int64_t low = 0;
  for (int64_t high = count; high - low > 1;) {
    const int64_t middle = (low + high) / 2;
    low = starts[middle] <= output ? middle : low;
    high = starts[middle] <= output ? high : middle;
  }
  return low;
}

// For each item: its key and number, their sorted copies, and CUB's own.
constexpr int SORTING_BYTES = 36;

// Gives the numbers of `count` items in the order of their keys' low `bits`. Equal ones keep
// theirs.
void SortByKey(const Array<uint64_t> &keys, int64_t count, int bits, const Array<int> &order);

// The place of a cell along a Hilbert curve through 2^bits a side. Unlike Morton's it never jumps,
// so any run of it is compact. After Skilling, "Programming the Hilbert curve".
__device__ inline uint64_t HilbertKey(uint32_t x, uint32_t y, uint32_t z, int bits) {
  uint32_t cell[3] = {x, y, z};
  for (int level = bits - 1; level > 0; level--) {
    const uint32_t finer = (1U << level) - 1;
    for (uint32_t &coordinate : cell) {
      const bool isUpper = coordinate >> level & 1;
      const uint32_t exchanged = isUpper ? 0 : (cell[0] ^ coordinate) & finer;
      coordinate ^= exchanged;
      cell[0] ^= isUpper ? finer : exchanged;
    }
  }
  uint64_t key = 0;
  for (int level = bits - 1; level >= 0; level--)
    for (const uint32_t coordinate : cell)
      key = key << 1 | ((key ^ coordinate >> level) & 1); // decodes the Gray code on the way
  return key;
}

} // namespace rho

#endif
