// A Voronoi cell made by one warp, after Ray and others, "Meshless Voronoi on the GPU". Each lane
// holds two of the nearest particles. Floats tell which planes may cut a vertex off, and doubles
// whether they do. The rules are the processor's (voronoi/cell_build.c).
#ifndef RHO_CUDA_PARTICLES_CELL_CUH
#define RHO_CUDA_PARTICLES_CELL_CUH

#include "cuda/particles/hull.cuh"
#include "cuda/particles/neighbors.cuh"
#include "cuda/particles/polyhedron.cuh"
#include "cuda/particles/site_search.cuh"
#include "cuda/particles/spread.cuh"

extern "C" {
#include "voronoi/cell_box.h"
#include "voronoi/metric.h"
}

namespace rho {

struct Tessellation {
  Tree Sites;
  Hull Outside;
  rho_bounds Walls, Kept;
  double HullShift[3];
};

struct CellStorage {
  VertexStorage Vertices;
  uint32_t Sources[MOST_PLANES]; // of the planes: a site, or FIRST_FACET plus a facet of the hull
};

// With so many, one vertex in a cell needs a search among all. With half of them, nine do.
constexpr int CANDIDATES_PER_LANE = 2, CANDIDATES = CANDIDATES_PER_LANE * WARP;
constexpr uint32_t FIRST_FACET = uint32_t{IMAGES} << NUMBER_BITS;
// The key in the place of a missing candidate, which has an infinite score.
constexpr uint64_t NO_CANDIDATE = uint64_t{0x7f800000} << 32;

class Cell {
public:
  // `candidates` are the rough keys of the nearest particles, but for those at `position` itself.
  __device__ Cell(const Tessellation &tessellation, const double position[3],
                  const Shortlist &candidates, CellStorage &storage)
      : Shared(tessellation), Position(position), Stored(storage),
        RoughPosition(tessellation.Sites.Roughen(position)),
        Known(SurelyBelow(RoughScoreOf(candidates[0]))) {
    const Tree &tree = tessellation.Sites;
    for (int i = 0; i < CANDIDATES_PER_LANE; i++) {
      const uint64_t key = candidates[i * WARP + Lane()];
      Candidate &own = this->Candidates[i] = {{}, static_cast<uint32_t>(key)};
      double offset[3];
      tree.OffsetOfSite(own.Site, position, offset);
      const float scale = 2 / static_cast<float>(rho_dot(offset, offset) * tree.Scale * tree.Scale);
      for (int axis = 0; axis < 3 && key != NO_CANDIDATE; axis++)
        own.Pole.Set(axis, scale * static_cast<float>(offset[axis] * tree.Scale));
    }
    const double origin[3] = {};
    double particle[3];
    rho_offsets_in_hull(tessellation.Outside.Centre, tessellation.HullShift, position, origin,
                        this->InHull, particle);
    for (int axis = 0; axis < 3; axis++)
      this->RoughlyInHull[axis] = static_cast<float>(particle[axis] * tree.Scale);
  }

  // Calls `use` with the finished polyhedron, and returns what that does. Returns false if the cell
  // outgrows its storage or its budget.
  template <typename Use> __device__ bool Build(const Use &use) {
    const Tree &tree = this->Shared.Sites;
    const double scale = sqrtf(fmaxf(this->Known, 1e-20F)) / tree.Scale;
    for (double radius = rho_first_box_radius(scale);; radius *= RHO_BOX_GROWTH) {
      rho_bounds box;
      if (!rho_cell_box(&this->Shared.Walls, tree.Period, this->Position, radius, &box))
        return false;
      this->Tolerance = rho_box_tolerance(&box);
      Polyhedron shape(this->Stored.Vertices, box, tree.Scale);
      if (!this->CutAll(shape))
        return false;
      this->Bounds =
          BoundsOf(shape, [](const double *x, rho_bounds *to) { rho_bounds_include(to, x); });
      if (!rho_is_cramped(&box, radius, &this->Bounds, shape.Live.Count()))
        return use(shape);
    }
  }

  // `include` grows bounds around a vertex.
  template <typename Include>
  __device__ static rho_bounds BoundsOf(const Polyhedron &shape, const Include &include) {
    rho_bounds bounds = rho_no_bounds();
    shape.ForPlaces([&](int vertex, int) {
      double x[3];
      shape.Read(vertex, x);
      if (shape.Live.Has(vertex))
        include(x, &bounds);
    });
    for (int axis = 0; axis < 3; axis++) {
      bounds.low[axis] =
          Reduce<WARP>(bounds.low[axis], [](double a, double b) { return rho_min(a, b); });
      bounds.high[axis] =
          Reduce<WARP>(bounds.high[axis], [](double a, double b) { return rho_max(a, b); });
    }
    return bounds;
  }

