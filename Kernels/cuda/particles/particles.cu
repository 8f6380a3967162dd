#include "cuda/particles/particles.cuh"

#include "cuda/primitives.cuh"

extern "C" {
#include "density/deposit/copies.h"
}

namespace rho {
namespace {

// An array whose items are farther apart is mostly something else, and is packed first.
constexpr int64_t WIDEST_STRIDE = 64;
// Wider than any B-spline, and than the rim of an ACIC window.
constexpr int64_t SPAN_MARGIN = 6;

int64_t StrideInBytes(const rho_array &array) {
  return array.stride * (array.type == RHO_FLOAT ? 4 : 8);
}

bool IsDense(const rho_array &array) {
  return array.stride > 0 && StrideInBytes(array) <= WIDEST_STRIDE;
}

std::vector<rho_array> ArraysOf(const rho_input &input) {
  const rho_particles &given = input.particles;
  std::vector<rho_array> arrays = {given.position[0], given.position[1], given.position[2],
                                   given.mass, given.smoothing_length};
  for (int channel = 1; channel < input.channels; channel++)
    arrays.push_back(given.averaged[channel - 1]);
  return arrays;
}

// Host memory that is copied in one go, since the components of a vector interleave.
struct Span {
  uintptr_t Start, End;
  int64_t Offset; // on the device, with the same alignment
};

std::vector<Span> SpansOf(const std::vector<rho_array> &arrays, int64_t count) {
  std::vector<Span> all, joined;
  for (const rho_array &array : arrays)
    if (array.data)
      all.push_back({reinterpret_cast<uintptr_t>(array.data),
                     reinterpret_cast<uintptr_t>(rho_array_address(&array, count - 1)) +
                         StrideInBytes(array) / array.stride,
                     0});
  std::sort(all.begin(), all.end(), [](const Span &a, const Span &b) { return a.Start < b.Start; });
  for (const Span &span : all)
    if (!joined.empty() && span.Start <= joined.back().End)
      joined.back().End = std::max(span.End, joined.back().End);
    else
      joined.push_back(span);
  return joined;
}

// Returns whether it is usable.
__device__ bool ReadParticle(const rho_input &input, int64_t i, double x[3]) {
  const rho_particles &given = input.particles;
  double raw[3];
  for (int axis = 0; axis < 3; axis++)
    raw[axis] = rho_array_at(&given.position[axis], i);
  for (int axis = 0; axis < 3; axis++) {
    x[axis] = rho_dot(input.frame[axis], raw);
    if (input.period[axis] > 0)
      x[axis] = rho_wrap(x[axis], input.box_low[axis], input.period[axis]);
  }
  return !(given.ignored && given.ignored[i]) &&
         rho_is_usable(&given, i, raw, rho_particle_mass(&given, i));
}

__global__ void FindKeys(Range items, const rho_input *input, rho_bounds bounds, int bits,
                         uint64_t *keys, int *unusable) {
  if (!items.HasItem())
    return;
  double x[3];
  if (!ReadParticle(*input, items.Item(), x)) {
    keys[items.Item()] = uint64_t{1} << 3 * bits;
    atomicAdd(unusable, 1);
    return;
  }
  const double last = (1 << bits) - 1, scale = last / rho_bounds_longest_side(&bounds);
  uint32_t cell[3];
  for (int axis = 0; axis < 3; axis++)
    cell[axis] = static_cast<uint32_t>(rho_clamp((x[axis] - bounds.low[axis]) * scale, 0, last));
  keys[items.Item()] = HilbertKey(cell[0], cell[1], cell[2], bits);
}

__global__ void ReadInOrder(Range items, const rho_input *input, const int *numbers,
                            Point *points) {
  if (items.HasItem())
    ReadParticle(*input, numbers[items.Item()], points[items.Item()].X);
}

} // namespace

int64_t LoadedParticles::Most(const rho_context *context, const rho_input &input, int64_t bytes) {
  bytes += 1 + int64_t{sizeof(Point)} + SORTING_BYTES;
  std::vector<rho_array> arrays = ArraysOf(input);
  for (rho_array &array : arrays) {
    bytes += array.data ? 8 : 0; // if it is packed
    array.data = IsDense(array) ? array.data : nullptr;
  }
  for (const Span &span : SpansOf(arrays, 2))
    bytes += static_cast<int64_t>(span.End - span.Start);
  return rho_clamp_index(Budget(context) / (2 * bytes), 1, int64_t{1} << NUMBER_BITS);
}

void LoadedParticles::Upload(const rho_input &input, const Selection &selection) {
  const int64_t count = selection.Count;
  std::vector<rho_array> arrays = ArraysOf(input);
  std::vector<std::vector<double>> packed;
  for (rho_array &array : arrays)
    if (array.data && IsDense(array) && !selection.Ids) {
      array.data = rho_array_address(&array, selection.First);
    } else if (array.data) {
      std::vector<double> &values = packed.emplace_back(count);
      for (int64_t i = 0; i < count; i++)
        values[i] = rho_array_at(&array, selection.Id(i));
      array = {values.data(), RHO_DOUBLE, 1};
    }
  std::vector<Span> spans = SpansOf(arrays, count);
  int64_t words = 0;
  for (Span &span : spans) {
    span.Offset = 8 * words + static_cast<int64_t>(span.Start % 8);
    words = rho_divide_up(span.Offset + static_cast<int64_t>(span.End - span.Start), 8);
  }
  this->Bytes.Reserve(words);
  const std::vector<rho_array> onHost = arrays;
  for (const Span &span : spans) {
    char *start = reinterpret_cast<char *>(this->Bytes.Data()) + span.Offset;
    const void *from = nullptr;
    for (size_t i = 0; i < arrays.size(); i++) {
      const auto address = reinterpret_cast<uintptr_t>(onHost[i].data);
      from = address == span.Start ? onHost[i].data : from;
      if (address >= span.Start && address < span.End)
        arrays[i].data = start + (address - span.Start);
    }
    Copy(start, from, span.End - span.Start, cudaMemcpyHostToDevice);
  }
  rho_particles &given = this->View.Given;
  std::copy_n(arrays.begin(), 3, given.position);
  given.mass = arrays[3];
  given.smoothing_length = arrays[4];
  given.uniform_mass = input.particles.uniform_mass;
  this->Averaged.Reserve(input.channels - 1);
  this->Averaged.Write(arrays.data() + 5, input.channels - 1);
  given.averaged = this->Averaged.Data();
  if (input.particles.ignored && !selection.Ids) { // Only usable ones have ids.
    this->Ignored.Reserve(count);
    this->Ignored.Write(input.particles.ignored + selection.First, count);
    given.ignored = this->Ignored.Data();
  }
}

LoadedParticles::LoadedParticles(const rho_input &input, const Selection &selection,
                                 const rho_bounds &bounds, int bits)
    : View{}, Points(selection.Count), Numbers(selection.Count) {
  this->Upload(input, selection);
  rho_input moved = input;
  moved.particles = this->View.Given;
  const Array<rho_input> onDevice(&moved, 1);
  const Array<uint64_t> keys(selection.Count);
  const Array<int> unusable(1);
  unusable.Fill(0, 1);
  Launch(selection.Count, bits, FindKeys, onDevice.Data(), bounds, bits, keys.Data(),
         unusable.Data());
  SortByKey(keys, selection.Count, 3 * bits + 1, this->Numbers);
  this->View = {moved.particles, this->Points.Data(), this->Numbers.Data(),
                selection.Count - unusable.At(0), input.channels};
  Launch(this->View.Count, 4, ReadInOrder, onDevice.Data(), this->Numbers.Data(),
         this->Points.Data());
}

Destination DestinationFor(const rho_lattice &lattice, const rho_bounds &bounds,
                           rho_accumulator *accumulator, rho_box &span) {
  Destination to = {{{0, 0, 0}, {1, 1, 1}},
                    {},
                    accumulator->channels,
                    [&lattice, accumulator](const rho_view &view, const rho_box &box) {
                      return rho_accumulate_copies(&lattice, accumulator, &view, &box);
                    },
                    lattice.collapsed[0] || lattice.collapsed[1] ? nullptr : accumulator};
  span = EndlessBox();
  for (int axis = 0; axis < rho_lattice_axes(&lattice); axis++) {
    const int64_t repeat = to.Repeat[axis] = lattice.repeat[axis];
    const int64_t shown = to.Box.high[axis] =
        repeat > 0 ? std::min(repeat, lattice.size[axis]) : lattice.size[axis];
    if (lattice.is_oblique || (lattice.period[axis] > 0 && repeat == 0))
      continue; // Their images land anywhere.
    const int64_t low = rho_floor_index(rho_lattice_position(&lattice, axis, bounds.low[axis])) -
                        SPAN_MARGIN,
                  high = rho_ceil_index(rho_lattice_position(&lattice, axis, bounds.high[axis])) +
                         SPAN_MARGIN;
    if (repeat > 0 && high - low >= shown)
      continue;
    span.low[axis] = low;
    span.high[axis] = high;
    // Never empty, since the windows that leave the span must still be found.
    to.Box.low[axis] = repeat > 0 ? low : rho_clamp_index(low, 0, shown - 1);
    to.Box.high[axis] = repeat > 0 ? high : rho_clamp_index(high, 1, shown);
  }
  return to;
}

} // namespace rho
