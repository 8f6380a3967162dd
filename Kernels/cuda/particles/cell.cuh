// A Voronoi cell made by one thread in fixed storage, after Ray and others, "Meshless Voronoi on
// the GPU". The polyhedron, its cuts and their order are the processor's (voronoi/cell_build.c).
#ifndef RHO_CUDA_PARTICLES_CELL_CUH
#define RHO_CUDA_PARTICLES_CELL_CUH

#include "cuda/particles/hull.cuh"
#include "cuda/particles/neighbors.cuh"
#include "cuda/particles/spread.cuh"

extern "C" {
#include "voronoi/cell_box.h"
#include "voronoi/metric.h"
#include "voronoi/vertices.h"
}

namespace rho {

// A cell has 27 vertices on average, and those that are cut off make room as they are needed.
constexpr int MOST_VERTICES = 96, CANDIDATES = 32;

struct Tessellation {
  Tree Sites;
  Hull Outside;
  rho_bounds Walls, Kept;
  double HullShift[3];
};

// The nearest particles, but for those at the place itself.
struct CandidateQuery : Around {
  struct Entry {
    double Score, Offset[3];
  };
  Shortlist<Entry, CANDIDATES> List;

  __device__ void Offer(int, const double x[3]) {
    Entry entry = {this->Score(x), {}};
    rho_subtract(x, this->Centre, entry.Offset);
    if (entry.Score < this->Limit && entry.Score > 0)
      this->Limit = this->List.Add(entry);
  }
};

// The particle whose bisector leaves a vertex farthest behind. Scores are negative excesses.
struct SiteQuery {
  const double *Position, *Vertex;
  double Tolerance, Limit;
  double From[3], Found[3];

  __device__ void MoveTo(const double shift[3]) { rho_subtract(this->Position, shift, this->From); }
  __device__ double Least(const rho_bounds &bounds) const {
    double nearest[3];
    for (int axis = 0; axis < 3; axis++)
      nearest[axis] = rho_clamp(this->Vertex[axis], bounds.low[axis] - this->From[axis],
                                bounds.high[axis] - this->From[axis]);
    return -rho_beyond_bisector(this->Vertex, nearest, 0);
  }
  __device__ void Offer(int, const double x[3]) {
    double offset[3];
    rho_subtract(x, this->From, offset);
    const double score = -rho_sure_excess(this->Vertex, offset, 0, this->Tolerance);
    if (score < this->Limit) {
      this->Limit = score;
      memcpy(this->Found, offset, sizeof offset);
    }
  }
};

class Cell {
public:
  // Returns false if it outgrows its storage or its budget. Else only uncut vertices are left.
  __device__ bool Build(const Tessellation &tessellation, const double position[3]) {
    this->Shared = &tessellation;
    this->Position = position;
    this->Budget = SEARCH_BUDGET;
    this->Near.Place = position;
    this->Near.Limit = INFINITY;
    this->Near.List.Wanted = CANDIDATES;
    this->Near.List.Count = 0;
    if (!Search(tessellation.Sites, this->Near, this->Budget))
      return false;
    for (double radius = rho_first_box_radius(sqrt(this->Near.Limit));; radius *= RHO_BOX_GROWTH) {
      rho_bounds box;
      if (!rho_cell_box(&tessellation.Walls, tessellation.Sites.Period, position, radius, &box) ||
          !this->CutBox(box))
        return false;
      if (!rho_is_cramped(&box, radius, &this->Bounds, this->VertexCount))
        return true;
    }
  }

  rho_vertex Vertices[MOST_VERTICES];
  rho_plane Planes[MOST_PLANES];
  int32_t VertexCount, PlaneCount;
  rho_bounds Bounds;
  double Tolerance;

private:
  __device__ bool FindAmongCandidates(const double vertex[3], rho_plane &plane) const {
    double best = RHO_LEAST_CUTTING_SCORE;
    for (int i = 0; i < this->Near.List.Count; i++) {
      const CandidateQuery::Entry &candidate = this->Near.List.Entries[i];
      const double score = rho_dot(candidate.Offset, vertex) * candidate.Score;
      if (score > best) {
        best = score;
        plane = rho_bisector(candidate.Offset, 0);
      }
    }
    return best > RHO_LEAST_CUTTING_SCORE;
  }

