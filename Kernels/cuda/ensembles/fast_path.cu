// The fast path, a dense box of its lattice at a time. A thread spreads each quadrature point, and
// three more kernels smooth the box onto the grid, an axis each.
#include "cuda/ensembles/triangles.cuh"

extern "C" {
#include "ensembles/integrals/smoothing.h"
}

namespace rho {
namespace {

// Of a box: 128 MB, and work for the largest cards.
constexpr int64_t MOST_POINTS = 1 << 24;
// The curve's cells are a few steps of the lattice wide. It repeats, which only costs speed.
constexpr int CURVE_BITS = 10, CURVE_CELL = 4;
// Up to here, which serves tolerances from 0.0001 on, a block spreads in single precision. That
// errs by about 1e-7 of a value, since the blocks are summed in double.
constexpr int WIDEST_SPREAD_IN_FLOATS = 10;

enum class Fate { SPREAD, UNSEEN, HANDED_BACK };

__device__ Fate FateOf(const Triangles &triangles, const rho_triangle &triangle) {
  const rho_box reached = rho_integrator_box(triangles.Integrator, &triangle);
  const rho_edge_lengths edges = rho_triangle_edges(&triangle);
  return rho_box_is_empty(&reached)                      ? Fate::UNSEEN
         : rho_is_too_long(triangles.Integrator, &edges) ? Fate::HANDED_BACK
                                                         : Fate::SPREAD;
}

// `handedBack` starts with its count.
__global__ void FindKeys(Range items, Triangles triangles, uint64_t *keys, int *handedBack) {
  if (!items.HasItem())
    return;
  const rho_triangle &triangle = triangles.Items[items.Item()];
  uint32_t cell[3];
  for (int axis = 0; axis < 3; axis++) {
    const double start = rho_spread_start(triangles.Integrator, triangle.vertices[0][axis]);
    cell[axis] = static_cast<uint32_t>(rho_floor_index(start / CURVE_CELL)) % (1U << CURVE_BITS);
  }
  keys[items.Item()] = HilbertKey(cell[0], cell[1], cell[2], CURVE_BITS);
  if (FateOf(triangles, triangle) == Fate::HANDED_BACK)
    handedBack[1 + atomicAdd(handedBack, 1)] = static_cast<int>(items.Item());
}

// Counts the points of the triangles whose spreads may start in `box`, and finds where they do.
__global__ void CountPoints(Range items, Triangles triangles, const int *order, rho_box box,
                            int64_t *counts, rho_box *used) {
  if (!items.HasItem())
    return;
  const rho_triangle &triangle = triangles.Items[order[items.Item()]];
  const rho_quadrature *quadrature = &triangles.Integrator->quadrature;
  counts[items.Item()] = 0;
  if (FateOf(triangles, triangle) != Fate::SPREAD)
    return;
  const rho_bounds bounds = rho_triangle_bounds(&triangle);
  const rho_box starts = rho_spread_starts(triangles.Integrator, &bounds),
                part = rho_box_overlap(&starts, &box);
  if (rho_box_is_empty(&part))
    return;
  AtomicInclude(used, part);
  const rho_fan fan = rho_fan_of(quadrature, &triangle);
  for (int row = 0; row < fan.rows; row++)
    counts[items.Item()] += rho_fan_columns(quadrature, &fan, row);
}

// Returns the mass of a triangle's point number `point`.
__device__ double FindPoint(const rho_quadrature *quadrature, const rho_triangle &triangle,
                            int point, double x[3]) {
  const rho_fan fan = rho_fan_of(quadrature, &triangle);
  int row = 0, columns = rho_fan_columns(quadrature, &fan, 0);
  for (; point >= columns; columns = rho_fan_columns(quadrature, &fan, ++row))
    point -= columns;
  return rho_fan_point(quadrature, &fan, row, columns, point, x);
}

template <typename Real>
__global__ void SpreadPoints(Range items, Triangles triangles, const int *order,
                             const int64_t *starts, rho_box box, Grid lattice) {
  const rho_integrator *integrator = triangles.Integrator;
  const int width = integrator->width;
  rho_box spread = {};
  Real factors[3][RHO_WIDEST_SPREAD] = {}, mass = 0;
  if (items.HasItem()) {
    const int64_t i = ItemOf(starts, triangles.Count, items.Item());
    double x[3];
    mass = static_cast<Real>(FindPoint(&integrator->quadrature, triangles.Items[order[i]],
                                       static_cast<int>(items.Item() - starts[i]), x));
    for (int axis = 0; axis < 3; axis++) {
      const double first = rho_spread_start(integrator, x[axis]);
      spread.low[axis] = static_cast<int64_t>(first);
      const bool isInside = spread.low[axis] >= box.low[axis] && spread.low[axis] < box.high[axis];
      spread.high[axis] = spread.low[axis] + (isInside ? width : 0);
      for (int k = 0; k < width; k++) {
        const double offset = first + k - x[axis] * integrator->steps_per_sigma;
        factors[axis][k] =
            std::exp(static_cast<Real>(rho_narrow_exponent(integrator) * offset * offset));
      }
    }
  }
  ThroughTile<Real>(lattice, 0, spread, [&](const auto &add) {
    for (int z = 0; z < width && !rho_box_is_empty(&spread); z++)
      for (int y = 0; y < width; y++)
        for (int x = 0; x < width; x++)
          add(spread.low[0] + x, spread.low[1] + y, spread.low[2] + z,
              mass * factors[2][z] * factors[1][y] * factors[0][x]);
  });
}

// Along `axis`, `from` has the lattice's indices and `box` the grid's. Later axes are the grid's.
// The last step adds to `to`, and the others overwrite it.
__global__ void SmoothAxis(Range items, const rho_integrator *integrator, int axis, double norm,
                           Grid from, rho_box box, Grid to) {
  if (!items.HasItem())
    return;
  int64_t point[3], tap[3];
  PointOf(box, items.Item(), point);
  PointOf(box, items.Item(), tap);
  const double place = rho_lattice_place_of(integrator, axis, point[0], point[1], point[2]);
  const rho_taps taps = rho_taps_for(integrator, &from.Box, axis, place, place);
  double sum = 0;
  for (tap[axis] = from.Box.low[axis] + taps.first; tap[axis] < from.Box.low[axis] + taps.end;
       tap[axis]++) {
    const double value = from.Values[rho_box_offset(&from.Box, tap[0], tap[1], tap[2])];
    if (value != 0)
      sum += value * rho_smoothing_weight(integrator, norm, static_cast<double>(tap[axis]) - place);
  }
  double &result = to.Values[rho_box_offset(&to.Box, point[0], point[1], point[2])];
  result = axis == 0 ? result + sum : sum;
}

class FastPath {
public:
  FastPath(const rho_integrator &integrator, const Triangles &triangles, const Grid &grid)
      : Integrator(integrator), Given(triangles), Target(grid), Order(triangles.Count),
        Points(triangles.Count), Used(1) {}

