// Spreading windows on the grid, whichever estimator has found them.
#ifndef RHO_CUDA_PARTICLES_SPREAD_CUH
#define RHO_CUDA_PARTICLES_SPREAD_CUH

#include "cuda/particles/cell_weights.cuh"
#include "cuda/particles/particles.cuh"

namespace rho {

struct Window {
  rho_window Shape;
  bool IsHandedBack;
};

// A window for each of the particles in `Items`, and what it takes to find that.
struct WindowBatch {
  Range Items;
  Window *Windows;
  CellFaces *Faces;
  uint64_t *Keys; // of their shortlists
};

struct SpreadJob {
  rho_lattice Lattice;
  Particles Sorted;
  Grid Values;
  rho_box Span; // A window that leaves this is handed back.
};

struct WindowSource {
  rho_window_kind Kind; // of all that are not CIC's
  int Keys;             // for each particle
  std::function<void(const WindowBatch &)> Find;
};

// Has `source` fill batch after batch, and spreads them. Returns the particles that it hands back,
// by their numbers among those given.
std::vector<int> SpreadWindows(rho_context *context, const SpreadJob &job,
                               const WindowSource &source);

} // namespace rho

#endif
