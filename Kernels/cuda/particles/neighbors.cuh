// A particle's nearest neighbours, found by one thread.
#ifndef RHO_CUDA_PARTICLES_NEIGHBORS_CUH
#define RHO_CUDA_PARTICLES_NEIGHBORS_CUH

#include "cuda/tree.cuh"

extern "C" {
#include "density/estimators/estimator.h"
}

namespace rho {

// The nodes that one particle's searches may visit before it is handed back, which bounds a
// launch's time. Hardly any needs an eighth of them, so a launch is sized by that.
constexpr int SEARCH_BUDGET = 4096, SEARCH_STEPS = SEARCH_BUDGET / 8;

// The least `Wanted` keys so far, as a heap with the greatest first. A key starts with the bits of
// a score, which order as the scores do.
struct Shortlist {
  uint64_t *Keys; // A warp's lists interleave, so that it reads their first keys in one go.
  int Wanted, Count;

  // That of item `place`, in an array with room for whole warps.
  __device__ static Shortlist At(uint64_t *all, int64_t place, int wanted) {
    return {all + place / WARP * WARP * wanted + place % WARP, wanted, 0};
  }

  __device__ uint64_t &operator[](int i) const { return this->Keys[int64_t{i} * WARP]; }
  __device__ bool IsFull() const { return this->Count == this->Wanted; }

  // A full list drops its greatest key for it.
  __device__ void Add(uint64_t key) {
    const Shortlist &heap = *this;
    int hole = 0;
    if (!this->IsFull()) {
      for (hole = this->Count++; hole > 0 && heap[(hole - 1) / 2] < key; hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    } else {
      for (int child = 1; child < this->Count; hole = child, child = 2 * hole + 1) {
        child += child + 1 < this->Count && heap[child + 1] > heap[child];
        if (heap[child] <= key)
          break;
        heap[hole] = heap[child];
      }
    }
    heap[hole] = key;
  }
};

// A rough key ends with its site.
__device__ inline float RoughScoreOf(uint64_t key) {
  return __uint_as_float(static_cast<uint32_t>(key >> 32));
}

// Lists the nearest sites by floats. With `SKIPS_PLACE`, those at the place itself do not count.
template <bool SKIPS_PLACE> struct RoughRanking : RoughlyAround {
  Shortlist List;
  float Last, Next; // the greatest score of a full list, and the least that is not in it

  __device__ RoughRanking(const Tree &tree, const double place[3], const Shortlist &list)
      : RoughlyAround{tree, place, INFINITY, {}, 0}, List(list), Last(INFINITY), Next(INFINITY) {}

  __device__ void Offer(int i) {
    const float score = this->Score(i);
    const uint32_t site = static_cast<uint32_t>(this->Image) << NUMBER_BITS | i;
    if (SKIPS_PLACE && score == 0 && this->SquaredDistance(site) == 0)
      return;
    this->Next = fminf(fmaxf(score, this->Last), this->Next);
    if (!(score < this->Last))
      return;
    this->List.Add(uint64_t{__float_as_uint(score)} << 32 | site);
    if (this->List.IsFull()) {
      this->Last = RoughScoreOf(this->List[0]);
      this->Limit = SurelyAbove(this->Last);
    }
  }

  // Whether the list's greatest is the wanted-th nearest in double precision too.
  __device__ bool IsSure() const {
    bool is = SurelyAbove(this->Last) < this->Next;
    for (int child = 1; child < 3 && child < this->List.Count; child++)
      is &= SurelyAbove(RoughScoreOf(this->List[child])) < this->Last;
    return is;
  }

  __device__ double SquaredDistance(uint32_t site) const {
    double offset[3];
    this->Sites.OffsetOfSite(site, this->Place, offset);
    return rho_dot(offset, offset);
  }
};

// Scores by the squared largest difference of cell indices, as rho_search does `in_cells`.
struct AroundCell {
  const Tree &Sites;
  const double *Place;
  double Limit;
  const rho_space *Space;
  double Shift[3], Origin[3], Cell[3];

  __device__ void MoveTo(int image) {
    for (int axis = 0; axis < 3; axis++)
      this->Shift[axis] = this->Sites.Shift(image, axis);
    for (int axis = 0; axis < 3 && image == 0; axis++) {
      this->Origin[axis] = rho_cell_origin(this->Space, axis, this->Place[axis]);
      this->Cell[axis] = rho_cell_index(this->Space, axis, this->Origin[axis], this->Place[axis]);
    }
  }
  __device__ double Offset(int axis, double x) const {
    return rho_cell_index(this->Space, axis, this->Origin[axis], x + this->Shift[axis]) -
           this->Cell[axis];
  }
  __device__ double Least(int node) const {
    const rho_bounds &bounds = this->Sites.Nodes[node];
    double most = 0;
    for (int axis = 0; axis < 3; axis++)
      most = rho_max(most, rho_max(this->Offset(axis, bounds.low[axis]),
                                   -this->Offset(axis, bounds.high[axis])));
    return most * most;
  }
  __device__ double Score(int i) const {
    double most = 0;
    for (int axis = 0; axis < 3; axis++)
      most = rho_max(most, fabs(this->Offset(axis, this->Sites.Points[i].X[axis])));
    return most * most;
  }
  __device__ static unsigned ImagesInReach() { return ~0U; }
};

template <typename Metric> struct Ranking : Metric {
  Shortlist List;

  __device__ void Offer(int i) {
    const double score = this->Score(i);
    if (!(score < this->Limit))
      return;
    this->List.Add(rho_as_words(score));
    if (this->List.IsFull())
      this->Limit = rho_from_words(this->List[0]);
  }
};

// The score of the last point that an empty `list` wants, or infinity if it was not found.
template <typename Metric>
__device__ double LastNeighbor(const Metric &metric, const Shortlist &list) {
  Ranking<Metric> query = {metric, list};
  int budget = SEARCH_BUDGET;
  return Search(metric.Sites, query, budget) ? query.Limit : INFINITY;
}

// The same for the squared distance.
__device__ inline double LastDistance(const Tree &tree, const double place[3],
                                      const Shortlist &list) {
  RoughRanking<false> rough(tree, place, list);
  int budget = SEARCH_BUDGET;
  return Search(tree, rough, budget) && rough.IsSure()
             ? rough.SquaredDistance(static_cast<uint32_t>(list[0]))
             : LastNeighbor(Around{tree, place, INFINITY, {}}, list);
}

} // namespace rho

#endif
