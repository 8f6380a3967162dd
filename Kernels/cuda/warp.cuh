// The 32 lanes of a warp, at work on one item. Every lane must make each of these calls.
#ifndef RHO_CUDA_WARP_CUH
#define RHO_CUDA_WARP_CUH

#include "cuda/runtime.cuh"

namespace rho {

constexpr int WARP = 32, WARPS_PER_BLOCK = BLOCK / WARP;
constexpr unsigned ALL_LANES = ~0U;

__device__ inline int Lane() {
  return static_cast<int>(threadIdx.x % WARP);
}

// The item of this warp, in a launch that has a thread for each lane of each.
__device__ inline int64_t ItemOfWarp(const Range &threads) {
  return threads.Item() / WARP;
}

// A bit for each lane that says yes.
__device__ inline unsigned Ballot(bool yes) {
  return __ballot_sync(ALL_LANES, yes);
}

// Of the set bits of `mask`.
__device__ inline int CountBelow(unsigned mask, int bit) {
  return __popc(mask & ((1U << bit) - 1));
}

__device__ inline int FirstBit(unsigned mask) {
  return __popc(~mask & (mask - 1));
}

template <typename T> __device__ T FromLane(T value, int lane) {
  return __shfl_sync(ALL_LANES, value, lane);
}

// Over `LANES` of 1 or WARP, which all get the same result.
template <int LANES, typename T, typename Join> __device__ T Reduce(T value, const Join &join) {
  for (int distance = LANES / 2; distance > 0; distance /= 2)
    value = join(value, FromLane(value, Lane() ^ distance));
  return value;
}

template <int LANES, typename T> __device__ T SumOver(T value) {
  return Reduce<LANES>(value, [](T a, T b) { return a + b; });
}

// The lane with the least `value` among those of the mask `lanes`, which is not empty.
__device__ inline int LaneOfLeast(float value, unsigned lanes) {
  if ((lanes & (lanes - 1)) == 0)
    return FirstBit(lanes);
  const float least = Reduce<WARP>(lanes >> Lane() & 1 ? value : INFINITY,
                                   [](float a, float b) { return fminf(a, b); });
  return FirstBit(Ballot(!(value > least)) & lanes);
}

} // namespace rho

#endif