  std::vector<int> Run() {
    std::vector<int> handedBack = this->Sort();
    const rho_box all = this->Survey(EndlessBox());
    if (rho_box_is_empty(&all))
      return handedBack;
    // The smallest box must fit, however little memory there is.
    const int64_t least = int64_t{2} * this->Integrator.width;
    const rho_box touched = this->Touched(all);
    this->Capacity = rho_clamp_index(Budget(this->Integrator.context) / (4 * 3 * 8),
                                     least * least * least, MOST_POINTS);
    this->Capacity =
        static_cast<int64_t>(rho_min(static_cast<double>(this->Capacity),
                                     rho_box_volume(&touched) + rho_box_volume(&this->Target.Box)));
    this->Values.Reserve(3 * this->Capacity);
    this->Deposit(all);
    return handedBack;
  }

private:
  std::vector<int> Sort() {
    const Array<uint64_t> keys(this->Given.Count);
    const Array<int> list(this->Given.Count + 1);
    list.Fill(0, 1);
    Launch(this->Given.Count, CURVE_BITS, FindKeys, this->Given, keys.Data(), list.Data());
    SortByKey(keys, this->Given.Count, 3 * CURVE_BITS, this->Order);
    std::vector<int> handedBack(list.At(0));
    list.Read(handedBack.data(), 1, static_cast<int64_t>(handedBack.size()));
    return handedBack;
  }

