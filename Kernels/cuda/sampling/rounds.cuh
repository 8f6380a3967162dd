// The steps of a round of Poisson-disk sampling in a box. Each counts, scans and then writes, so
// that cells stay in the order which gives a seed its darts.
#ifndef RHO_CUDA_SAMPLING_ROUNDS_CUH
#define RHO_CUDA_SAMPLING_ROUNDS_CUH

#include "cuda/primitives.cuh"

extern "C" {
#include "sampling/uniform/sampler.h"
#include "sampling/uniform/uniform.h"
}

namespace rho {

struct Cell {
  double Key;
  uint32_t At[RHO_MOST_AXES_ON_DEVICE];
};

// Darts or points, each a row of its key, its coordinates, and its arrival or time. Those of a
// bucket are in one linked list, which other buckets may share: only distances decide.
struct Sites {
  double *Rows;
  int *Next, *Heads;
  int64_t Mask; // from a key to its list
};

class SiteList {
public:
  SiteList(int axes, int64_t capacity, int64_t buckets);

  // Makes room for `count` more, and returns where their rows go.
  double *Append(int64_t count);
  // Lists those from `first` on, once their rows are written.
  void Link(int64_t first) const;
  // Leaves none, and lists enough for `count`.
  void Clear(int64_t count);
  Sites View() const {
    return {this->Rows.Data(), this->Next.Data(), this->Heads.Data(), this->Mask};
  }

  const int Columns;
  int64_t Count = 0;
  Array<double> Rows;

private:
  const int64_t MostLists;
  int64_t Mask = 0;
  Array<int> Next;
  const Array<int> Heads;
};

// What the kernels need of the sampler.
struct RoundData {
  rho_background_grid Grid;
  rho_round Round;
  bool Wraps; // Periodic images are not among the sites, and are found across the faces.
};

class Rounds {
public:
  struct Capacities {
    int64_t Buckets, Cells, Darts, Points;
  };
  Rounds(const rho_sampler &sampler, bool wraps, const Capacities &room);

  // Replaces the cells by their children that no point covers, and throws darts at those.
  void Throw();
  // Adds the darts that are accepted to the points, and returns their number.
  int64_t Settle();

  Array<Cell> Cells;
  int64_t CellCount = 0, ThrownCount = 0;
  SiteList Points, Darts;
  const Array<RoundData> Data;
  const rho_sampler &Sampler;

private:
  Array<Cell> Children;
  Array<double> States;
  const Array<int> IsUndecided;
  Scan Outputs;
};

} // namespace rho

#endif
