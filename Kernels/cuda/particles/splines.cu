// B-splines: a thread for each particle.
#include "cuda/particles/particles.cuh"

extern "C" {
#include "density/splines/spline_windows.h"
#include "density/splines/splines.h"
}

namespace rho {
namespace {

// Enough to keep a block's particles together, in half the passes of the sort.
constexpr int CURVE_BITS = 10;

struct SplineJob {
  rho_binning Binning;
  rho_lattice Lattice;
  Particles Sorted;
  Grid Values;
};

__global__ void SpreadSplines(Range items, const SplineJob *job) {
  const int order = job->Binning.order;
  const rho_box origin = {};
  rho_box window = {};
  double weights[3][4] = {};
  for (int axis = 0; axis < 3 && items.HasItem(); axis++) {
    const double x = rho_lattice_component(&job->Lattice, axis, job->Sorted.Points[items.Item()].X);
    window.low[axis] =
        rho_floor_index(rho_spline_window(&job->Binning, order, axis, &x, &origin, weights[axis]));
    window.high[axis] = window.low[axis] + (axis < rho_lattice_axes(&job->Lattice) ? order : 1);
  }
  for (int channel = 0; channel < job->Sorted.Channels; channel++)
    ThroughTile<double>(job->Values, channel, window, [&](const auto &add) {
      const double amount = items.HasItem() ? job->Sorted.Amount(items.Item(), channel) : 0;
      RHO_FOR_POINTS(at, window) {
        const double weight = weights[0][at[0] - window.low[0]] *
                              weights[1][at[1] - window.low[1]] * weights[2][at[2] - window.low[2]];
        if (weight > 0)
          add(at[0], at[1], at[2], weight * amount);
      }
    });
}

} // namespace

extern "C" rho_status rho_device_deposit_splines(const rho_binning *binning, const rho_box *images,
                                                 const rho_bounds *block,
                                                 rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  const rho_input &input = *binning->input;
  const rho_lattice &lattice = *binning->lattice;
  const double steps = input.channels * std::pow(binning->order, 3);
  const auto deposit = [&](const Grid &grid) {
    const Array<SplineJob> onDevice(1);
    const int64_t most = LoadedParticles::Most(context, input, 0);
    InBatches(context, input.particles.count, most, [&](int64_t first, int64_t count) {
      const LoadedParticles loaded(input, {first, count, nullptr}, input.bounds, CURVE_BITS);
      SplineJob job = {*binning, lattice, loaded.View, grid};
      job.Binning.lattice = &onDevice.Data()->Lattice;
      RHO_FOR_POINTS(image, *images) {
        rho_lattice_image_shift(&lattice, image, job.Binning.shift);
        onDevice.Write(&job, 1);
        Launch(loaded.View.Count, steps, SpreadSplines, onDevice.Data());
        Check(rho_poll(context));
      }
    });
  };
  return Guarded(context, [&] {
    rho_box span;
    DepositOnGrid(context, DestinationFor(lattice, *block, accumulator, span), deposit);
  });
}

} // namespace rho
