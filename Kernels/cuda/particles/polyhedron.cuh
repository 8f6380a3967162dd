// The linked vertices of voronoi/vertices.h in shared memory, where a warp cuts them: a lane for
// each vertex, and then a lane for each edge that crosses the plane.
#ifndef RHO_CUDA_PARTICLES_POLYHEDRON_CUH
#define RHO_CUDA_PARTICLES_POLYHEDRON_CUH

#include "cuda/warp.cuh"

extern "C" {
#include "voronoi/vertices.h"
}

namespace rho {

// A cell has 27 on average.
constexpr int MOST_VERTICES = 2 * WARP;

// A bit for each place of a vertex.
struct VertexSet {
  uint64_t Bits;

  __device__ unsigned Half(int half) const {
    return static_cast<unsigned>(this->Bits >> half * WARP);
  }
  __device__ bool Has(int vertex) const { return static_cast<unsigned>(this->Bits >> vertex) & 1; }
  __device__ int Count() const { return __popc(this->Half(0)) + __popc(this->Half(1)); }
  __device__ bool IsEmpty() const { return this->Bits == 0; }
  __device__ int First() const {
    return this->Half(0) ? FirstBit(this->Half(0)) : WARP + FirstBit(this->Half(1));
  }
  __device__ VertexSet Without(const VertexSet &other) const { return {this->Bits & ~other.Bits}; }
  __device__ void AddLanes(int half, unsigned lanes) {
    this->Bits |= uint64_t{lanes} << half * WARP;
  }
  __device__ void Add(int vertex) { this->Bits |= uint64_t{1} << vertex; }
};

// In the units of the tree's floats.
struct alignas(16) RoughVertex {
  float X[3], Squared;
};

struct VertexStorage {
  double X[3][MOST_VERTICES], Excess[MOST_VERTICES];
  RoughVertex Rough[MOST_VERTICES];
  uint8_t Links[4 * MOST_VERTICES]; // Each is at the link that arrives by it.
  uint8_t Crossings[WARP], Places[WARP];
};

// Every lane has one of these, and all are equal.
class Polyhedron {
public:
  __device__ Polyhedron(VertexStorage &storage, const rho_bounds &box, double scale)
      : Live{0xff}, Settled{}, Stored(storage), Scale(scale) {
    rho_vertex corner;
    rho_box_vertex(&box, Lane() % 8, &corner);
    __syncwarp();
    for (int place = Lane(); place < MOST_VERTICES; place += WARP) { // Idle lanes read theirs too.
      this->Write(place, corner.x);
      for (int slot = 0; slot < 3; slot++)
        storage.Links[rho_link(place, slot)] = static_cast<uint8_t>(corner.links[slot]);
    }
    __syncwarp();
  }

  __device__ void Read(int vertex, double x[3]) const {
    for (int axis = 0; axis < 3; axis++)
      x[axis] = this->Stored.X[axis][vertex];
  }

  __device__ RoughVertex Rough(int vertex) const { return this->Stored.Rough[vertex]; }

  // Calls `use` with this lane's place in each half that has a vertex, and that half.
  template <typename Use> __device__ void ForPlaces(const Use &use) const {
    use(Lane(), 0);
    if (this->Live.Half(1) != 0)
      use(WARP + Lane(), 1);
  }

  // Cuts off vertex `first` and all others beyond `plane`. Returns false if there is no room.
  __device__ bool Cut(const rho_plane &plane, double tolerance, int first) {
    const VertexSet cut = this->Beyond(plane, tolerance, first), kept = this->Live.Without(cut);
    const int count = this->ListCrossings(cut, kept);
    if (count > WARP || kept.Count() + count > MOST_VERTICES)
      return false;
    this->Settled = this->Settled.Without(cut);
    this->Live = this->ListPlaces(kept, count);
    __syncwarp();
    this->MakeFace(cut, Lane() < count);
    return true;
  }

