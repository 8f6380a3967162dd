// The adaptive estimators. A block sums each window; the windows are sorted by the tiles that they
// meet; and a block gathers each tile, with a thread for each point and no atomic operation.
#include "cuda/runtime.cuh"

extern "C" {
#include "density/deposit/copies.h"
#include "density/deposit/kernels.h"
#include "density/deposit/window_batch.h"
}

namespace rho {
namespace {

// A warp for each of the first two, and three indices in a key of 64 bits.
constexpr int SUMMING_THREADS = 32, STAGED = 32, KEY_BITS = 21;
constexpr int64_t KEY_ZERO = int64_t{1} << (KEY_BITS - 1);

struct Window : rho_placed_window {
  rho_box Box;
  double Total;
};

__device__ double PointWeight(const Window &own, int64_t x, int64_t y, int64_t z) {
  const int64_t point[3] = {x, y, z};
  const rho_window &shape = own.window;
  double squares[3], product = 1;
  for (int axis = 0; axis < 3; axis++) {
    const double offset = fabs(static_cast<double>(point[axis]) - own.at[axis]),
                 u = offset * (1 / shape.reach.high[axis]);
    squares[axis] = u * u;
    product *= offset >= shape.reach.high[axis]       ? 0
               : shape.weighting == RHO_WEIGHT_LINEAR ? 1 - u
                                                      : 1;
  }
  const double squared = squares[0] + squares[1] + squares[2];
  if (shape.kind == RHO_BOX_WINDOW)
    return shape.weighting == RHO_WEIGHT_GAUSSIAN ? product * exp(RHO_GAUSSIAN_EXPONENT * squared)
                                                  : product;
  if (shape.kernel == RHO_GAUSSIAN)
    return squares[0] < 1 - (squares[1] + squares[2]) ? exp(RHO_GAUSSIAN_EXPONENT * squared) : 0;
  return rho_polynomial_kernel(shape.kernel, squared);
}

// The weight of the column (x, y) from depth `low` up to `high`. With `shown`, each depth counts as
// often as that lattice's grid shows it. A cell owns one interval of a column.
__device__ double ColumnWeight(const Window &own, const rho_depth_bound *depth_bounds, int64_t x,
                               int64_t y, int64_t low, int64_t high, const rho_lattice *shown) {
  low = rho_max_index(low, own.Box.low[2]);
  high = rho_min_index(high, own.Box.high[2]);
  double sum = 0;
  if (own.window.kind != RHO_CELL_WINDOW) {
    for (int64_t z = low; z < high; z++)
      sum +=
          PointWeight(own, x, y, z) *
          (shown ? rho_depths_shown(shown, static_cast<double>(z), static_cast<double>(z + 1)) : 1);
    return sum;
  }
  double bottom = static_cast<double>(low), top = static_cast<double>(high);
  for (int i = 0; i < own.window.all_bounds && bottom < top; i++) {
    const rho_depth_bound depth_bound = depth_bounds[own.first_depth_bound + i];
    const double depth =
        own.at[2] + (depth_bound.at + depth_bound.slope[0] * (static_cast<double>(x) - own.at[0]) +
                     depth_bound.slope[1] * (static_cast<double>(y) - own.at[1]));
    if (i < own.window.upper_bounds)
      top = rho_min(top, floor(depth) + 1);
    else
      bottom = rho_max(bottom, ceil(depth));
  }
  return bottom >= top ? 0 : shown ? rho_depths_shown(shown, bottom, top) : top - bottom;
}

// A window that holds no lattice point becomes CIC's.
__global__ void SumWindows(rho_lattice lattice, const rho_placed_window *given,
                           const rho_depth_bound *depth_bounds, Window *windows,
                           int64_t *tileCounts) {
  __shared__ double sums[SUMMING_THREADS];
  Window own = {given[blockIdx.x], {}, 0};
  for (int attempt = 0; attempt < 2 && own.Total <= 0; attempt++) {
    own.window = attempt ? rho_cic_window() : own.window;
    own.Box = rho_window_box(&own.window.reach, own.at, &lattice.domain);
    const int64_t width = rho_box_size(&own.Box, 0);
    double sum = 0;
    for (int64_t i = threadIdx.x; i < width * rho_box_size(&own.Box, 1); i += SUMMING_THREADS)
      sum += ColumnWeight(own, depth_bounds, own.Box.low[0] + i % width, own.Box.low[1] + i / width,
                          INT64_MIN, INT64_MAX, nullptr);
    sums[threadIdx.x] = sum;
    __syncthreads();
    for (const double part : sums)
      own.Total += part;
    __syncthreads();
  }
  const rho_box tiles = rho_device_tiles(&lattice, &own.Box);
  if (threadIdx.x == 0) {
    windows[blockIdx.x] = own;
    tileCounts[blockIdx.x] = own.Total > 0 ? static_cast<int64_t>(rho_box_volume(&tiles)) : 0;
  }
}

__global__ void ListTiles(int64_t count, rho_lattice lattice, const Window *windows,
                          const int64_t *starts, uint64_t *keys, int *numbers) {
  const int64_t i = Item();
  if (i >= count || starts[i] == starts[i + 1])
    return;
  const rho_box tiles = rho_device_tiles(&lattice, &windows[i].Box);
  int64_t place = starts[i];
  RHO_FOR_POINTS(tile, tiles) {
    keys[place] = static_cast<uint64_t>((tile[2] + KEY_ZERO) << 2 * KEY_BITS |
                                        (tile[1] + KEY_ZERO) << KEY_BITS | (tile[0] + KEY_ZERO));
    numbers[place++] = static_cast<int>(i);
  }
}

RHO_INLINE rho_box TileOf(const rho_lattice *lattice, uint64_t key) {
  rho_box box;
  for (int axis = 0; axis < 3; axis++, key >>= KEY_BITS) {
    box.low[axis] = (static_cast<int64_t>(key % (1 << KEY_BITS)) - KEY_ZERO) *
                    rho_device_tile_side(lattice, axis);
    box.high[axis] = box.low[axis] + rho_device_tile_side(lattice, axis);
  }
  return box;
}

__global__ void GatherTiles(rho_lattice lattice, int channels, const Window *windows,
                            const rho_depth_bound *depth_bounds, const double *amounts,
                            const uint64_t *keys, const int64_t *starts, const int *numbers,
                            double *values) {
  __shared__ Window staged[STAGED];
  __shared__ double carried[STAGED];
  const int64_t tile = blockIdx.x / channels, channel = blockIdx.x % channels;
  const rho_box box = TileOf(&lattice, keys[tile]);
  const int64_t side = rho_box_size(&box, 0), x = box.low[0] + threadIdx.x % side,
                y = box.low[1] + threadIdx.x / side % side,
                z = box.low[2] + threadIdx.x / (side * side);
  double sum = 0;
  for (int64_t first = starts[tile]; first < starts[tile + 1]; first += STAGED) {
    const int64_t count = rho_min_index(STAGED, starts[tile + 1] - first);
    if (threadIdx.x < count) {
      const int64_t number = numbers[first + threadIdx.x];
      staged[threadIdx.x] = windows[number];
      carried[threadIdx.x] = amounts[number * channels + channel] / windows[number].Total;
    }
    __syncthreads();
    for (int64_t i = 0; i < count; i++) {
      const Window &own = staged[i];
      if (x < own.Box.low[0] || x >= own.Box.high[0] || y < own.Box.low[1] || y >= own.Box.high[1])
        continue;
      const double weight =
          lattice.collapsed[2]
              ? ColumnWeight(own, depth_bounds, x, y, INT64_MIN, INT64_MAX, &lattice)
              : ColumnWeight(own, depth_bounds, x, y, z, z + 1, nullptr);
      sum += weight > 0 ? weight * carried[i] : 0;
    }
    __syncthreads();
  }
  values[Item()] = sum;
}

void Deposit(const rho_window_batch &batch) {
  const rho_lattice &lattice = *batch.lattice;
  const int channels = batch.accumulator->channels;
  const Array<rho_placed_window> given(batch.windows.items, batch.windows.count);
  const Array<rho_depth_bound> depth_bounds(batch.depth_bounds.items, batch.depth_bounds.count);
  const Array<double> amounts(batch.amounts.items, batch.amounts.count);
  const Array<Window> windows(given.Count);
  Array<int64_t> starts(given.Count + 1);
  starts.Zero();
  LaunchBlocks(given.Count, SUMMING_THREADS, SumWindows, lattice, given.Data(), depth_bounds.Data(),
               windows.Data(), starts.Data());
  const int pairs = static_cast<int>(Scan(starts));
  if (pairs == 0)
    return;

  const Array<uint64_t> keys(pairs);
  const Array<int> numbers(pairs), sortedNumbers(pairs);
  Array<int64_t> tileStarts(pairs + 1);

  Launch(given.Count, ListTiles, lattice, windows.Data(), starts.Data(), keys.Data(),
         numbers.Data());
  const int64_t tiles = GroupByKey(3 * KEY_BITS, keys, numbers, sortedNumbers, tileStarts),
                each = int64_t{channels} * RHO_DEVICE_TILE_POINTS;
  const int64_t atOnce =
      rho_clamp_index(batch.accumulator->context->device_bytes / (2 * each * 8), 1, tiles);
  const std::vector<uint64_t> places = keys.Read(tiles);
  const Array<double> values(atOnce * each);
  for (int64_t first = 0; first < tiles; first += atOnce) {
    const int64_t count = std::min(atOnce, tiles - first), side = rho_device_tile_side(&lattice, 0);
    LaunchBlocks(count * channels, RHO_DEVICE_TILE_POINTS, GatherTiles, lattice, channels,
                 windows.Data(), depth_bounds.Data(), amounts.Data(), keys.Data() + first,
                 tileStarts.Data() + first, sortedNumbers.Data(), values.Data());
    std::vector<double> touched = values.Read(count * each);
    for (int64_t i = 0; i < count; i++) {
      const rho_view view = {&touched[i * each], side, side * side, RHO_DEVICE_TILE_POINTS};
      const rho_box box = TileOf(&lattice, places[first + i]);
      Check(rho_accumulate_copies(&lattice, batch.accumulator, &view, &box));
    }
    Check(rho_poll(batch.accumulator->context));
  }
}

} // namespace

extern "C" rho_status rho_device_deposit_windows(const rho_window_batch *batch) {
  return Guarded(batch->accumulator->context, [&] { Deposit(*batch); });
}

} // namespace rho
