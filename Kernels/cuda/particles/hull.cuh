// The particles' convex hull, as a plain list of its facets' poles.
#ifndef RHO_CUDA_PARTICLES_HULL_CUH
#define RHO_CUDA_PARTICLES_HULL_CUH

#include "cuda/tree.cuh"

extern "C" {
#include "voronoi/hull.h"
}

namespace rho {

struct Hull {
  const Point *Poles;
  int Count; // 0 for none
  double Centre[3], Inradius;

  // As rho_hull_excludes(). The facets take from `budget` as the points of a tree do.
  __device__ bool Excludes(const double offset[3], double pole[3], int &budget) const {
    if (this->Count == 0 || rho_dot(offset, offset) < rho_square(this->Inradius))
      return false;
    budget -= this->Count / (4 * LEAF_SIZE);
    double gauge = 1;
    for (int i = 0; i < this->Count && budget >= 0; i++)
      if (rho_dot(this->Poles[i].X, offset) > gauge) {
        gauge = rho_dot(this->Poles[i].X, offset);
        memcpy(pole, this->Poles[i].X, sizeof(Point));
      }
    return gauge > 1;
  }
};

// `hull` may be null. Fills `poles`.
inline Hull UploadHull(const rho_hull *hull, Array<Point> &poles) {
  if (!hull)
    return {};
  const int64_t count = hull->poles.points.count;
  UploadPoints(hull->poles.points, poles);
  return {poles.Data(),
          static_cast<int>(count),
          {hull->centre[0], hull->centre[1], hull->centre[2]},
          hull->inradius};
}

} // namespace rho

#endif
