// B-splines: a thread for each particle of one bin, whose view stays in the device's cache.
#include "cuda/runtime.cuh"

extern "C" {
#include "density/deposit/spline_windows.h"
}

namespace rho {
namespace {

__global__ void SpreadSplines(int64_t count, rho_binning binning, rho_lattice lattice, rho_box box,
                              rho_view shape, int channels, const double *columns, double *values) {
  const int64_t i = Item();
  if (i >= count)
    return;
  binning.lattice = &lattice;
  const int order = binning.order;
  const int64_t strides[3] = {1, shape.row, shape.plane};
  double weights[3][4];
  for (int axis = 0; axis < 3; axis++) {
    const double first =
        rho_spline_window(&binning, order, axis, columns + axis * count + i, &box, weights[axis]);
    values += (static_cast<int64_t>(first) - box.low[axis]) * strides[axis];
  }
  for (int channel = 0; channel < channels; channel++)
    for (int z = 0; z < (lattice.collapsed[2] ? 1 : order); z++)
      for (int k = 0; k < order * order; k++) {
        const double weight = weights[0][k % order] * weights[1][k / order] * weights[2][z];
        if (weight > 0)
          atomicAdd(values + channel * shape.channel + z * shape.plane + k / order * shape.row +
                        k % order,
                    weight * columns[(3 + channel) * count + i]);
      }
}

} // namespace

extern "C" rho_status rho_device_deposit_splines(rho_context *context,
                                                 const rho_spline_batch *batch) {
  return Guarded(context, [&] {
    const int channels = batch->binning->input->channels;
    const Array<double> columns(batch->columns, (3 + channels) * batch->count);
    Array<double> values(channels * batch->view->channel);
    values.Zero();
    Launch(batch->count, SpreadSplines, *batch->binning, *batch->binning->lattice, *batch->box,
           *batch->view, channels, columns.Data(), values.Data());
    values.Read(batch->view->values, 0, values.Count);
  });
}

} // namespace rho
