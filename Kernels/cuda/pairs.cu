// The bandwidth search's wide shells: a thread for each surface point, with all probes passing
// through shared memory.
#include "cuda/runtime.cuh"

extern "C" {
#include "ensembles/bandwidth/lscv.h"
}

namespace rho {
namespace {

__global__ void AddPairs(int64_t count, const rho_shell_point *points,
                         const rho_scored_probe *probes, int64_t probeCount, double scale,
                         rho_pair_masses *histogram) {
  __shared__ rho_scored_probe staged[BLOCK];
  const rho_shell_point own = points[rho_min_index(Item(), count - 1)];
  for (int64_t first = 0; first < probeCount; first += BLOCK) {
    if (first + threadIdx.x < probeCount)
      staged[threadIdx.x] = probes[first + threadIdx.x];
    __syncthreads();
    for (int64_t i = 0; Item() < count && i < rho_min_index(BLOCK, probeCount - first); i++) {
      const double squared = rho_squared_distance(staged[i].x, own.x);
      if (squared < own.inner || squared >= own.outer)
        continue;
      rho_pair_masses *bin = &histogram[rho_pair_bin(squared * scale)];
      atomicAdd(&bin->all, own.mass * staged[i].masses.all);
      if (staged[i].member != own.member)
        atomicAdd(&bin->left_out, own.mass * staged[i].masses.left_out);
    }
    __syncthreads();
  }
}

} // namespace

extern "C" rho_status rho_device_count_pairs(rho_context *context, const rho_pair_batch *batch) {
  return Guarded(context, [&] {
    const Array<rho_shell_point> points(batch->points, batch->count);
    const Array<rho_scored_probe> probes(batch->probes, batch->probe_count);
    const Array<rho_pair_masses> histogram(batch->histogram, RHO_PAIR_BINS);
    Launch(points.Count, AddPairs, points.Data(), probes.Data(), probes.Count, batch->scale,
           histogram.Data());
    histogram.Read(batch->histogram, 0, RHO_PAIR_BINS);
  });
}

} // namespace rho
