// The smoothing kernels once more, as single::rho_...(), with a float in the place of the vector.
#ifndef RHO_CUDA_PARTICLES_SINGLE_CUH
#define RHO_CUDA_PARTICLES_SINGLE_CUH

#include "cuda/runtime.cuh"

extern "C" {
#include "density/deposit/kernels.h"
}

namespace rho::single {

using rho_vector = float;
using std::exp, std::fma, std::sqrt;

RHO_INLINE float rho_splat(double x) {
  return static_cast<float>(x);
}
RHO_INLINE float rho_max(float a, float b) {
  return fmaxf(a, b);
}
RHO_INLINE float rho_where_less(float a, float b, float yes) {
  return a < b ? yes : 0;
}

#undef RHO_DENSITY_DEPOSIT_KERNELS_H
#include "density/deposit/kernels.h"

} // namespace rho::single

#endif
