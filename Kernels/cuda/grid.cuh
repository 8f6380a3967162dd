// A grid that stays on the device while a job deposits on it.
#ifndef RHO_CUDA_GRID_CUH
#define RHO_CUDA_GRID_CUH

#include "cuda/runtime.cuh"

extern "C" {
#include "grid/accumulator.h"
}

namespace rho {

// A box of an endless lattice. Along an axis that repeats, it takes what falls on its copies too.
struct Grid {
  rho_box Box;
  int64_t Repeat[3];
  double *Values; // [channels][z][y][x]

  __device__ void Add(int channel, int64_t x, int64_t y, int64_t z, double value) const {
    const int64_t point[3] = {x, y, z};
    int64_t place = channel;
    for (int axis = 2; axis >= 0; axis--) {
      const int64_t repeat = this->Repeat[axis], size = rho_box_size(&this->Box, axis);
      int64_t index = point[axis] - this->Box.low[axis];
      if (repeat > 0 && (index < 0 || index >= repeat))
        index -= rho_divide_down(index, repeat) * repeat;
      if (index < 0 || index >= size)
        return;
      place = place * size + index;
    }
    atomicAdd(this->Values + place, value);
  }

  // The part of `box` that Add() may take, along the first `axes`.
  __device__ rho_box Clip(rho_box box, int axes) const {
    for (int axis = 0; axis < axes; axis++) {
      const int64_t repeat = this->Repeat[axis], size = rho_box_size(&this->Box, axis);
      int64_t low = this->Box.low[axis];
      if (repeat > 0 && size >= repeat)
        continue;
      if (repeat > 0) // to its first copy that ends beyond the box's start
        low += (rho_divide_down(box.low[axis] - low - size, repeat) + 1) * repeat;
      box.low[axis] = rho_max_index(box.low[axis], low);
      if (repeat == 0 || low + repeat >= box.high[axis])
        box.high[axis] = rho_min_index(box.high[axis], low + size);
    }
    return box;
  }
};

// Where a job's deposit goes.
struct Destination {
  rho_box Box;
  int64_t Repeat[3];
  int Channels;
  std::function<rho_status(const rho_view &, const rho_box &)> Receive;
  // Optional: if the box is all of its own and it is still blank, it is written in place instead.
  rho_accumulator *Accumulator;
};

// Calls `deposit` for a zeroed grid and delivers that. A box that needs more than half the budget
// goes in pieces, each with its share of the progress.
void DepositOnGrid(rho_context *context, const Destination &to,
                   const std::function<void(const Grid &)> &deposit);

// With their other shared memory, two blocks fit the 64 kB of a T4's multiprocessor.
constexpr int TILE_BYTES = 31 << 10;

// Every thread of a block calls it, with the box that it is about to add to. If all those fit a
// tile, the block sums there first, which spares the grid most atomic operations where they would
// collide most (Shih and others, "cuFINUFFT"). `scatter` is given the function that adds.
template <typename Real, typename Scatter>
__device__ void ThroughTile(const Grid &grid, int channel, const rho_box &own,
                            const Scatter &scatter) {
  constexpr int POINTS = TILE_BYTES / sizeof(Real);
  __shared__ Real tile[POINTS];
  __shared__ rho_box joint;
  if (threadIdx.x == 0)
    joint = NoBox();
  __syncthreads();
  AtomicInclude(&joint, own);
  __syncthreads();
  const bool fits = !rho_box_is_empty(&joint) && rho_box_volume(&joint) <= POINTS;
  const int width = fits ? static_cast<int>(rho_box_size(&joint, 0)) : 0,
            height = fits ? static_cast<int>(rho_box_size(&joint, 1)) : 0,
            depth = fits ? static_cast<int>(rho_box_size(&joint, 2)) : 0;
  for (int i = static_cast<int>(threadIdx.x); i < width * height * depth; i += BLOCK)
    tile[i] = 0;
  __syncthreads();
  scatter([&](int64_t x, int64_t y, int64_t z, Real value) {
    const rho_box point = {{x, y, z}, {x + 1, y + 1, z + 1}};
    if (fits && rho_box_holds(&joint, &point))
      atomicAdd(&tile[rho_box_offset(&joint, x, y, z)], value);
    else
      grid.Add(channel, x, y, z, value);
  });
  __syncthreads();
  for (int i = static_cast<int>(threadIdx.x); i < width * height * depth; i += BLOCK)
    if (tile[i] != 0)
      grid.Add(channel, joint.low[0] + i % width, joint.low[1] + i / width % height,
               joint.low[2] + i / (width * height), tile[i]);
  __syncthreads();
}

} // namespace rho

#endif
