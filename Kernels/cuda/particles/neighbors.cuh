// A particle's nearest neighbours, in fixed storage.
#ifndef RHO_CUDA_PARTICLES_NEIGHBORS_CUH
#define RHO_CUDA_PARTICLES_NEIGHBORS_CUH

#include "cuda/tree.cuh"

extern "C" {
#include "density/estimators/estimator.h"
}

namespace rho {

// The nodes that one particle's searches may visit before it is handed back, which bounds a
// launch's time.
constexpr int SEARCH_BUDGET = 4096;

// The least `Wanted` scores so far, as a heap with the greatest first.
template <typename Entry, int CAPACITY> struct Shortlist {
  int Wanted, Count;
  Entry Entries[CAPACITY];

  // For an entry below the limit. Returns the new limit.
  __device__ double Add(const Entry &entry) {
    Entry *heap = this->Entries;
    int hole = 0;
    if (this->Count < this->Wanted) {
      for (hole = this->Count++; hole > 0 && heap[(hole - 1) / 2].Score < entry.Score;
           hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    } else {
      for (int child = 1; child < this->Count; hole = child, child = 2 * hole + 1) {
        child += child + 1 < this->Count && heap[child + 1].Score > heap[child].Score;
        if (heap[child].Score <= entry.Score)
          break;
        heap[hole] = heap[child];
      }
    }
    heap[hole] = entry;
    return this->Count < this->Wanted ? INFINITY : heap[0].Score;
  }
};

// Scores by the squared largest difference of cell indices, as rho_search does `in_cells`.
struct AroundCell {
  const double *Place;
  double Limit;
  const rho_space *Space;
  double Shift[3], Origin[3], Cell[3];

  __device__ void MoveTo(const double shift[3]) {
    for (int axis = 0; axis < 3; axis++) {
      this->Shift[axis] = shift[axis];
      this->Origin[axis] = rho_cell_origin(this->Space, axis, this->Place[axis]);
      this->Cell[axis] = rho_cell_index(this->Space, axis, this->Origin[axis], this->Place[axis]);
    }
  }
  __device__ double Offset(int axis, double x) const {
    return rho_cell_index(this->Space, axis, this->Origin[axis], x + this->Shift[axis]) -
           this->Cell[axis];
  }
  __device__ double Least(const rho_bounds &bounds) const {
    double most = 0;
    for (int axis = 0; axis < 3; axis++)
      most = rho_max(most, rho_max(this->Offset(axis, bounds.low[axis]),
                                   -this->Offset(axis, bounds.high[axis])));
    return most * most;
  }
  __device__ double Score(const double x[3]) const {
    double most = 0;
    for (int axis = 0; axis < 3; axis++)
      most = rho_max(most, fabs(this->Offset(axis, x[axis])));
    return most * most;
  }
};

template <typename Metric> struct RankingQuery : Metric {
  struct Entry {
    double Score;
  };
  Shortlist<Entry, RHO_MOST_NEIGHBORS_ON_DEVICE> List;

  __device__ void Offer(int, const double x[3]) {
    const double score = this->Score(x);
    if (score < this->Limit)
      this->Limit = this->List.Add({score});
  }
};

// The score of the wanted-th nearest point, or infinity if it was not found.
template <typename Metric>
__device__ double LastNeighbor(const Tree &tree, const Metric &metric, int wanted) {
  RankingQuery<Metric> query;
  static_cast<Metric &>(query) = metric;
  query.List.Wanted = wanted;
  query.List.Count = 0;
  int budget = SEARCH_BUDGET;
  return Search(tree, query, budget) ? query.Limit : INFINITY;
}

} // namespace rho

#endif
