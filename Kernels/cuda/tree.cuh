// A complete binary tree of boxes over runs of points that are in a spatial order already. Node n
// has the children 2 n and 2 n + 1, so it needs no links and is built a level to a launch.
//
// Most cards are many times faster in single precision, so the tree also has a rough copy in
// floats. A search goes through that, and turns to the doubles where the floats leave doubt.
#ifndef RHO_CUDA_TREE_CUH
#define RHO_CUDA_TREE_CUH

#include "cuda/warp.cuh"

extern "C" {
#include "spatial/tree.h"
}

namespace rho {

struct Point {
  double X[3];
};

// In units in which the points and their periods are below 1. Each coordinate is the sum of two
// floats, so that the difference of near points has all the digits of one.
struct RoughPoint {
  float High[3], Low[3];

  __device__ float Minus(const RoughPoint &other, int axis) const {
    return (this->High[axis] - other.High[axis]) + (this->Low[axis] - other.Low[axis]);
  }
};

// Wider than the true bounds by the rounding of a place's floats.
struct RoughBounds {
  float Low[3], High[3];

  __device__ float SquaredGap(int axis, float x) const {
    const float gap = fmaxf(fmaxf(this->Low[axis] - x, x - this->High[axis]), 0);
    return gap * gap;
  }
  __device__ float SquaredDistance(const float x[3]) const {
    return this->SquaredGap(0, x[0]) + this->SquaredGap(1, x[1]) + this->SquaredGap(2, x[2]);
  }
};

// A rough squared distance above the first is surely greater than `squared`, and one below the
// second surely less.
__device__ inline float SurelyAbove(float squared) {
  return squared * (1 + 2e-6F) + 1e-20F;
}
__device__ inline float SurelyBelow(float squared) {
  return squared * (1 - 2e-6F) - 1e-20F;
}

constexpr int LEAF_SIZE = 16, IMAGES = 27;
// A site is a point in one periodic image: this many bits of its number, and the image's above
// them.
constexpr int NUMBER_BITS = 27, DEEPEST_TREE = NUMBER_BITS - 4;
// For each point.
constexpr int TREE_BYTES =
    4 * (sizeof(rho_bounds) + sizeof(RoughBounds)) / LEAF_SIZE + sizeof(RoughPoint);

// By how many periods an image is moved along an axis. Image 0 is the box itself.
RHO_INLINE constexpr int ImageStep(int image, int axis) {
  const int digit = (axis == 0 ? image : axis == 1 ? image / 3 : image / 9) % 3;
  return digit == 2 ? -1 : digit;
}

// A bit for each image that is moved by `step` along an axis.
RHO_INLINE constexpr unsigned ImagesWith(int axis, int step) {
  unsigned images = 0;
  for (int image = 0; image < IMAGES; image++)
    images |= (ImageStep(image, axis) == step ? 1U : 0U) << image;
  return images;
}

struct Tree {
  const Point *Points;
  const rho_bounds *Nodes;
  const RoughPoint *RoughPoints;
  const RoughBounds *RoughNodes;
  int Count, FirstLeaf;
  unsigned Images;  // a bit for each that exists
  double Period[3]; // 0 on an axis that is not periodic
  double Origin[3], Scale;
  float RoughPeriod[3];

  __device__ double Shift(int image, int axis) const {
    const int step = ImageStep(image, axis);
    return step == 0 ? 0 : step > 0 ? this->Period[axis] : -this->Period[axis];
  }

  // A place as an image sees it.
  __device__ void SeenFrom(int image, const double place[3], double seen[3]) const {
    for (int axis = 0; axis < 3; axis++)
      seen[axis] = place[axis] - this->Shift(image, axis);
  }

  __device__ RoughPoint Roughen(const double place[3]) const {
    RoughPoint rough;
    for (int axis = 0; axis < 3; axis++) {
      const double x = (place[axis] - this->Origin[axis]) * this->Scale;
      rough.High[axis] = static_cast<float>(x);
      rough.Low[axis] = static_cast<float>(x - rough.High[axis]);
    }
    return rough;
  }

  __device__ void OffsetOfSite(uint32_t site, const double place[3], double offset[3]) const {
    double seen[3];
    this->SeenFrom(static_cast<int>(site >> NUMBER_BITS), place, seen);
    rho_subtract(this->Points[site % (1U << NUMBER_BITS)].X, seen, offset);
  }
};

void UploadPoints(const rho_points &points, Array<Point> &to);

class BuiltTree {
public:
  // `bounds` hold the points, of which there are at most 2^NUMBER_BITS.
  BuiltTree(const Point *points, int64_t count, const rho_bounds &bounds, const double period[3]);