  // Counts the points for a box of starts, and returns the part of it that they use.
  rho_box Survey(const rho_box &box) {
    const rho_box none = NoBox();
    this->Used.Write(&none, 1);
    Launch(this->Given.Count, RHO_MOST_NODES, CountPoints, this->Given, this->Order.Data(), box,
           this->Points.Counts(this->Given.Count), this->Used.Data());
    return this->Used.At(0);
  }

  rho_box Touched(rho_box starts) const {
    for (int64_t &end : starts.high)
      end += this->Integrator.width - 1;
    return starts;
  }

  // For a box that has just been surveyed.
  void Deposit(const rho_box &box) {
    const rho_box touched = this->Touched(box);
    if (rho_box_volume(&touched) <= static_cast<double>(this->Capacity)) {
      const Grid lattice = {touched, {}, this->Values.Data()};
      this->Values.Fill(0, Volume(touched));
      Launch(this->Points.Run(), std::pow(this->Integrator.width, 3),
             this->Integrator.width <= WIDEST_SPREAD_IN_FLOATS ? SpreadPoints<float>
                                                               : SpreadPoints<double>,
             this->Given, this->Order.Data(), this->Points.Starts(), box, lattice);
      this->Smooth(lattice);
      return;
    }
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
      longest = rho_box_size(&box, axis) > rho_box_size(&box, longest) ? axis : longest;
    for (int side = 0; side < 2; side++) {
      const Stage stage(this->Integrator.context, side ? 1 : 0.5);
      rho_box half = box;
      (side ? half.low : half.high)[longest] = box.low[longest] + rho_box_size(&box, longest) / 2;
      const rho_box used = this->Survey(half);
      if (!rho_box_is_empty(&used))
        this->Deposit(used);
    }
  }

  // In pieces of the grid for which the results of the first two steps fit.
  void Smooth(const Grid &lattice) const {
    rho_box reached = {};
    for (int axis = 2; axis >= 0; axis--)
      rho_find_reached(&this->Integrator, &lattice.Box, axis, &reached);
    reached = rho_box_overlap(&reached, &this->Target.Box);
    const int64_t rows = this->Capacity / rho_box_size(&lattice.Box, 0),
                  height = rho_clamp_index(rho_box_size(&reached, 1), 1, rows);
    const int64_t most[3] = {rho_box_size(&reached, 0), height,
                             rows / std::max(height, rho_box_size(&lattice.Box, 1))};
    for (rho_box piece = {}; rho_box_next_piece(&reached, most, &piece);) {
      Grid from = lattice;
      for (int axis = 2; axis >= 0; axis--) {
        rho_box box = from.Box;
        box.low[axis] = piece.low[axis];
        box.high[axis] = piece.high[axis];
        const Grid to =
            axis == 0 ? this->Target : Grid{box, {}, lattice.Values + axis * this->Capacity};
        Launch(Volume(box), RHO_MOST_TAPS, SmoothAxis, this->Given.Integrator, axis,
               rho_smoothing_norm(&this->Integrator), from, box, to);
        from = to;
      }
    }
  }

  const rho_integrator &Integrator;
  const Triangles Given;
  const Grid Target;
  const Array<int> Order;
  Scan Points;
  const Array<rho_box> Used;
  Array<double> Values; // the lattice, and then the results of the two steps
  int64_t Capacity = 0; // of each
};

} // namespace

std::vector<int> DepositByFastPath(const rho_integrator &integrator, const Triangles &triangles,
                                   const Grid &grid) {
  return FastPath(integrator, triangles, grid).Run();
}

} // namespace rho