  VertexSet Live, Settled; // The second are those that the caller knows to stay.

private:
  __device__ void Write(int vertex, const double x[3]) const {
    RoughVertex rough = {};
    for (int axis = 0; axis < 3; axis++) {
      this->Stored.X[axis][vertex] = x[axis];
      rough.X[axis] = static_cast<float>(x[axis] * this->Scale);
      rough.Squared = fmaf(rough.X[axis], rough.X[axis], rough.Squared);
    }
    this->Stored.Rough[vertex] = rough;
  }

  __device__ VertexSet Beyond(const rho_plane &plane, double tolerance, int first) const {
    const double slack = rho_cutting_slack(tolerance, plane.normal);
    VertexSet cut = {};
    cut.Add(first);
    this->ForPlaces([&](int vertex, int half) {
      double x[3];
      this->Read(vertex, x);
      const double excess = this->Stored.Excess[vertex] = rho_plane_excess(&plane, x);
      cut.AddLanes(half, Ballot(this->Live.Has(vertex) && excess > slack));
    });
    return cut;
  }

  // The links that arrive at a kept vertex from a cut one. Returns their count.
  __device__ int ListCrossings(const VertexSet &cut, const VertexSet &kept) const {
    int count = 0;
    this->ForPlaces([&](int vertex, int) {
      const bool isCut = cut.Has(vertex);
      for (int slot = 0; slot < 3; slot++) {
        const uint8_t link = this->Stored.Links[rho_link(vertex, slot)];
        const bool crosses = isCut & kept.Has(rho_link_vertex(link));
        const unsigned lanes = Ballot(crosses);
        if (crosses)
          this->Stored.Crossings[(count + CountBelow(lanes, Lane())) % WARP] = link;
        count += __popc(lanes);
      }
    });
    return count;
  }

  // The first `count` free places. Returns those and the kept ones.
  __device__ VertexSet ListPlaces(const VertexSet &kept, int count) const {
    VertexSet live = kept;
    for (int half = 0, before = 0; half < 2 && before < count; half++) {
      const unsigned free = ~kept.Half(half);
      const int rank = before + CountBelow(free, Lane()), place = half * WARP + Lane();
      const bool isTaken = (free >> Lane() & 1) && rank < count;
      if (isTaken)
        this->Stored.Places[rank] = static_cast<uint8_t>(place);
      live.AddLanes(half, Ballot(isTaken));
      before += __popc(free);
    }
    return live;
  }

  // A new vertex may take a cut one's place, so all is read before any is written.
  __device__ void MakeFace(const VertexSet &cut, bool hasEdge) const {
    VertexStorage &stored = this->Stored;
    int link = 0, made = 0, next = 0;
    double x[3] = {};
    if (hasEdge) {
      link = stored.Crossings[Lane()];
      made = stored.Places[Lane()];
      next = stored.Links[link];
      const int end = rho_link_vertex(link), beyond = rho_link_vertex(next);
      const double share = rho_crossing_share(stored.Excess[end], stored.Excess[beyond]);
      for (int axis = 0; axis < 3; axis++)
        x[axis] = stored.X[axis][end] + share * (stored.X[axis][beyond] - stored.X[axis][end]);
      do // round the old face, to where it comes back through the plane
        next = stored.Links[rho_link_slot(next) == 2 ? next - 2 : next + 1];
      while (cut.Has(rho_link_vertex(next)));
    }
    __syncwarp();
    if (hasEdge) {
      this->Write(made, x);
      stored.Links[rho_link(made, 0)] = static_cast<uint8_t>(link);
      stored.Links[link] = static_cast<uint8_t>(rho_link(made, 0));
    }
    __syncwarp();
    if (hasEdge) {
      const int following = rho_link_vertex(stored.Links[next]);
      stored.Links[rho_link(made, 1)] = static_cast<uint8_t>(rho_link(following, 2));
      stored.Links[rho_link(following, 2)] = static_cast<uint8_t>(rho_link(made, 1));
    }
    __syncwarp();
  }

  VertexStorage &Stored;
  const double Scale;
};

} // namespace rho

#endif
