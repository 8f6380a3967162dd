// The particles' convex hull, as a plain list of its facets' poles.
#ifndef RHO_CUDA_PARTICLES_HULL_CUH
#define RHO_CUDA_PARTICLES_HULL_CUH

#include "cuda/tree.cuh"

extern "C" {
#include "voronoi/hull.h"
}

namespace rho {

// In the units of the tree's floats. Its product with an offset errs by less than `Error` times the
// offset's largest component.
struct alignas(16) RoughPole {
  float X[3], Error;

  // Start with a zeroed one.
  __host__ __device__ void Set(int axis, float x) {
    this->X[axis] = x;
    this->Error += 1e-6F * fabsf(x);
  }

  // The most that the product can be, for an offset whose largest component is `size`.
  __device__ float AtMost(const float x[3], float size) const {
    return fmaf(this->X[0], x[0],
                fmaf(this->X[1], x[1], fmaf(this->X[2], x[2], this->Error * size)));
  }
};

__device__ inline float LargestOf(const float x[3]) {
  return fmaxf(fabsf(x[0]), fmaxf(fabsf(x[1]), fabsf(x[2])));
}

struct Hull {
  const Point *Poles;
  const RoughPole *RoughPoles;
  int Count; // 0 for none
  double Centre[3], SquaredInradius, Scale;
  float RoughSquaredInradius;

  // Whether the point at the sum of two rough offsets is within the inradius.
  __device__ bool SurelyHolds(const float a[3], const float b[3]) const {
    float squared = 0;
    for (int axis = 0; axis < 3; axis++)
      squared += fmaf(a[axis] + b[axis], a[axis] + b[axis],
                      2e-6F * fmaf(a[axis], a[axis], b[axis] * b[axis]));
    return squared < SurelyBelow(this->RoughSquaredInradius);
  }

  // Gives the facet that the point at `offset` is farthest beyond, as rho_hull_excludes() does, or
  // -1. `LANES` share the facets, which take from `budget` as the points of a tree do.
  template <int LANES> __device__ int FacetBefore(const double offset[3], int &budget) const {
    if (this->Count == 0 || rho_dot(offset, offset) < this->SquaredInradius)
      return -1;
    budget -= this->Count / (4 * LEAF_SIZE * LANES);
    float x[3], roughGauge = 1;
    for (int axis = 0; axis < 3; axis++)
      x[axis] = static_cast<float>(offset[axis] * this->Scale);
    const float size = LargestOf(x);
    double gauge = 1;
    int facet = -1;
    for (int i = Lane() % LANES; i < this->Count && budget >= 0; i += LANES) {
      const RoughPole pole = this->RoughPoles[i];
      if (pole.AtMost(x, size) < roughGauge)
        continue;
      const double product = rho_dot(this->Poles[i].X, offset);
      if (product > gauge) {
        roughGauge = static_cast<float>(gauge = product);
        facet = i;
        if (LANES == 1) // One thread only asks whether there is any.
          break;
      }
    }
    if constexpr (LANES > 1)
      if (const unsigned found = Ballot(facet >= 0))
        return FromLane(facet, LaneOfLeast(-static_cast<float>(gauge - 1), found));
    return facet;
  }
};

class LoadedHull {
public:
  // `hull` may be null.
  LoadedHull(const rho_hull *hull, const Tree &tree) : View{} {
    if (!hull)
      return;
    const rho_points &points = hull->poles.points;
    std::vector<RoughPole> rough(points.count);
    for (int64_t i = 0; i < points.count; i++) {
      double pole[3];
      rho_point_at(&points, i, pole);
      for (int axis = 0; axis < 3; axis++)
        rough[i].Set(axis, static_cast<float>(pole[axis] / tree.Scale));
    }
    UploadPoints(points, this->Poles);
    this->RoughPoles.Reserve(points.count);
    this->RoughPoles.Write(rough.data(), points.count);
    this->View = {this->Poles.Data(),
                  this->RoughPoles.Data(),
                  static_cast<int>(points.count),
                  {hull->centre[0], hull->centre[1], hull->centre[2]},
                  rho_square(hull->inradius),
                  tree.Scale,
                  static_cast<float>(rho_square(hull->inradius * tree.Scale))};
  }

  Hull View;

private:
  Array<Point> Poles;
  Array<RoughPole> RoughPoles;
};

} // namespace rho

#endif
