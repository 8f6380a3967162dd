#include "cuda/tree.cuh"

namespace rho {
namespace {

// Four roundings of a float below 2: of a place, a period, their sum, and the bound itself.
constexpr float BOUNDS_MARGIN = 0x1p-21F;

__global__ void RoughenPoints(Range items, Tree tree, RoughPoint *rough) {
  if (items.HasItem())
    rough[items.Item()] = tree.Roughen(tree.Points[items.Item()].X);
}

__global__ void FitLevel(Range items, Tree tree, int64_t first, rho_bounds *nodes,
                         RoughBounds *rough) {
  if (!items.HasItem())
    return;
  const int64_t node = first + items.Item();
  rho_bounds bounds = rho_no_bounds();
  for (int child = 0; child < 2 && first < tree.FirstLeaf; child++)
    rho_bounds_join(&bounds, &nodes[2 * node + child]);
  const int64_t end = rho_min_index((items.Item() + 1) * LEAF_SIZE, tree.Count);
  for (int64_t i = items.Item() * LEAF_SIZE; i < end && first == tree.FirstLeaf; i++)
    rho_bounds_include(&bounds, tree.Points[i].X);
  nodes[node] = bounds;
  const RoughPoint low = tree.Roughen(bounds.low), high = tree.Roughen(bounds.high);
  for (int axis = 0; axis < 3; axis++) {
    rough[node].Low[axis] = low.High[axis] - BOUNDS_MARGIN;
    rough[node].High[axis] = high.High[axis] + BOUNDS_MARGIN;
  }
}

} // namespace

void UploadPoints(const rho_points &points, Array<Point> &to) {
  std::vector<Point> rows(points.count);
  for (int64_t i = 0; i < points.count; i++)
    rho_point_at(&points, i, rows[i].X);
  to.Reserve(points.count);
  to.Write(rows.data(), points.count);
}

BuiltTree::BuiltTree(const Point *points, int64_t count, const rho_bounds &bounds,
                     const double period[3])
    : RoughPoints(count) {
  int leaves = 1;
  while (int64_t{leaves} * LEAF_SIZE < count)
    leaves *= 2;
  this->Nodes.Reserve(2 * int64_t{leaves});
  this->RoughNodes.Reserve(2 * int64_t{leaves});
  Tree &tree = this->View = {points,
                             this->Nodes.Data(),
                             this->RoughPoints.Data(),
                             this->RoughNodes.Data(),
                             static_cast<int>(count),
                             leaves,
                             (1U << IMAGES) - 1};
  const double size =
      std::max({rho_bounds_longest_side(&bounds), period[0], period[1], period[2], 1e-300});
  tree.Scale = std::ldexp(0.5, -std::ilogb(size));
  for (int axis = 0; axis < 3; axis++) {
    tree.Images &= period[axis] > 0 ? ~0U : ImagesWith(axis, 0);
    tree.Period[axis] = period[axis];
    tree.Origin[axis] = bounds.low[axis];
    tree.RoughPeriod[axis] = static_cast<float>(period[axis] * tree.Scale);
  }
  Launch(count, 1, RoughenPoints, tree, this->RoughPoints.Data());
  for (int64_t first = leaves; first > 0; first /= 2)
    Launch(first, LEAF_SIZE, FitLevel, tree, first, this->Nodes.Data(), this->RoughNodes.Data());
}

} // namespace rho
