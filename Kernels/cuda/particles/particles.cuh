// The caller's particles on the device: copied as they are, and then read and sorted there.
#ifndef RHO_CUDA_PARTICLES_PARTICLES_CUH
#define RHO_CUDA_PARTICLES_PARTICLES_CUH

#include "cuda/grid.cuh"
#include "cuda/tree.cuh"

extern "C" {
#include "grid/lattice.h"
#include "points/input.h"
}

namespace rho {

// All that a key of 64 bits has room for.
constexpr int FINEST_CURVE_BITS = 21;

// The usable ones, along a Hilbert curve.
struct Particles {
  rho_particles Given; // whose arrays are the device's
  const Point *Points; // in the working frame, and wrapped
  const int *Numbers;  // among those given
  int64_t Count;
  int Channels;

  __device__ double Amount(int64_t i, int channel) const {
    const int number = this->Numbers[i];
    return rho_particle_amount(&this->Given, number, rho_particle_mass(&this->Given, number),
                               channel);
  }
};

// Which of the input's particles: `Count` from `First` on, among all or among `Ids`.
struct Selection {
  int64_t First, Count;
  const int64_t *Ids;

  int64_t Id(int64_t number) const {
    return this->Ids ? this->Ids[this->First + number] : this->First + number;
  }
};

class LoadedParticles {
public:
  // The curve resolves 2^bits cells along the longest side of `bounds`, which hold the particles.
  LoadedParticles(const rho_input &input, const Selection &selection, const rho_bounds &bounds,
                  int bits);

  // How many fit their share of the budget, if each needs `bytes` more.
  static int64_t Most(const rho_context *context, const rho_input &input, int64_t bytes);

  Particles View;

private:
  void Upload(const rho_input &input, const Selection &selection);

  Array<uint64_t> Bytes; // of the arrays
  Array<uint8_t> Ignored;
  Array<rho_array> Averaged;
  Array<Point> Points;
  Array<int> Numbers;
};

// For windows that stay within `bounds`, but for a few lattice points. `span` gets the lattice
// points that they may then add to.
Destination DestinationFor(const rho_lattice &lattice, const rho_bounds &bounds,
                           rho_accumulator *accumulator, rho_box &span);

} // namespace rho

#endif
