// What the kernels that find windows are given.
#ifndef RHO_CUDA_PARTICLES_FINDING_CUH
#define RHO_CUDA_PARTICLES_FINDING_CUH

#include "cuda/particles/cell.cuh"

extern "C" {
#include "density/estimators/windows.h"
#include "density/zoom/culling.h"
}

namespace rho {

struct FindingJob {
  rho_lattice Lattice;
  rho_density_options Options;
  Particles Sorted;
  Tessellation Cells; // The other estimators use only its tree.
  rho_space Space;    // without trees
  rho_culling Culling;
  rho_bounds Safe; // All particles in here are on the device.
  int Wanted;
  double *FoundRadii; // optional, by the particles' numbers

  // Whether the device has seen every particle within `reach` of `centre` along each axis.
  __device__ bool IsSafe(const double centre[3], double reach) const {
    const rho_bounds bounds = rho_bounds_safely_around(centre, reach);
    return std::isfinite(reach) && rho_bounds_hold(&this->Safe, &bounds);
  }
};

// `job` is on the device. A batch for cells has CANDIDATES keys for each particle.
void FindCellWindows(const FindingJob *job, const WindowBatch &batch);
void FindBallWindows(const FindingJob *job, const WindowBatch &batch);
void FindBoxWindows(const FindingJob *job, const WindowBatch &batch);

} // namespace rho

#endif
