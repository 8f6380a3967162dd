// TESS, SPH and ACIC: a thread finds each particle's window among the particles on the device.
#include "cuda/particles/cell.cuh"

extern "C" {
#include "density/estimators/windows.h"
#include "density/on_device.h"
}

namespace rho {
namespace {

struct FindingJob {
  rho_lattice Lattice;
  rho_density_options Options;
  Particles Sorted;
  Tessellation Cells; // The other estimators use only its tree.
  rho_space Space;    // without trees
  rho_culling Culling;
  rho_bounds Safe; // All particles in here are on the device.
  int Wanted;
};

// Whether the device has seen every particle within `reach` of `centre` along each axis.
__device__ bool IsSafe(const FindingJob &job, const double centre[3], double reach) {
  const rho_bounds bounds = rho_bounds_safely_around(centre, reach);
  return std::isfinite(reach) && rho_bounds_hold(&job.Safe, &bounds);
}

// A search sees no image beyond the next.
__device__ bool IsSettled(const FindingJob &job, const double centre[3], double reach) {
  return reach < rho_shortest_period(&job.Space) && IsSafe(job, centre, reach);
}

// These return false to hand the particle back.
__device__ bool FindBall(const FindingJob &job, int64_t i, rho_depth_bound *, rho_window &window) {
  const double *position = job.Sorted.Points[i].X;
  double radius = 0;
  if (!rho_given_radius(&job.Sorted.Given, &job.Options, job.Sorted.Numbers[i], &radius)) {
    radius = sqrt(LastNeighbor(job.Cells.Sites, Around{position, INFINITY, {}}, job.Wanted));
    if (!IsSettled(job, position, radius))
      return false;
  }
  window = rho_sph_window(&job.Lattice, job.Options.kernel, radius);
  return true;
}

__device__ bool FindBox(const FindingJob &job, int64_t i, rho_depth_bound *, rho_window &window) {
  const double *position = job.Sorted.Points[i].X, *extent = job.Space.cell_extent;
  const double cells = sqrt(LastNeighbor(
      job.Cells.Sites, AroundCell{position, INFINITY, &job.Space, {}, {}}, job.Wanted));
  window = rho_acic_window(&job.Lattice, job.Options.weighting, cells);
  // Only a particle in a nearer shell of cells would change it.
  return cells == 0 ||
         IsSettled(job, position, cells * rho_max(extent[0], rho_max(extent[1], extent[2])));
}

__device__ bool FindCell(const FindingJob &job, int64_t i, rho_depth_bound *depthBounds,
                         rho_window &window) {
  const double *position = job.Sorted.Points[i].X;
  Cell cell;
  if (!cell.Build(job.Cells, position))
    return false;
  rho_bounds bounds = rho_no_bounds();
  for (int k = 0; k < cell.VertexCount; k++) {
    const double *x = cell.Vertices[k].x;
    const double centre[3] = {position[0] + x[0], position[1] + x[1], position[2] + x[2]};
    if (!IsSafe(job, centre, sqrt(rho_cutting_limit(rho_dot(x, x), 0))))
      return false;
    rho_include_turned(&job.Lattice, x, &bounds);
  }
  if (cell.VertexCount == 0) {
    window = rho_cic_window();
  } else if (!rho_is_discarded(&job.Cells.Kept, position, &cell.Bounds, cell.Tolerance)) {
    const int64_t planes = job.Lattice.is_oblique ? rho_turn_planes(&job.Lattice, &cell.Bounds,
                                                                    cell.Planes, cell.PlaneCount)
                                                  : cell.PlaneCount;
    window = rho_cell_window(&job.Lattice, &bounds, cell.Planes, planes, depthBounds);
  }
  return true;
}

using Finder = bool(const FindingJob &, int64_t, rho_depth_bound *, rho_window &);

template <Finder FIND>
__global__ void FindWindows(Range items, const FindingJob *job, WindowBatch batch) {
  if (!items.HasItem())
    return;
  const int64_t place = items.Item(), i = batch.Items.First + place;
  Window found = {};
  if (rho_may_deposit(&job->Culling, job->Sorted.Points[i].X))
    found.IsHandedBack =
        !FIND(*job, i, batch.DepthBounds ? batch.DepthBounds + place * MOST_PLANES : nullptr,
              found.Shape);
  batch.Windows[place] = found;
}

class Deposit {
public:
  Deposit(rho_estimate &estimate, const rho_culling &culling, rho_accumulator *accumulator,
          uint8_t *handedBack)
      : Estimate(estimate), Accumulator(accumulator), HandedBack(handedBack),
        Most(LoadedParticles::Most(estimate.context, *estimate.input, TREE_BYTES)) {
    const rho_tessellation &given = estimate.tessellation;
    this->Job = {*estimate.lattice,
                 *estimate.options,
                 {},
                 {{}, UploadHull(given.hull, this->Poles), given.walls, given.kept, {}},
                 estimate.cloud.space,
                 culling,
                 {},
                 static_cast<int>(estimate.needs.neighbors)};
    std::copy_n(given.hull_shift, 3, this->Job.Cells.HullShift);
    for (int round = 0; round < culling.rounds; round++) {
      this->Flags[round].Reserve(culling.grids[round].count);
      this->Flags[round].Write(culling.deposits[round], culling.grids[round].count);
      this->Job.Culling.deposits[round] = this->Flags[round].Data();
    }
  }

