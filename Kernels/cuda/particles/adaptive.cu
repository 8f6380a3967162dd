// TESS, SPH and ACIC: each particle's window is found among the particles on the device, and
// spread.
#include "cuda/particles/finding.cuh"

extern "C" {
#include "density/on_device.h"
}

namespace rho {
namespace {

class Deposit {
public:
  Deposit(rho_estimate &estimate, const rho_culling &culling, rho_accumulator *accumulator,
          uint8_t *handedBack)
      : Estimate(estimate), Accumulator(accumulator), HandedBack(handedBack),
        Most(LoadedParticles::Most(estimate.context, *estimate.input,
                                   TREE_BYTES + (estimate.found_radii ? 8 : 0))) {
    const rho_tessellation &given = estimate.tessellation;
    this->Job = {*estimate.lattice,
                 *estimate.options,
                 {},
                 {{}, {}, given.walls, given.kept, {}},
                 estimate.cloud.space,
                 culling,
                 {},
                 static_cast<int>(estimate.needs.neighbors),
                 nullptr};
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
    const LoadedParticles loaded(*this->Estimate.input, selection, bounds, FINEST_CURVE_BITS);
    const BuiltTree tree(loaded.View.Points, loaded.View.Count, bounds, this->Job.Space.period);
    const LoadedHull hull(this->Estimate.tessellation.hull, tree.View);
    const Array<double> radii(this->Estimate.found_radii ? selection.Count : 0);
    if (radii.Data())
      radii.Fill(0, selection.Count);
    this->Job.Sorted = loaded.View;
    this->Job.Safe = safe;
    this->Job.Cells.Sites = tree.View;
    this->Job.Cells.Outside = hull.View;
    this->Job.FoundRadii = radii.Data();
    const Array<FindingJob> onDevice(&this->Job, 1);
    const WindowSource source = this->SourceFor(onDevice.Data());
    rho_box span;
    const Destination to = DestinationFor(*this->Estimate.lattice, safe, this->Accumulator, span);
    DepositOnGrid(context, to, [&](const Grid &grid) {
      for (const int number :
           SpreadWindows(context, {this->Job.Lattice, loaded.View, grid, span}, source))
        this->HandBack(selection.Id(number));
    });
    if (!radii.Data())
      return;
    const std::vector<double> found = radii.Read(selection.Count);
    for (int64_t number = 0; number < selection.Count; number++)
      this->Estimate.found_radii[selection.Id(number)] = found[number];
  }

  WindowSource SourceFor(const FindingJob *job) const {
    const auto with = [job](auto *find) {
      return [=](const WindowBatch &batch) { find(job, batch); };
    };
    switch (this->Job.Options.estimator) {
    case RHO_TESS:
      return {RHO_CELL_WINDOW, CANDIDATES, with(FindCellWindows)};
    case RHO_SPH:
      return {RHO_BALL_WINDOW, this->Job.Wanted, with(FindBallWindows)};
    default:
      return {RHO_BOX_WINDOW, this->Job.Wanted, with(FindBoxWindows)};
    }
  }

  void HandBack(int64_t id) {
    this->Estimate.context->statistics.handed_back += !this->HandedBack[id];
    this->HandedBack[id] = 1;
  }

  rho_estimate &Estimate;
  rho_accumulator *Accumulator;
  uint8_t *HandedBack;
  const int64_t Most;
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