  __device__ bool FindHullFacet(const double vertex[3], rho_plane &plane) {
    double particle[3], offset[3];
    rho_offsets_in_hull(this->Shared->Outside.Centre, this->Shared->HullShift, this->Position,
                        vertex, particle, offset);
    return this->Shared->Outside.Excludes(offset, plane.normal, this->Budget) &&
           rho_facet_cuts(particle, vertex, this->Tolerance, &plane);
  }

  __device__ bool FindAmongAll(const double vertex[3], rho_plane &plane) {
    if (rho_cutting_range(rho_dot(vertex, vertex), 0) <= this->Near.Limit)
      return false;
    SiteQuery query = {this->Position, vertex, this->Tolerance, 0, {}, {}};
    Search(this->Shared->Sites, query, this->Budget);
    plane = rho_bisector(query.Found, 0);
    return query.Limit < 0;
  }

  // Returns the new number of vertex `kept`.
  __device__ int32_t DropCutVertices(int32_t kept) {
    int32_t *numbers = this->Scratch, count = 0;
    for (int32_t i = 0; i < this->VertexCount; i++) {
      numbers[i] = count;
      if (!rho_is_cut(&this->Vertices[i]))
        this->Vertices[count++] = this->Vertices[i];
    }
    for (int32_t i = 0; i < count; i++)
      for (int32_t &link : this->Vertices[i].links)
        link = rho_link(numbers[rho_link_vertex(link)], rho_link_slot(link));
    this->VertexCount = count;
    return numbers[kept];
  }

  __device__ bool CutBox(const rho_bounds &box) {
    this->Tolerance = rho_box_tolerance(&box);
    for (int i = 0; i < this->Near.List.Count; i++) {
      CandidateQuery::Entry &candidate = this->Near.List.Entries[i];
      candidate.Score = rho_pole_scale(candidate.Offset[0], candidate.Offset[1],
                                       candidate.Offset[2], this->Tolerance);
    }
    rho_box_vertices(&box, this->Vertices);
    this->VertexCount = 8;
    this->PlaneCount = 0;
    for (int32_t i = 0; i < this->VertexCount && this->Budget >= 0; i++) {
      const double *vertex = this->Vertices[i].x;
      rho_plane plane;
      if (rho_is_cut(&this->Vertices[i]) ||
          !(this->FindAmongCandidates(vertex, plane) || this->FindHullFacet(vertex, plane) ||
            this->FindAmongAll(vertex, plane)))
        continue;
      if (this->PlaneCount == MOST_PLANES - RHO_WALLS)
        return false;
      // A new face has at most a vertex on each of the others.
      if (this->VertexCount + RHO_WALLS + this->PlaneCount > MOST_VERTICES)
        i = this->DropCutVertices(i);
      this->Planes[this->PlaneCount] = plane;
      this->VertexCount =
          rho_cut_vertices(this->Vertices, this->VertexCount, MOST_VERTICES, this->Scratch, plane,
                           RHO_WALLS + this->PlaneCount++, this->Tolerance, i, nullptr);
    }
    if (this->VertexCount < 0 || this->Budget < 0)
      return false;
    this->DropCutVertices(0);
    this->Bounds = rho_no_bounds();
    for (int32_t i = 0; i < this->VertexCount; i++)
      rho_bounds_include(&this->Bounds, this->Vertices[i].x);
    return true;
  }

  const Tessellation *Shared;
  const double *Position;
  int Budget;
  CandidateQuery Near; // Once they are found, the scores give way to the poles' scales.
  int32_t Scratch[MOST_VERTICES + 4];
};

} // namespace rho

#endif
