// TESS on a coarse grid, as in tess_by_nearest.c: a thread finds each lattice point's particle.
#include "cuda/particles/hull.cuh"
#include "cuda/particles/neighbors.cuh"
#include "cuda/particles/spread.cuh"

extern "C" {
#include "density/estimators/windows.h"
#include "density/on_device.h"
}

namespace rho {
namespace {

constexpr int NONE = -1;

struct Labelling {
  rho_lattice Lattice;
  Particles Sorted;
  Tree Sites;
  Hull Outside;
  double BoxLow[3];
  rho_box Points;
  int *Firsts;     // for each particle, the one that stands for all at its position
  int *Shares;     // for each of those, the points that it owns
  double *Amounts; // and what they carry together, [particles][channels]
  int *Owners;     // for each point
  int *HasFailed;
};

struct NearestQuery : Around {
  int Found;

  __device__ void Offer(int i) {
    this->Found = this->Score(i) < this->Limit ? i : this->Found;
    this->Limit = rho_min(this->Score(i), this->Limit);
  }
};

struct RoughNearestQuery : RoughlyAround {
  int Found;
  float Best, Next;

  __device__ void Offer(int i) {
    const float score = this->Score(i);
    this->Found = score < this->Best ? i : this->Found;
    this->Next = fminf(fmaxf(score, this->Best), this->Next);
    this->Best = fminf(score, this->Best);
    this->Limit = SurelyAbove(this->Best);
  }
};

// The answer depends on the place alone, so coincident particles agree on it.
__device__ int NearestTo(const Labelling &job, const double place[3], int budget) {
  RoughNearestQuery rough = {{job.Sites, place, INFINITY, {}, 0}, 0, INFINITY, INFINITY};
  int roughBudget = budget;
  if (Search(job.Sites, rough, roughBudget) && rough.Limit < rough.Next)
    return rough.Found;
  NearestQuery query = {{job.Sites, place, INFINITY, {}}, 0};
  if (!Search(job.Sites, query, budget))
    *job.HasFailed = 1;
  return query.Found;
}

__global__ void JoinCoincident(Range items, const Labelling *job) {
  if (!items.HasItem())
    return;
  const int64_t i = items.Item(), channels = job->Sorted.Channels;
  const int first = job->Firsts[i] = NearestTo(*job, job->Sorted.Points[i].X, SEARCH_BUDGET);
  for (int channel = 0; channel < channels; channel++)
    atomicAdd(&job->Amounts[first * channels + channel], job->Sorted.Amount(i, channel));
}

__global__ void LabelPoints(Range items, const Labelling *job) {
  if (!items.HasItem())
    return;
  int64_t point[3];
  double place[3], offset[3];
  int budget = SEARCH_BUDGET, owner = NONE;
  PointOf(job->Points, items.Item(), point);
  rho_place_lattice_point(&job->Lattice, job->Outside.Centre, point, place, offset);
  for (int axis = 0; axis < 3; axis++)
    if (job->Sites.Period[axis] > 0)
      place[axis] = rho_wrap(place[axis], job->BoxLow[axis], job->Sites.Period[axis]);
  if (job->Outside.FacetBefore<1>(offset, budget) < 0) {
    owner = job->Firsts[NearestTo(*job, place, budget)];
    atomicAdd(&job->Shares[owner], 1);
  }
  job->Owners[items.Item()] = owner;
}

__global__ void DepositPoints(Range items, const Labelling *job, Grid grid) {
  if (!items.HasItem() || job->Owners[items.Item()] == NONE)
    return;
  int64_t point[3];
  PointOf(job->Points, items.Item(), point);
  const int64_t owner = job->Owners[items.Item()], channels = job->Sorted.Channels;
  const bool isImage = job->Lattice.collapsed[2];
  const auto depth = static_cast<double>(point[2]);
  const double shown = isImage ? rho_depths_shown(&job->Lattice, depth, depth + 1) : 1;
  for (int channel = 0; channel < channels && shown > 0; channel++)
    grid.Add(channel, point[0], point[1], isImage ? 0 : point[2],
             shown * (job->Amounts[owner * channels + channel] / job->Shares[owner]));
}

// A particle that owns no point gets CIC's window.
__global__ void FindSpareWindows(Range items, const Labelling *job, WindowBatch batch) {
  if (items.HasItem())
    batch.Windows[items.Item()] = {job->Shares[job->Firsts[batch.Items.First + items.Item()]] == 0
                                       ? rho_cic_window()
                                       : rho_window{},
                                   false};
}

bool Deposit(const rho_estimate &estimate, const rho_box &points, rho_accumulator *accumulator) {
  rho_context *context = estimate.context;
  const rho_input &input = *estimate.input;
  const int64_t count = input.particles.count,
                bytes = TREE_BYTES + 8 + 8 * input.channels + 4 * (Volume(points) / count + 1);
  if (count > LoadedParticles::Most(context, input, bytes) || Volume(points) > INT32_MAX)
    return false;
  const LoadedParticles loaded(input, {0, count, nullptr}, input.bounds, FINEST_CURVE_BITS);
  const BuiltTree tree(loaded.View.Points, loaded.View.Count, input.bounds, input.period);
  const LoadedHull hull(estimate.tessellation.hull, tree.View);
  const Array<int> firsts(count), shares(count), owners(Volume(points)), hasFailed(1);
  const Array<double> amounts(count * input.channels);
  const Labelling job = {*estimate.lattice,
                         loaded.View,
                         tree.View,
                         hull.View,
                         {input.box_low[0], input.box_low[1], input.box_low[2]},
                         points,
                         firsts.Data(),
                         shares.Data(),
                         amounts.Data(),
                         owners.Data(),
                         hasFailed.Data()};
  const Array<Labelling> onDevice(&job, 1);
  shares.Fill(0, count);
  amounts.Fill(0, count * input.channels);
  hasFailed.Fill(0, 1);
  Launch(loaded.View.Count, SEARCH_STEPS, JoinCoincident, onDevice.Data());
  Launch(Volume(points), SEARCH_STEPS, LabelPoints, onDevice.Data());
  if (hasFailed.At(0))
    return false;
  rho_box span;
  const Destination to = DestinationFor(*estimate.lattice, estimate.cloud.safe, accumulator, span);
  DepositOnGrid(context, to, [&](const Grid &grid) {
    Launch(Volume(points), input.channels, DepositPoints, onDevice.Data(), grid);
    const auto find = [&](const WindowBatch &batch) {
      Launch(batch.Items.End - batch.Items.First, 1, FindSpareWindows, onDevice.Data(), batch);
    };
    SpreadWindows(context, {job.Lattice, loaded.View, grid, span}, {RHO_BOX_WINDOW, 0, find});
  });
  return true;
}

} // namespace

extern "C" rho_status rho_device_deposit_by_nearest(const rho_estimate *estimate,
                                                    const rho_box *points,
                                                    rho_accumulator *accumulator, bool *is_done) {
  return Guarded(estimate->context, [&] { *is_done = Deposit(*estimate, *points, accumulator); });
}

} // namespace rho