  Tree View;

private:
  Array<rho_bounds> Nodes;
  Array<RoughPoint> RoughPoints;
  Array<RoughBounds> RoughNodes;
};

// Offers a query every point that may score below its `Limit`, which it lowers as it goes. Of the
// periodic images those are searched that touch the box. A query has
//   void MoveTo(int image)       for the next image,
//   Least(int node)              that no point in there scores below,
//   void Offer(int i), and
//   unsigned ImagesInReach()     which is asked once, after the box itself.
// Each node takes one from `budget`; it returns false if that runs out.
template <typename Query> __device__ bool Search(const Tree &tree, Query &query, int &budget) {
  using Score = decltype(query.Limit);
  int nodes[DEEPEST_TREE + 1];
  Score leasts[DEEPEST_TREE + 1];
  for (unsigned images = tree.Images; images != 0; images &= images - 1) {
    query.MoveTo(FirstBit(images));
    nodes[0] = 1;
    leasts[0] = query.Least(1);
    for (int depth = 1; depth > 0;) {
      const int node = nodes[--depth];
      if (!(leasts[depth] < query.Limit))
        continue;
      if (--budget < 0)
        return false;
      if (node >= tree.FirstLeaf) {
        const int first = (node - tree.FirstLeaf) * LEAF_SIZE;
        for (int i = first; i < first + LEAF_SIZE && i < tree.Count; i++)
          query.Offer(i);
        continue;
      }
      const Score lower = query.Least(2 * node), upper = query.Least(2 * node + 1);
      const bool isLowerFirst = lower < upper;
      nodes[depth] = 2 * node + isLowerFirst;
      leasts[depth++] = isLowerFirst ? upper : lower;
      nodes[depth] = 2 * node + !isLowerFirst;
      leasts[depth++] = isLowerFirst ? lower : upper;
    }
    if (images & 1)
      images &= query.ImagesInReach() | 1;
  }
  return true;
}

// The part of a query that scores by the squared distance from a place.
struct Around {
  const Tree &Sites;
  const double *Place;
  double Limit;
  double Centre[3]; // the place, as the present image sees it

  __device__ void MoveTo(int image) { this->Sites.SeenFrom(image, this->Place, this->Centre); }
  __device__ double Least(int node) const {
    return rho_squared_distance_to_bounds(&this->Sites.Nodes[node], this->Centre);
  }
  __device__ double Score(int i) const {
    return rho_squared_distance(this->Sites.Points[i].X, this->Centre);
  }
  __device__ static unsigned ImagesInReach() { return ~0U; }
};

// The same in floats.
struct RoughlyAround {
  const Tree &Sites;
  const double *Place;
  float Limit;
  RoughPoint Centre;
  int Image;

  __device__ void MoveTo(int image) {
    double seen[3];
    this->Sites.SeenFrom(this->Image = image, this->Place, seen);
    this->Centre = this->Sites.Roughen(seen);
  }
  __device__ float Least(int node) const {
    return this->Sites.RoughNodes[node].SquaredDistance(this->Centre.High);
  }
  __device__ float Score(int i) const {
    float sum = 0;
    for (int axis = 0; axis < 3; axis++) {
      const float offset = this->Sites.RoughPoints[i].Minus(this->Centre, axis);
      sum = fmaf(offset, offset, sum);
    }
    return sum;
  }
  __device__ unsigned ImagesInReach() const {
    return ~(this->OutOfReach<0, 1>() | this->OutOfReach<0, -1>() | this->OutOfReach<1, 1>() |
             this->OutOfReach<1, -1>() | this->OutOfReach<2, 1>() | this->OutOfReach<2, -1>());
  }
  template <int AXIS, int STEP> __device__ unsigned OutOfReach() const {
    constexpr unsigned MOVED = ImagesWith(AXIS, STEP);
    const float seen = this->Centre.High[AXIS] - STEP * this->Sites.RoughPeriod[AXIS];
    return this->Sites.RoughNodes[1].SquaredGap(AXIS, seen) < this->Limit ? 0 : MOVED;
  }
};

} // namespace rho

#endif
