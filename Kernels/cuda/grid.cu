#include "cuda/grid.cuh"

namespace rho {
namespace {

// The sums of this many blocks are added on the host, in long doubles.
constexpr int64_t SUMMING_BLOCKS = 256;

__global__ void SumValues(const double *values, int64_t count, int64_t threads, double *sums) {
  double sum = 0;
  for (int64_t i = Range{0, threads}.Item(); i < count; i += threads)
    sum += values[i];
  sum = SumOverBlock(sum);
  if (threadIdx.x == 0)
    sums[blockIdx.x] = sum;
}

void WriteInPlace(const Array<double> &values, int64_t points, rho_accumulator &accumulator) {
  const int64_t blocks = std::min(rho_divide_up(points, BLOCK), SUMMING_BLOCKS);
  const Array<double> sums(blocks);
  LaunchBlocks(blocks, SumValues, values.Data(), points, blocks * BLOCK, sums.Data());
  accumulator.is_blank = false;
  for (int channel = 0; channel < accumulator.channels; channel++) // while the device works
    rho_map_pages(accumulator.context, accumulator.sums[channel]);
  for (const double sum : sums.Read(blocks))
    accumulator.total += sum;
  for (int channel = 0; channel < accumulator.channels; channel++)
    values.Read(accumulator.sums[channel], channel * points, points);
}

void Deliver(rho_context *context, const Array<double> &values, const rho_box &box,
             const Destination &to) {
  rho_accumulator *direct = to.Accumulator;
  if (direct && direct->is_blank && rho_box_holds(&box, &direct->own) &&
      rho_box_holds(&direct->own, &box) && context->ranks == 1) {
    WriteInPlace(values, Volume(box), *direct);
    return;
  }
  const int64_t row = rho_box_size(&box, 0), count = to.Channels * Volume(box);
  auto *copy = static_cast<double *>(rho_allocate(context, count, sizeof(double)));
  Check(copy ? RHO_OK : RHO_ERROR_MEMORY);
  values.Read(copy, 0, count);
  Check(to.Receive({copy, row, row * rho_box_size(&box, 1), Volume(box)}, box));
  rho_release(context, copy);
}

} // namespace

void DepositOnGrid(rho_context *context, const Destination &to,
                   const std::function<void(const Grid &)> &deposit) {
  if (rho_box_is_empty(&to.Box))
    return;
  int64_t room = Budget(context) / (2 * to.Channels * int64_t{sizeof(double)}), most[3], pieces = 1;
  for (int axis = 0; axis < 3; room /= most[axis++]) {
    most[axis] = rho_clamp_index(room, 1, rho_box_size(&to.Box, axis));
    pieces *= rho_divide_up(rho_box_size(&to.Box, axis), most[axis]);
  }
  const Array<double> values(to.Channels * most[0] * most[1] * most[2]);
  Grid grid = {{}, {to.Repeat[0], to.Repeat[1], to.Repeat[2]}, values.Data()};
  for (int64_t done = 0; rho_box_next_piece(&to.Box, most, &grid.Box); done++) {
    const Stage stage(context, 1 / static_cast<double>(pieces - done));
    values.Fill(0, to.Channels * Volume(grid.Box));
    deposit(grid);
    Deliver(context, values, grid.Box, to);
  }
}

} // namespace rho