  __device__ rho_plane Plane(int i) const { return this->PlaneOf(this->Stored.Sources[i]); }

  int PlaneCount = 0;
  rho_bounds Bounds;
  double Tolerance = 0;

private:
  struct Candidate {
    RoughPole Pole; // of its bisector
    uint32_t Site;
  };

  __device__ rho_plane PlaneOf(uint32_t source) const {
    if (source >= FIRST_FACET)
      return rho_facet_plane(this->InHull, this->Shared.Outside.Poles[source - FIRST_FACET].X);
    double offset[3];
    this->Shared.Sites.OffsetOfSite(source, this->Position, offset);
    return rho_bisector(offset, 0);
  }

  // Gives the source's plane, and returns whether that cuts the vertex off.
  __device__ bool Cuts(uint32_t source, const Polyhedron &shape, int vertex,
                       rho_plane &plane) const {
    double x[3];
    shape.Read(vertex, x);
    plane = this->PlaneOf(source);
    return rho_surely_cuts(&plane, x, this->Tolerance);
  }

  // Takes the first bisector on the way to the vertex. `spent` has a bit for each of this lane's.
  __device__ bool FindAmongCandidates(const Polyhedron &shape, int vertex, unsigned &spent,
                                      uint32_t &source, rho_plane &plane) const {
    const RoughVertex rough = shape.Rough(vertex);
    const float size = LargestOf(rough.X);
    for (unsigned tried = spent;;) {
      float best = 1;
      unsigned chosen = 0;
      for (int i = 0; i < CANDIDATES_PER_LANE; i++) {
        const float score = this->Candidates[i].Pole.AtMost(rough.X, size);
        if (!(tried >> i & 1) && !(score < best)) {
          best = score;
          chosen = 1U << i;
          source = this->Candidates[i].Site;
        }
      }
      const unsigned lanes = Ballot(chosen != 0);
      if (lanes == 0)
        return false;
      const int first = LaneOfLeast(-best, lanes);
      chosen = Lane() == first ? chosen : 0;
      source = FromLane(source, first);
      tried |= chosen;
      if (this->Cuts(source, shape, vertex, plane)) {
        spent |= chosen;
        return true;
      }
    }
  }

  __device__ bool FindHullFacet(const Polyhedron &shape, int vertex, uint32_t &source,
                                rho_plane &plane) {
    const Hull &hull = this->Shared.Outside;
    if (hull.Count == 0 || hull.SurelyHolds(this->RoughlyInHull, shape.Rough(vertex).X))
      return false;
    double offset[3];
    shape.Read(vertex, offset);
    for (int axis = 0; axis < 3; axis++)
      offset[axis] += this->InHull[axis];
    const int facet = hull.FacetBefore<WARP>(offset, this->Budget);
    return facet >= 0 && this->Cuts(source = FIRST_FACET + facet, shape, vertex, plane);
  }

  __device__ bool FindAmongAll(const Polyhedron &shape, int vertex, uint32_t &source,
                               rho_plane &plane) {
    const RoughVertex rough = shape.Rough(vertex);
    if (SurelyAbove(rough.Squared) * static_cast<float>(rho_cutting_range(1, 0)) <= this->Known)
      return false;
    double x[3];
    shape.Read(vertex, x);
    return SiteSearch(this->Shared.Sites, this->Position, this->RoughPosition, this->Known, x,
                      rough, this->Tolerance)
               .Run(this->Budget, source) &&
           this->Cuts(source, shape, vertex, plane);
  }

  __device__ bool CutAll(Polyhedron &shape) {
    unsigned spent = 0;
    this->PlaneCount = 0;
    for (VertexSet open = shape.Live; !open.IsEmpty() && this->Budget >= 0;
         open = shape.Live.Without(shape.Settled)) {
      const int vertex = open.First();
      uint32_t source = 0;
      rho_plane plane;
      if (!(this->FindAmongCandidates(shape, vertex, spent, source, plane) ||
            this->FindHullFacet(shape, vertex, source, plane) ||
            this->FindAmongAll(shape, vertex, source, plane))) {
        shape.Settled.Add(vertex);
        continue;
      }
      if (this->PlaneCount == MOST_PLANES - RHO_WALLS)
        return false;
      if (Lane() == 0)
        this->Stored.Sources[this->PlaneCount] = source;
      this->PlaneCount++;
      if (!shape.Cut(plane, this->Tolerance, vertex))
        return false;
    }
    return this->Budget >= 0;
  }

  const Tessellation &Shared;
  const double *Position;
  CellStorage &Stored;
  const RoughPoint RoughPosition;
  const float Known; // All particles within the root of this are candidates.
  Candidate Candidates[CANDIDATES_PER_LANE];
  double InHull[3]; // the particle, from the hull's centre
  float RoughlyInHull[3];
  int Budget = SEARCH_BUDGET;
};

} // namespace rho

#endif
