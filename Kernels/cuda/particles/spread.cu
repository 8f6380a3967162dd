// A small window takes a thread, and a large one a block. Either sums its weights, and then goes
// over them again to add them.
#include "cuda/particles/spread.cuh"

extern "C" {
#include "density/deposit/kernels.h"
}

namespace rho {
namespace {

// In lattice points. One block must get through the largest well within a launch.
constexpr double LARGEST_FOR_THREAD = 512, LARGEST_FOR_BLOCK = 1 << 21, MOST_IMAGES = 4096;
// Enough threads for the largest cards.
constexpr int64_t LARGEST_BATCH = 1 << 18;

struct Tally {
  int Large, HandedBack;
  double LargePoints;
};

// A window at one place on the lattice.
struct Placed {
  const rho_window *Shape;
  const double *At;
  rho_box Box;
};

__device__ Placed Place(const rho_lattice &lattice, const rho_window &shape, const double at[3]) {
  return {&shape, at, rho_window_box(&shape.reach, at, &lattice.domain)};
}

// Calls `use` with each image of a window that may show, in lattice units, and the box that it and
// CIC's may hold. Returns false if there are too many.
template <typename Use>
__device__ bool ForImages(const rho_lattice &lattice, const rho_window &shape,
                          const double position[3], const Use &use) {
  double at[3], moved[3];
  const double origin[3] = {};
  rho_lattice_locate(&lattice, position, at);
  const rho_bounds span = rho_window_span(&shape.reach, at),
                   reach = rho_window_span(&shape.reach, origin);
  const rho_box images = rho_lattice_images(&lattice, &span);
  if (rho_box_volume(&images) > MOST_IMAGES)
    return false;
  RHO_FOR_POINTS(image, images) {
    rho_lattice_image_of(&lattice, position, image, moved);
    rho_lattice_locate(&lattice, moved, at);
    const rho_box box = rho_window_box(&reach, at, &lattice.domain);
    if (rho_box_is_empty(&box))
      continue;
    const rho_box copies = rho_lattice_copies(&lattice, &box);
    if (!rho_box_is_empty(&copies))
      use(at, box);
  }
  return true;
}

__device__ double PointWeight(const Placed &own, int64_t x, int64_t y, int64_t z) {
  const rho_window &shape = *own.Shape;
  if (shape.kind == RHO_CELL_WINDOW)
    return 1;
  const int64_t point[3] = {x, y, z};
  double squares[3], product = 1;
  for (int axis = 0; axis < 3; axis++) {
    const double offset = fabs(static_cast<double>(point[axis]) - own.At[axis]),
                 inverse = 1 / shape.reach.high[axis];
    squares[axis] = rho_square(offset * inverse);
    if (shape.kind == RHO_BOX_WINDOW)
      product *= rho_box_weight(shape.weighting, offset, shape.reach.high[axis], inverse);
  }
  if (shape.kind == RHO_BOX_WINDOW)
    return product;
  const double squared = squares[0] + squares[1] + squares[2];
  if (shape.kernel == RHO_GAUSSIAN)
    return squares[0] < 1 - (squares[1] + squares[2]) ? exp(RHO_GAUSSIAN_EXPONENT * squared) : 0;
  return rho_polynomial_kernel(shape.kernel, squared);
}

// Calls `use` with every `step`-th column from `first` on, and the depths that it has weights at.
template <typename Use>
__device__ void ForColumns(const Placed &own, int first, int step, const Use &use) {
  const int width = static_cast<int>(rho_box_size(&own.Box, 0)),
            columns = width * static_cast<int>(rho_box_size(&own.Box, 1));
  for (int column = first; column < columns; column += step) {
    const int64_t x = own.Box.low[0] + column % width, y = own.Box.low[1] + column / width;
    double bottom = static_cast<double>(own.Box.low[2]), top = static_cast<double>(own.Box.high[2]);
    for (int i = 0; i < own.Shape->all_bounds && bottom < top; i++) {
      const double depth =
          own.At[2] + rho_depth_at(&own.Shape->depth_bounds[i], static_cast<double>(x) - own.At[0],
                                   static_cast<double>(y) - own.At[1]);
      if (i < own.Shape->upper_bounds)
        top = rho_min(top, floor(depth) + 1);
      else
        bottom = rho_max(bottom, ceil(depth));
    }
    if (bottom < top)
      use(x, y, static_cast<int64_t>(bottom), static_cast<int64_t>(top));
  }
}

// With `shown`, each depth counts as often as that lattice's grid shows it.
__device__ double ColumnWeight(const Placed &own, int64_t x, int64_t y, int64_t bottom, int64_t top,
                               const rho_lattice *shown) {
  const int64_t step = own.Shape->kind == RHO_CELL_WINDOW ? top - bottom : 1;
  double sum = 0;
  for (int64_t z = bottom; z < top; z += step)
    sum += PointWeight(own, x, y, z) *
           (shown ? rho_depths_shown(shown, static_cast<double>(z), static_cast<double>(z + step))
                  : static_cast<double>(step));
  return sum;
}

// The work of `THREADS` threads, of which this is number `thread`. A window that holds no lattice
// point becomes CIC's.
template <int THREADS, typename Add>
__device__ void Spread(const rho_lattice &lattice, const rho_window &shape, const double at[3],
                       double amount, int thread, const Add &add) {
  const rho_window cic = rho_cic_window();
  Placed own = {};
  double total = 0;
  for (int attempt = 0; attempt < 2 && total <= 0; attempt++) {
    own = Place(lattice, attempt ? cic : shape, at);
    ForColumns(own, thread, THREADS, [&](int64_t x, int64_t y, int64_t bottom, int64_t top) {
      total += ColumnWeight(own, x, y, bottom, top, nullptr);
    });
    if constexpr (THREADS > 1)
      total = SumOverBlock(total);
  }
  ForColumns(own, thread, THREADS, [&](int64_t x, int64_t y, int64_t bottom, int64_t top) {
    const bool isImage = lattice.collapsed[2];
    for (int64_t z = isImage ? 0 : bottom; z < (isImage ? 1 : top); z++) {
      const double weight =
          isImage ? ColumnWeight(own, x, y, bottom, top, &lattice) : PointWeight(own, x, y, z);
      if (weight > 0)
        add(x, y, z, weight * (amount / total));
    }
  });
}

// Lists the large windows from the front of `lists`, and those handed back from its end.
__global__ void SpreadSmallWindows(const SpreadJob *job, WindowBatch batch, Tally *tally,
                                   int *lists) {
  const rho_lattice &lattice = job->Lattice;
  const int64_t i = batch.Items.Item(), place = i - batch.Items.First;
  rho_box tile = {};
  bool isSmall = false;
  if (batch.Items.HasItem()) {
    const Window &own = batch.Windows[place];
    bool fits = !own.IsHandedBack;
    double points = 0;
    if (fits && own.Shape.kind != RHO_NO_WINDOW) {
      const bool hasFewImages =
          ForImages(lattice, own.Shape, job->Sorted.Points[i].X, [&](const double *, rho_box box) {
            fits &= rho_box_holds(&job->Span, &box);
            tile = box;
            tile.low[2] = lattice.collapsed[2] ? 0 : box.low[2];
            tile.high[2] = lattice.collapsed[2] ? 1 : box.high[2];
            points += rho_box_volume(own.Shape.kind == RHO_CELL_WINDOW ? &tile : &box);
          });
      fits &= hasFewImages && points <= LARGEST_FOR_BLOCK;
    }
    isSmall = fits && points > 0 && points <= LARGEST_FOR_THREAD;
    if (!fits) {
      lists[batch.Items.End - batch.Items.First - 1 - atomicAdd(&tally->HandedBack, 1)] =
          job->Sorted.Numbers[i];
    } else if (points > LARGEST_FOR_THREAD) {
      lists[atomicAdd(&tally->Large, 1)] = static_cast<int>(place);
      atomicAdd(&tally->LargePoints, points);
    }
  }
  for (int channel = 0; channel < job->Sorted.Channels; channel++)
    ThroughTile<double>(job->Values, channel, isSmall ? tile : rho_box{}, [&](const auto &add) {
      if (!isSmall)
        return;
      const rho_window &shape = batch.Windows[place].Shape;
      ForImages(lattice, shape, job->Sorted.Points[i].X, [&](const double *at, rho_box) {
        Spread<1>(lattice, shape, at, job->Sorted.Amount(i, channel), 0, add);
      });
    });
}

// Takes every `step`-th of the list, so that launches get like shares of the largest.
__global__ void SpreadLargeWindows(const SpreadJob *job, WindowBatch batch, const int *list,
                                   int64_t step, int channel) {
  const int place = list[blockIdx.x * step];
  const int64_t i = batch.Items.First + place;
  const rho_window &shape = batch.Windows[place].Shape;
  ForImages(job->Lattice, shape, job->Sorted.Points[i].X, [&](const double *at, rho_box) {
    Spread<BLOCK>(job->Lattice, shape, at, job->Sorted.Amount(i, channel),
                  static_cast<int>(threadIdx.x),
                  [&](int64_t x, int64_t y, int64_t z, double value) {
                    job->Values.Add(channel, x, y, z, value);
                  });
  });
}

} // namespace

std::vector<int> SpreadWindows(rho_context *context, const SpreadJob &job, bool areCells,
                               const std::function<void(const WindowBatch &)> &find) {
  const int64_t bounds = areCells ? MOST_PLANES : 0,
                bytes = int64_t{sizeof(Window)} + 4 + bounds * int64_t{sizeof(rho_depth_bound)};
  const int64_t most = rho_clamp_index(
      Budget(context) / (8 * bytes), 1,
      rho_clamp_index(job.Sorted.Count, 1, LARGEST_BATCH / job.Sorted.Channels + 1));
  const Array<SpreadJob> onDevice(&job, 1);
  const Array<Window> windows(most);
  const Array<rho_depth_bound> depthBounds(most * bounds);
  const Array<Tally> tally(1);
  const Array<int> lists(most);
  std::vector<int> handedBack;
  InBatches(context, job.Sorted.Count, most, [&](int64_t first, int64_t count) {
    const WindowBatch batch = {{first, first + count}, windows.Data(), depthBounds.Data()};
    find(batch);
    tally.Fill(0, 1);
    LaunchBlocks(rho_divide_up(count, BLOCK), SpreadSmallWindows, onDevice.Data(), batch,
                 tally.Data(), lists.Data());
    const Tally found = tally.At(0);
    handedBack.resize(handedBack.size() + found.HandedBack);
    lists.Read(handedBack.data() + handedBack.size() - found.HandedBack, count - found.HandedBack,
               found.HandedBack);
    const auto launches = static_cast<int64_t>(std::ceil(2 * found.LargePoints / STEPS_PER_LAUNCH));
    for (int64_t launch = 0; launch < launches; launch++) {
      for (int channel = 0; channel < job.Sorted.Channels; channel++)
        LaunchBlocks(rho_divide_up(found.Large - launch, launches), SpreadLargeWindows,
                     onDevice.Data(), batch, lists.Data() + launch, launches, channel);
      Check(rho_poll(context));
    }
  });
  return handedBack;
}

} // namespace rho
