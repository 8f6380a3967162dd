// A window at one place on the lattice. Each kind has a class of weights for a box of it, with
//   Total<LANES>()            the sum over the whole window, if that is the box,
//   Column(x, y)              the sum along the box's depth, for an image, and
//   ForDepths(x, y, use)      which gives `use` each depth and its weight, for a volume.
// A weight is the same each time that it is asked for, and all sums of them are in double. So the
// mass is exact, whatever the precision of the weights.
#ifndef RHO_CUDA_PARTICLES_PLACED_CUH
#define RHO_CUDA_PARTICLES_PLACED_CUH

#include "cuda/warp.cuh"

extern "C" {
#include "density/deposit/patch.h"
}

namespace rho {

RHO_INLINE int64_t ColumnsOf(const rho_box &box) {
  return rho_box_size(&box, 0) * rho_box_size(&box, 1);
}

struct Placed {
  const rho_lattice &Lattice;
  const rho_window &Shape;
  const double *At;
  rho_box Box, Shown; // The second holds all of the first that the grid takes.

  __device__ bool IsImage() const { return this->Lattice.collapsed[2]; }

  // Then a ball is scaled by its integral.
  __device__ bool IsMostlyHidden() const {
    return this->IsImage() && ColumnsOf(this->Box) - ColumnsOf(this->Shown) >
                                  int64_t{4} * RHO_INTEGRAL_SAMPLES * RHO_INTEGRAL_SAMPLES;
  }
};

// `LANES` share the columns of a box, which are fewer than 2^31.
template <int LANES, typename Use> __device__ void ForColumns(const rho_box &box, const Use &use) {
  const int width = static_cast<int>(rho_box_size(&box, 0)),
            height = static_cast<int>(rho_box_size(&box, 1));
  if (width == 0)
    return;
  const int across = LANES % width, down = LANES / width, lane = Lane() % LANES;
  for (int x = lane % width, y = lane / width; y < height;) {
    use(box.low[0] + x, box.low[1] + y);
    x += across;
    y += down + (x >= width);
    x -= x >= width ? width : 0;
  }
}

} // namespace rho

#endif
