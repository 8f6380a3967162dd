// A complete binary tree of boxes over runs of points that are in a spatial order already. Node n
// has the children 2 n and 2 n + 1, so it needs no links and is built a level to a launch.
#ifndef RHO_CUDA_TREE_CUH
#define RHO_CUDA_TREE_CUH

#include "cuda/runtime.cuh"

extern "C" {
#include "spatial/tree.h"
}

namespace rho {

constexpr int LEAF_SIZE = 16, TREE_BYTES = 4 * sizeof(rho_bounds) / LEAF_SIZE; // for each point

struct Point {
  double X[3];
};

struct Tree {
  const Point *Points;
  const rho_bounds *Nodes;
  int Count, FirstLeaf;
  double Period[3]; // 0 on an axis that is not periodic
};

void UploadPoints(const rho_points &points, Array<Point> &to);

// Fills `nodes`.
Tree BuildTree(const Point *points, int64_t count, const double period[3],
               Array<rho_bounds> &nodes);

// Offers a query every point that may score below its `Limit`, which it lowers as it goes. Of the
// periodic images those are searched that touch the box. A query has
//   void MoveTo(const double shift[3])       for the next image,
//   double Least(const rho_bounds &)         that no point in there scores below, and
//   void Offer(int i, const double x[3]).
// Each node takes one from `budget`; it returns false if that runs out.
template <typename Query> __device__ bool Search(const Tree &tree, Query &query, int &budget) {
  struct Pending {
    int Node;
    double Least;
  } stack[32];
  for (int image = 0; image < 27; image++) {
    double shift[3];
    bool exists = true;
    for (int axis = 0, rest = image; axis < 3; axis++, rest /= 3) {
      shift[axis] = (rest % 3 == 2 ? -1 : rest % 3) * tree.Period[axis];
      exists &= rest % 3 == 0 || tree.Period[axis] > 0;
    }
    if (!exists)
      continue;
    query.MoveTo(shift);
    stack[0] = {1, query.Least(tree.Nodes[1])};
    for (int depth = 1; depth > 0;) {
      const Pending next = stack[--depth];
      if (!(next.Least < query.Limit))
        continue;
      if (--budget < 0)
        return false;
      if (next.Node >= tree.FirstLeaf) {
        const int first = (next.Node - tree.FirstLeaf) * LEAF_SIZE;
        for (int i = first; i < first + LEAF_SIZE && i < tree.Count; i++)
          query.Offer(i, tree.Points[i].X);
        continue;
      }
      const Pending lower = {2 * next.Node, query.Least(tree.Nodes[2 * next.Node])},
                    upper = {2 * next.Node + 1, query.Least(tree.Nodes[2 * next.Node + 1])};
      stack[depth++] = lower.Least < upper.Least ? upper : lower;
      stack[depth++] = lower.Least < upper.Least ? lower : upper;
    }
  }
  return true;
}

// The part of a query that scores by the squared distance from a place.
struct Around {
  const double *Place;
  double Limit;
  double Centre[3]; // the place, as the present image sees it

  __device__ void MoveTo(const double shift[3]) { rho_subtract(this->Place, shift, this->Centre); }
  __device__ double Least(const rho_bounds &bounds) const {
    return rho_squared_distance_to_bounds(&bounds, this->Centre);
  }
  __device__ double Score(const double x[3]) const { return rho_squared_distance(x, this->Centre); }
};

} // namespace rho

#endif
