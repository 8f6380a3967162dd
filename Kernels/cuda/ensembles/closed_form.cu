// The closed form: a block for each run of the grid points that a triangle may reach.
#include "cuda/ensembles/triangles.cuh"

extern "C" {
#include "ensembles/integrals/closed_form.h"
#include "ensembles/integrals/smoothing.h"
}

namespace rho {
namespace {

// A point takes about 60 exponentials. A run is long enough to hide the making of the facet.
constexpr int64_t RUN = 8 * BLOCK, STEPS_PER_POINT = 64;

__device__ rho_box PointsOf(const Triangles &triangles, int64_t i, const Grid &grid) {
  const rho_box reached = rho_integrator_box(triangles.Integrator, &triangles.Items[i]);
  return rho_box_overlap(&reached, &grid.Box);
}

__global__ void CountRuns(Range items, Triangles triangles, Grid grid, int64_t *counts) {
  if (!items.HasItem())
    return;
  const rho_box box = PointsOf(triangles, items.Item(), grid);
  counts[items.Item()] = rho_divide_up(static_cast<int64_t>(rho_box_volume(&box)), RUN);
}

__global__ void IntegrateRuns(int64_t first, Triangles triangles, const int64_t *starts,
                              Grid grid) {
  __shared__ rho_facet facet;
  __shared__ rho_box box;
  __shared__ int64_t start;
  const rho_integrator *integrator = triangles.Integrator;
  if (threadIdx.x == 0) {
    const int64_t run = first + blockIdx.x, i = ItemOf(starts, triangles.Count, run);
    facet = rho_facet_of(&triangles.Items[i]);
    box = PointsOf(triangles, i, grid);
    start = (run - starts[i]) * RUN;
  }
  __syncthreads();
  const double reach = integrator->reach;
  const int64_t end = rho_min_index(start + RUN, static_cast<int64_t>(rho_box_volume(&box)));
  for (int64_t i = start + threadIdx.x; i < end; i += BLOCK) {
    int64_t point[3];
    double offset[3], at[3];
    PointOf(box, i, point);
    for (int axis = 0; axis < 3; axis++)
      offset[axis] = rho_whitened_place_of(integrator, axis, point[0], point[1], point[2]) -
                     facet.origin[axis];
    for (int axis = 0; axis < 3; axis++)
      at[axis] = rho_dot(facet.frame[axis], offset);
    if (fabs(at[2]) <= reach && at[0] >= -reach && at[0] <= facet.length + reach &&
        at[1] >= -reach && at[1] <= facet.height + reach)
      grid.Add(0, point[0], point[1], point[2],
               rho_facet_density(&facet, &integrator->quadrature, reach, at));
  }
}

} // namespace

void DepositByClosedForm(const rho_integrator &integrator, const Triangles &triangles,
                         const Grid &grid) {
  Scan runs(triangles.Count);
  Launch(triangles.Count, 1, CountRuns, triangles, grid, runs.Counts(triangles.Count));
  const int64_t total = runs.Run();
  InBatches(integrator.context, total,
            static_cast<int64_t>(STEPS_PER_LAUNCH) / (RUN * STEPS_PER_POINT),
            [&](int64_t first, int64_t count) {
              LaunchBlocks(count, IntegrateRuns, first, triangles, runs.Starts(), grid);
              Wait();
            });
}

} // namespace rho
