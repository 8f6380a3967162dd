// A cell's weights: it meets each column of the lattice in one run of points. Floats find that, and
// doubles where those are in doubt, so the result is exact.
#ifndef RHO_CUDA_PARTICLES_CELL_WEIGHTS_CUH
#define RHO_CUDA_PARTICLES_CELL_WEIGHTS_CUH

#include "cuda/particles/placed.cuh"

namespace rho {

// That a cell may be cut by, with the walls of an oblique one.
constexpr int MOST_PLANES = 48;

// Over the whole of its cell it errs by less than `Error`.
struct alignas(16) RoughDepthBound {
  float At, Slope[2], Error;
};

struct CellFaces {
  rho_depth_bound Exact[MOST_PLANES];
  RoughDepthBound Rough[MOST_PLANES];

  // For a cell within `reach`.
  __device__ void Set(int i, const rho_depth_bound &bound, const rho_bounds &reach) {
    RoughDepthBound rough = {
        static_cast<float>(bound.at),
        {static_cast<float>(bound.slope[0]), static_cast<float>(bound.slope[1])},
        0};
    float size = fabsf(rough.At);
    for (int axis = 0; axis < 3; axis++)
      size += (axis < 2 ? fabsf(rough.Slope[axis]) : 1) *
              (static_cast<float>(fabs(reach.low[axis]) + fabs(reach.high[axis])) + 1);
    rough.Error = 6e-7F * size;
    this->Exact[i] = bound;
    // A face along the columns may outgrow a float.
    this->Rough[i] = size < 1e30F ? rough : RoughDepthBound{0, {0, 0}, INFINITY};
  }
};

class CellWeights {
public:
  __device__ CellWeights(const Placed &placed, const rho_box &box)
      : Own(placed), Bottom(box.low[2]), Top(box.high[2]),
        Faces(*reinterpret_cast<const CellFaces *>(placed.Shape.depth_bounds)) {
    for (int axis = 0; axis < 3; axis++)
      this->First[axis] =
          static_cast<float>(static_cast<double>(placed.Box.low[axis]) - placed.At[axis]);
  }

  template <int LANES> __device__ double Total() const {
    int64_t total = 0;
    ForColumns<LANES>(this->Own.Box, [&](int64_t x, int64_t y) {
      const rho_range run = this->RunOf(x, y);
      total += rho_max_index(run.end - run.first, 0);
    });
    return SumOver<LANES>(static_cast<double>(total));
  }

  __device__ double Column(int64_t x, int64_t y) const {
    const rho_range run = this->RunOf(x, y);
    return static_cast<double>(rho_max_index(run.end - run.first, 0));
  }

  template <typename Use> __device__ void ForDepths(int64_t x, int64_t y, const Use &use) const {
    const rho_range run = this->RunOf(x, y);
    for (int64_t z = run.first; z < run.end; z++)
      use(z, 1.0);
  }

private:
  // With more layers, floats are always in doubt.
  static constexpr int64_t MOST_ROUGH_DEPTHS = 1 << 16;

  __device__ rho_range RunOf(int64_t x, int64_t y) const {
    rho_range run;
    if (rho_box_size(&this->Own.Box, 2) > MOST_ROUGH_DEPTHS || !this->FindRoughly(x, y, run))
      run = this->FindExactly(x, y);
    return {rho_max_index(run.first, this->Bottom), rho_min_index(run.end, this->Top)};
  }

  // Returns false if it is in doubt.
  __device__ bool FindRoughly(int64_t x, int64_t y, rho_range &run) const {
    const rho_box &box = this->Own.Box;
    const rho_window &shape = this->Own.Shape;
    const float u = this->First[0] + static_cast<float>(static_cast<int>(x - box.low[0])),
                v = this->First[1] + static_cast<float>(static_cast<int>(y - box.low[1])),
                last = static_cast<float>(static_cast<int>(rho_box_size(&box, 2))) - 0.5F;
    // From the box's first depth: the least and the most that each end can be.
    float top[2] = {last, last}, bottom[2] = {-0.5F, -0.5F};
    for (int i = 0; i < shape.upper_bounds; i++) {
      const RoughDepthBound face = this->Faces.Rough[i];
      const float depth = this->DepthAt(face, u, v);
      top[0] = fminf(depth - face.Error, top[0]);
      top[1] = fminf(depth + face.Error, top[1]);
    }
    for (int i = shape.upper_bounds; i < shape.all_bounds; i++) {
      const RoughDepthBound face = this->Faces.Rough[i];
      const float depth = this->DepthAt(face, u, v);
      bottom[0] = fmaxf(depth - face.Error, bottom[0]);
      bottom[1] = fmaxf(depth + face.Error, bottom[1]);
    }
    const float first = ceilf(bottom[0]), end = floorf(top[1]) + 1;
    if (first >= end) {
      run = {box.low[2], box.low[2]};
      return true;
    }
    run = {box.low[2] + static_cast<int>(first), box.low[2] + static_cast<int>(end)};
    return first == ceilf(bottom[1]) && end == floorf(top[0]) + 1;
  }

  __device__ float DepthAt(const RoughDepthBound &face, float u, float v) const {
    return fmaf(face.Slope[0], u, fmaf(face.Slope[1], v, face.At - this->First[2]));
  }

  __device__ rho_range FindExactly(int64_t x, int64_t y) const {
    const rho_window &shape = this->Own.Shape;
    const double *at = this->Own.At;
    const double u = static_cast<double>(x) - at[0], v = static_cast<double>(y) - at[1];
    double top = HUGE_VAL, bottom = -HUGE_VAL;
    for (int i = 0; i < shape.upper_bounds; i++)
      top = rho_min(rho_depth_at(&shape.depth_bounds[i], u, v), top);
    for (int i = shape.upper_bounds; i < shape.all_bounds; i++)
      bottom = rho_max(rho_depth_at(&shape.depth_bounds[i], u, v), bottom);
    return {rho_ceil_index(at[2] + bottom), rho_floor_index(at[2] + top) + 1};
  }

  const Placed &Own;
  const int64_t Bottom, Top;
  const CellFaces &Faces;
  float First[3]; // the window's first point, from the particle
};

} // namespace rho

#endif