  // Particles that do not fit at once go by the nodes of the processor's tree, which the windows at
  // their sides will need anyway.
  void Run() {
    rho_cloud &cloud = this->Estimate.cloud;
    const rho_input &input = *this->Estimate.input;
    if (input.particles.count <= this->Most) {
      this->RunBatch({0, input.particles.count, nullptr}, input.bounds, cloud.safe);
      return;
    }
    Check(rho_cloud_sort(&cloud));
    this->RunChildren(*cloud.own.root, 0, cloud.own.points.count);
  }

private:
  void RunChildren(const rho_node &node, int64_t first, int64_t last) {
    const rho_cloud &cloud = this->Estimate.cloud;
    for (int child = 0; child < RHO_CHILDREN && first < last; child++) {
      const int64_t end = rho_child_end(&node, child);
      const Selection part = {first, end - first, cloud.own.points.id};
      const Stage stage(cloud.context,
                        static_cast<double>(part.Count) / static_cast<double>(last - first));
      rho_bounds bounds;
      for (int axis = 0; axis < 3; axis++) {
        bounds.low[axis] = rho_max(node.low[axis][child], cloud.safe.low[axis]);
        bounds.high[axis] = rho_min(node.high[axis][child], cloud.safe.high[axis]);
      }
      if (part.Count <= this->Most)
        this->RunBatch(part, bounds, bounds);
      else if (node.child[child].count == 0)
        this->RunChildren(*node.child[child].node, first, end);
      else
        for (int64_t number = 0; number < part.Count; number++)
          this->HandBack(part.Id(number));
      first = end;
    }
  }

  void RunBatch(const Selection &selection, const rho_bounds &bounds, const rho_bounds &safe) {
    rho_context *context = this->Estimate.context;
    const rho_estimator estimator = this->Job.Options.estimator;
    const LoadedParticles loaded(*this->Estimate.input, selection, bounds, FINEST_CURVE_BITS);
    Array<rho_bounds> nodes;
    this->Job.Sorted = loaded.View;
    this->Job.Safe = safe;
    this->Job.Cells.Sites =
        BuildTree(loaded.View.Points, loaded.View.Count, this->Job.Space.period, nodes);
    const Array<FindingJob> onDevice(&this->Job, 1);
    const auto find = [&](const WindowBatch &batch) {
      Launch(batch.Items.End - batch.Items.First, SEARCH_BUDGET,
             estimator == RHO_TESS  ? FindWindows<FindCell>
             : estimator == RHO_SPH ? FindWindows<FindBall>
                                    : FindWindows<FindBox>,
             onDevice.Data(), batch);
    };
    rho_box span;
    const Destination to = DestinationFor(*this->Estimate.lattice, safe, this->Accumulator, span);
    DepositOnGrid(context, to, [&](const Grid &grid) {
      for (const int number : SpreadWindows(context, {this->Job.Lattice, loaded.View, grid, span},
                                            estimator == RHO_TESS, find))
        this->HandBack(selection.Id(number));
    });
  }

  void HandBack(int64_t id) {
    this->Estimate.context->statistics.handed_back += !this->HandedBack[id];
    this->HandedBack[id] = 1;
  }

  rho_estimate &Estimate;
  rho_accumulator *Accumulator;
  uint8_t *HandedBack;
  const int64_t Most;
  Array<Point> Poles;
  Array<double> Flags[RHO_MOST_CULLING_ROUNDS];
  FindingJob Job;
};

} // namespace

extern "C" rho_status rho_device_deposit_windows(rho_estimate *estimate, const rho_culling *culling,
                                                 rho_accumulator *accumulator,
                                                 uint8_t *handed_back) {
  return Guarded(estimate->context,
                 [&] { Deposit(*estimate, *culling, accumulator, handed_back).Run(); });
}

} // namespace rho
