// A small window takes a thread, and a large one a warp. Either sums its weights, and then goes
// over those that show again to add them.
#include "cuda/particles/spread.cuh"

#include "cuda/particles/ball_weights.cuh"
#include "cuda/particles/box_weights.cuh"

#include <type_traits>

namespace rho {
namespace {

// In steps, each the weight of one point. One warp must get through the largest well within a
// launch.
constexpr int64_t LARGEST_FOR_THREAD = 1024, LARGEST_FOR_WARP = 1 << 23, STEPS_PER_COLUMN = 4;
// In lattice points, so that floats count them.
constexpr int64_t WIDEST_WINDOW = 1 << 20;
constexpr int64_t MOST_IMAGES = 4096;
// Enough threads for the largest cards.
constexpr int64_t LARGEST_BATCH = 1 << 19;

struct Tally {
  int Large, HandedBack;
  unsigned long long LargeSteps;
};

// Calls `use` with each image of a window that may show, in lattice units, and the box that it and
// CIC's may hold. Returns false if there are too many.
template <typename Use>
__device__ bool ForImages(const rho_lattice &lattice, const rho_window &shape,
                          const double position[3], const Use &use) {
  const double origin[3] = {};
  const rho_bounds reach = rho_window_span(&shape.reach, origin);
  double at[3], moved[3];
  rho_lattice_locate(&lattice, position, at);
  rho_box images = {{0, 0, 0}, {1, 1, 1}};
  if (rho_lattice_has_images(&lattice)) {
    const rho_bounds span = rho_window_span(&shape.reach, at);
    images = rho_lattice_images(&lattice, &span);
    if (rho_box_volume(&images) > MOST_IMAGES)
      return false;
  }
  RHO_FOR_POINTS(image, images) {
    if (rho_lattice_has_images(&lattice)) {
      rho_lattice_image_of(&lattice, position, image, moved);
      rho_lattice_locate(&lattice, moved, at);
    }
    const rho_box box = rho_window_box(&reach, at, &lattice.domain);
    if (rho_box_is_empty(&box))
      continue;
    const rho_box copies = rho_lattice_copies(&lattice, &box);
    if (!rho_box_is_empty(&copies))
      use(at, box, rho_box_size(&copies, 2));
  }
  return true;
}

__device__ Placed Place(const SpreadJob &job, const rho_window &shape, const double at[3],
                        const rho_box &box) {
  return {job.Lattice, shape, at, box, job.Values.Clip(box, rho_lattice_axes(&job.Lattice))};
}

// Of both passes, with that many copies along the depth.
__device__ int64_t StepsOf(const Placed &own, int64_t copies) {
  const rho_box &box = own.Box;
  const bool isLayered = own.Lattice.is_layered[2];
  if (rho_box_size(&box, 0) > WIDEST_WINDOW || rho_box_size(&box, 1) > WIDEST_WINDOW ||
      (rho_box_size(&box, 2) > WIDEST_WINDOW && !isLayered) || copies > MOST_IMAGES)
    return LARGEST_FOR_WARP + 1;
  const auto depth = [&](const rho_box &part) {
    return STEPS_PER_COLUMN + (own.IsImage() ? 0 : rho_box_size(&part, 2));
  };
  int64_t total = ColumnsOf(box) * STEPS_PER_COLUMN,
          shown = ColumnsOf(own.Shown) * depth(own.Shown);
  if (own.Shape.kind == RHO_BALL_WINDOW)
    total = own.IsMostlyHidden() ? RHO_INTEGRAL_SAMPLES * STEPS_PER_COLUMN * RHO_INTEGRAL_SAMPLES
                                 : ColumnsOf(box) * depth(box);
  if (own.Shape.kind == RHO_BOX_WINDOW) {
    const int64_t depths = isLayered ? int64_t{2} * RHO_DEPTH_SAMPLES : rho_box_size(&box, 2);
    total = rho_box_size(&box, 0) + rho_box_size(&box, 1) + depths;
    shown += depths;
  }
  return total + shown * (own.IsImage() ? copies : 1);
}

template <rho_window_kind KIND, int LANES>
using WeightsOf =
    std::conditional_t<KIND == RHO_BALL_WINDOW, BallWeights,
                       std::conditional_t<KIND == RHO_CELL_WINDOW, CellWeights, BoxWeights<LANES>>>;

// Returns false if the window holds no lattice point.
template <rho_window_kind KIND, int LANES, typename Add>
__device__ bool SpreadOne(const SpreadJob &job, const rho_window &shape, const double at[3],
                          double amount, const Add &add) {
  using Weights = WeightsOf<KIND, LANES>;
  const rho_lattice &lattice = job.Lattice;
  const Placed own = Place(job, shape, at, rho_window_box(&shape.reach, at, &lattice.domain));
  if (rho_box_is_empty(&own.Box))
    return false;
  const double total = Weights(own, own.Box).template Total<LANES>(), scale = amount / total;
  if (!(total > 0))
    return false;
  if (!own.IsImage()) {
    const Weights weights(own, own.Shown);
    ForColumns<LANES>(own.Shown, [&](int64_t x, int64_t y) {
      weights.ForDepths(x, y, [&](int64_t z, double weight) {
        if (weight > 0)
          add(x, y, z, weight * scale);
      });
    });
    return true;
  }
  const rho_box copies = rho_lattice_copies(&lattice, &own.Box);
  for (int64_t copy[3] = {0, 0, copies.low[2]}; copy[2] < copies.high[2]; copy[2]++) {
    const rho_box depths = rho_lattice_shown(&lattice, &own.Box, copy);
    rho_box part = own.Shown;
    part.low[2] = depths.low[2];
    part.high[2] = depths.high[2];
    if (rho_box_is_empty(&part))
      continue;
    const Weights weights(own, part);
    ForColumns<LANES>(part, [&](int64_t x, int64_t y) {
      const double weight = weights.Column(x, y);
      if (weight > 0)
        add(x, y, 0, weight * scale);
    });
  }
  return true;
}

// A window that holds no lattice point becomes CIC's.
template <rho_window_kind KIND, int LANES, typename Add>
__device__ void Spread(const SpreadJob &job, const rho_window &shape, int64_t i, int channel,
                       const Add &add) {
  const double amount = job.Sorted.Amount(i, channel);
  ForImages(job.Lattice, shape, job.Sorted.Points[i].X, [&](const double *at, rho_box, int64_t) {
    if (shape.kind != KIND || !SpreadOne<KIND, LANES>(job, shape, at, amount, add))
      SpreadOne<RHO_BOX_WINDOW, LANES>(job, rho_cic_window(), at, amount, add);
  });
}

// Lists the large windows from the front of `lists`, and those handed back from its end.
template <rho_window_kind KIND>
__global__ void __launch_bounds__(BLOCK, 2)
    SpreadSmallWindows(const SpreadJob *job, WindowBatch batch, Tally *tally, int *lists) {
  const rho_lattice &lattice = job->Lattice;
  const int64_t i = batch.Items.Item(), place = i - batch.Items.First;
  rho_box tile = {};
  bool isSmall = false;
  if (batch.Items.HasItem()) {
    const Window &window = batch.Windows[place];
    bool fits = !window.IsHandedBack;
    int64_t steps = 0;
    const auto measure = [&](const double *at, const rho_box &box, int64_t copies) {
      const Placed own = Place(*job, window.Shape, at, box);
      fits &= rho_box_holds(&job->Span, &box);
      steps = rho_min_index(steps + StepsOf(own, copies), LARGEST_FOR_WARP + 1);
      tile = own.Shown;
      tile.low[2] = own.IsImage() ? 0 : tile.low[2];
      tile.high[2] = own.IsImage() ? 1 : tile.high[2];
    };
    if (fits && window.Shape.kind != RHO_NO_WINDOW &&
        !ForImages(lattice, window.Shape, job->Sorted.Points[i].X, measure))
      fits = false;
    fits &= steps <= LARGEST_FOR_WARP;
    isSmall = fits && steps > 0 && steps <= LARGEST_FOR_THREAD;
    if (!fits) {
      lists[batch.Items.End - batch.Items.First - 1 - atomicAdd(&tally->HandedBack, 1)] =
          job->Sorted.Numbers[i];
    } else if (steps > LARGEST_FOR_THREAD) {
      lists[atomicAdd(&tally->Large, 1)] = static_cast<int>(place);
      atomicAdd(&tally->LargeSteps, static_cast<unsigned long long>(steps));
    }
  }
  for (int channel = 0; channel < job->Sorted.Channels; channel++)
    ThroughTile<double>(job->Values, channel, isSmall ? tile : rho_box{}, [&](const auto &add) {
      if (isSmall)
        Spread<KIND, 1>(*job, batch.Windows[place].Shape, i, channel, add);
    });
}

// Takes every `step`-th of the list, so that launches get like shares of the largest.
template <rho_window_kind KIND>
__global__ void __launch_bounds__(BLOCK, 2)
    SpreadLargeWindows(Range threads, const SpreadJob *job, WindowBatch batch, const int *list,
                       int64_t step, int channel) {
  if (!threads.HasItem())
    return;
  const int place = list[ItemOfWarp(threads) * step];
  Spread<KIND, WARP>(*job, batch.Windows[place].Shape, batch.Items.First + place, channel,
                     [&](int64_t x, int64_t y, int64_t z, double value) {
                       job->Values.Add(channel, x, y, z, value);
                     });
}

template <rho_window_kind KIND>
std::vector<int> SpreadAll(rho_context *context, const SpreadJob &job, const WindowSource &source) {
  const int64_t faces = KIND == RHO_CELL_WINDOW, bytes = int64_t{sizeof(Window)} + 4 +
                                                         faces * int64_t{sizeof(CellFaces)} +
                                                         int64_t{8} * source.Keys;
  const int64_t most = rho_clamp_index(
      Budget(context) / (8 * bytes), 1,
      rho_clamp_index(job.Sorted.Count, 1, LARGEST_BATCH / job.Sorted.Channels + 1));
  const Array<SpreadJob> onDevice(&job, 1);
  const Array<Window> windows(most);
  const Array<CellFaces> cellFaces(most * faces);
  const Array<uint64_t> keys(rho_divide_up(most, WARP) * WARP * source.Keys);
  const Array<Tally> tally(1);
  const Array<int> lists(most);
  std::vector<int> handedBack;
  InBatches(context, job.Sorted.Count, most, [&](int64_t first, int64_t count) {
    const WindowBatch batch = {
        {first, first + count}, windows.Data(), cellFaces.Data(), keys.Data()};
    source.Find(batch);
    tally.Fill(0, 1);
    LaunchBlocks(rho_divide_up(count, BLOCK), SpreadSmallWindows<KIND>, onDevice.Data(), batch,
                 tally.Data(), lists.Data());
    const Tally found = tally.At(0);
    handedBack.resize(handedBack.size() + found.HandedBack);
    lists.Read(handedBack.data() + handedBack.size() - found.HandedBack, count - found.HandedBack,
               found.HandedBack);
    const auto launches =
        static_cast<int64_t>(std::ceil(static_cast<double>(found.LargeSteps) / STEPS_PER_LAUNCH));
    for (int64_t launch = 0; launch < launches; launch++) {
      for (int channel = 0; channel < job.Sorted.Channels; channel++)
        Launch(rho_divide_up(found.Large - launch, launches) * WARP, 1, SpreadLargeWindows<KIND>,
               onDevice.Data(), batch, lists.Data() + launch, launches, channel);
      Check(rho_poll(context));
    }
  });
  return handedBack;
}

} // namespace

std::vector<int> SpreadWindows(rho_context *context, const SpreadJob &job,
                               const WindowSource &source) {
  return (source.Kind == RHO_CELL_WINDOW   ? SpreadAll<RHO_CELL_WINDOW>
          : source.Kind == RHO_BALL_WINDOW ? SpreadAll<RHO_BALL_WINDOW>
                                           : SpreadAll<RHO_BOX_WINDOW>)(context, job, source);
}

} // namespace rho
