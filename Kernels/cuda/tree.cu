#include "cuda/tree.cuh"

namespace rho {
namespace {

__global__ void FitLevel(Range items, Tree tree, int64_t first, rho_bounds *nodes) {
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
}

} // namespace

void UploadPoints(const rho_points &points, Array<Point> &to) {
  std::vector<Point> rows(points.count);
  for (int64_t i = 0; i < points.count; i++)
    rho_point_at(&points, i, rows[i].X);
  to.Reserve(points.count);
  to.Write(rows.data(), points.count);
}

Tree BuildTree(const Point *points, int64_t count, const double period[3],
               Array<rho_bounds> &nodes) {
  int leaves = 1;
  while (int64_t{leaves} * LEAF_SIZE < count)
    leaves *= 2;
  nodes.Reserve(2 * int64_t{leaves});
  const Tree tree = {
      points, nodes.Data(), static_cast<int>(count), leaves, {period[0], period[1], period[2]}};
  for (int64_t first = leaves; first > 0; first /= 2)
    Launch(first, LEAF_SIZE, FitLevel, tree, first, nodes.Data());
  return tree;
}

} // namespace rho
