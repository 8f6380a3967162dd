// Spreading windows on the grid, whichever estimator has found them.
#ifndef RHO_CUDA_PARTICLES_SPREAD_CUH
#define RHO_CUDA_PARTICLES_SPREAD_CUH

#include "cuda/particles/particles.cuh"

extern "C" {
#include "density/deposit/window.h"
}

namespace rho {

// That a cell may be cut by, with the walls of an oblique one.
constexpr int MOST_PLANES = 48;

struct Window {
  rho_window Shape;
  bool IsHandedBack;
};

// A window for each of the particles in `Items`, and for a cell MOST_PLANES depth bounds.
struct WindowBatch {
  Range Items;
  Window *Windows;
  rho_depth_bound *DepthBounds;
};

struct SpreadJob {
  rho_lattice Lattice;
  Particles Sorted;
  Grid Values;
  rho_box Span; // A window that leaves this is handed back.
};

// Has `find` fill batch after batch, and spreads them. Returns the particles that it hands back,
// by their numbers among those given.
std::vector<int> SpreadWindows(rho_context *context, const SpreadJob &job, bool areCells,
                               const std::function<void(const WindowBatch &)> &find);

} // namespace rho

#endif
