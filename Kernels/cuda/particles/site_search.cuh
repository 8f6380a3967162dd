// A warp's search for the particle whose bisector leaves a vertex farthest behind, which is the one
// nearest to that vertex. It takes five levels of the tree at a step, a lane to each node.
#ifndef RHO_CUDA_PARTICLES_SITE_SEARCH_CUH
#define RHO_CUDA_PARTICLES_SITE_SEARCH_CUH

#include "cuda/particles/polyhedron.cuh"
#include "cuda/tree.cuh"

extern "C" {
#include "voronoi/metric.h"
}

namespace rho {

class SiteSearch {
public:
  // Particles that are roughly within the root of `known` of `position` are left out.
  __device__ SiteSearch(const Tree &tree, const double position[3], const RoughPoint &rough,
                        float known, const double vertex[3], const RoughVertex &roughVertex,
                        double tolerance)
      : Sites(tree), Position(position), Vertex(vertex), Tolerance(tolerance), Own(rough),
        Known(known), Rough(roughVertex), Limit(this->LimitFor(0)) {}

  // Returns whether there is one, and gives its site. Each step takes one from `budget`.
  __device__ bool Run(int &budget, uint32_t &site) {
    float centre[3];
    for (int axis = 0; axis < 3; axis++)
      centre[axis] = this->Own.High[axis] + this->Rough.X[axis] -
                     static_cast<float>(ImageStep(Lane(), axis)) * this->Sites.RoughPeriod[axis];
    const float least = this->Sites.RoughNodes[1].SquaredDistance(centre);
    for (unsigned images = this->Sites.Images; (images &= Ballot(!(least > this->Limit))) != 0;
         images &= images - 1)
      this->SearchImage(FirstBit(images), budget);
    site = this->Found;
    return this->HasFound;
  }

private:
  static constexpr int STEP_BITS = 5, MOST_STEPS = DEEPEST_TREE / STEP_BITS + 1;

  // The squared distance from the vertex within which a particle may beat an `excess`.
  __device__ float LimitFor(float excess) const {
    return this->Rough.Squared * (1 + 1e-5F) - 2 * excess + 1e-20F;
  }

  // The last nodes are the parents of the leaves, which have a point for each lane.
  __device__ void SearchImage(int image, int &budget) {
    RoughPoint from = this->Own;
    if (image != 0) {
      double seen[3];
      this->Sites.SeenFrom(image, this->Position, seen);
      from = this->Sites.Roughen(seen);
    }
    float centre[3], leasts[MOST_STEPS];
    for (int axis = 0; axis < 3; axis++)
      centre[axis] = from.High[axis] + this->Rough.X[axis];
    const int firstLast = this->Sites.FirstLeaf > 1 ? this->Sites.FirstLeaf / 2 : 1,
              topBits = FirstBit(firstLast) % STEP_BITS;
    // The first child of the present step. Above it, the nodes on the way are its leading bits.
    int first = 1 << topBits, step = 0;
    float least = this->Sites.RoughNodes[first + Lane() % first].SquaredDistance(centre);
    least = Lane() < first ? least : NAN; // which marks a node that is done
    while (--budget >= 0) {
      const unsigned open = Ballot(least <= this->Limit);
      if (open == 0 && step == 0)
        return;
      if (open == 0) {
        least = leasts[--step];
        first = step == 0 ? 1 << topBits : first / WARP / WARP * WARP;
        continue;
      }
      const int nearest = LaneOfLeast(least, open), node = first + nearest;
      least = Lane() == nearest ? NAN : least;
      if (node >= firstLast) {
        this->Offer(image, from, (node - firstLast) * WARP + Lane());
        continue;
      }
      leasts[step++] = least;
      first = node * WARP;
      least = this->Sites.RoughNodes[first + Lane()].SquaredDistance(centre);
    }
  }

  __device__ void Offer(int image, const RoughPoint &from, int i) {
    const bool exists = i < this->Sites.Count;
    float own = 0, squared = 0;
    for (int axis = 0; axis < 3; axis++) {
      const float offset = this->Sites.RoughPoints[exists ? i : 0].Minus(from, axis),
                  rest = offset - this->Rough.X[axis];
      own = fmaf(offset, offset, own);
      squared = fmaf(rest, rest, squared);
    }
    const bool mayCut = exists && own >= this->Known && squared <= this->Limit;
    if (Ballot(mayCut) == 0)
      return;
    const uint32_t site = static_cast<uint32_t>(image) << NUMBER_BITS | (exists ? i : 0);
    double offset[3];
    this->Sites.OffsetOfSite(site, this->Position, offset);
    const double sure = rho_sure_excess(this->Vertex, offset, 0, this->Tolerance);
    const auto excess = static_cast<float>(sure * this->Sites.Scale * this->Sites.Scale);
    const unsigned better = Ballot(mayCut && sure > 0 && excess >= this->Excess);
    if (better == 0)
      return;
    const int best = LaneOfLeast(-excess, better);
    this->HasFound = true;
    this->Found = FromLane(site, best);
    this->Excess = FromLane(excess, best);
    this->Limit = this->LimitFor(this->Excess);
  }

  const Tree &Sites;
  const double *Position, *Vertex;
  const double Tolerance;
  const RoughPoint Own;
  const float Known;
  const RoughVertex Rough;
  float Limit, Excess = 0;
  bool HasFound = false;
  uint32_t Found = 0;
};

} // namespace rho

#endif
