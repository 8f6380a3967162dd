// A box's weights, which are a product over the axes.
#ifndef RHO_CUDA_PARTICLES_BOX_WEIGHTS_CUH
#define RHO_CUDA_PARTICLES_BOX_WEIGHTS_CUH

#include "cuda/particles/placed.cuh"
#include "cuda/particles/single.cuh"

namespace rho {

// `LANES` make it together.
template <int LANES> class BoxWeights {
public:
  __device__ BoxWeights(const Placed &placed, const rho_box &box)
      : Own(placed), Box(box),
        Patch(rho_patch_of(&placed.Lattice, &placed.Shape, placed.At, &box)) {
    for (int axis = 0; axis < 3; axis++)
      this->Inverse[axis] = 1 / placed.Shape.reach.high[axis];
    if (placed.IsImage())
      this->Depth = this->SumAlong(2);
  }

  template <int> __device__ double Total() const {
    return this->SumAlong(0) * this->SumAlong(1) *
           (this->Own.IsImage() ? this->Depth : this->SumAlong(2));
  }

  __device__ double Column(int64_t x, int64_t y) const {
    return this->Factor(0, this->Offset(0, x)) * this->Factor(1, this->Offset(1, y)) * this->Depth;
  }

  template <typename Use> __device__ void ForDepths(int64_t x, int64_t y, const Use &use) const {
    const double column = this->Column(x, y);
    for (int64_t z = this->Box.low[2]; z < this->Box.high[2] && column > 0; z++)
      use(z, column * this->Factor(2, this->Offset(2, z)));
  }

private:
  __device__ double Offset(int axis, int64_t index) const {
    return static_cast<double>(index) - this->Own.At[axis];
  }

  // The exponential alone is dear enough for single precision.
  __device__ double Factor(int axis, double offset) const {
    const rho_weighting weighting = this->Own.Shape.weighting;
    const double half = this->Own.Shape.reach.high[axis], inverse = this->Inverse[axis];
    if (weighting != RHO_WEIGHT_GAUSSIAN)
      return rho_box_weight(weighting == RHO_WEIGHT_LINEAR ? RHO_WEIGHT_LINEAR : RHO_WEIGHT_UNIFORM,
                            fabs(offset), half, inverse);
    return fabs(offset) < half ? single::rho_box_weight(RHO_WEIGHT_GAUSSIAN,
                                                        static_cast<float>(offset * inverse), 2, 1)
                               : 0;
  }

  __device__ double SumAlong(int axis) const {
    const bool isThinned = axis == 2 && this->Own.Lattice.is_layered[2];
    double sum = 0;
    for (int64_t i = Lane() % LANES; i < this->Patch.size[axis]; i += LANES)
      sum += this->Factor(axis, isThinned ? this->Patch.first[2] +
                                                static_cast<double>(i) * this->Patch.step[2]
                                          : this->Offset(axis, this->Box.low[axis] + i));
    return SumOver<LANES>(isThinned ? sum * this->Patch.step[2] : sum);
  }

  const Placed &Own;
  const rho_box Box;
  const rho_patch Patch;
  double Inverse[3], Depth = 1;
};

} // namespace rho

#endif
