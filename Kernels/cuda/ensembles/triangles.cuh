// The two ways from whitened triangles on the device to its grid.
#ifndef RHO_CUDA_ENSEMBLES_TRIANGLES_CUH
#define RHO_CUDA_ENSEMBLES_TRIANGLES_CUH

#include "cuda/grid.cuh"
#include "cuda/primitives.cuh"

extern "C" {
#include "ensembles/integrals/integrator.h"
}

namespace rho {

struct Triangles {
  const rho_integrator *Integrator; // the device's copy
  const rho_triangle *Items;
  int64_t Count;
};

// For each triangle, beside itself: its place in the order and in a scan.
constexpr int64_t TRIANGLE_BYTES = sizeof(rho_triangle) + SORTING_BYTES + 8;

// How many of `count` are deposited at a time. The rest of the memory is for the grid and the
// lattice.
inline int64_t BatchOfTriangles(const rho_context *context, int64_t count) {
  return rho_clamp_index(Budget(context) / (4 * TRIANGLE_BYTES), 1,
                         std::min<int64_t>(count, 1 << 30));
}

// The fast path leaves out those that are too long, and returns their numbers.
std::vector<int> DepositByFastPath(const rho_integrator &integrator, const Triangles &triangles,
                                   const Grid &grid);

void DepositByClosedForm(const rho_integrator &integrator, const Triangles &triangles,
                         const Grid &grid);

} // namespace rho

#endif
