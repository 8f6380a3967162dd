// A ball's weights, in floats that are measured from its centre. Doubles decide on which side of
// the rim a point lies where floats are in doubt. An image's column takes a time that does not grow
// with its depth.
#ifndef RHO_CUDA_PARTICLES_BALL_WEIGHTS_CUH
#define RHO_CUDA_PARTICLES_BALL_WEIGHTS_CUH

#include "cuda/particles/placed.cuh"
#include "cuda/particles/single.cuh"

namespace rho {

class BallWeights {
public:
  // For the depths of `box`. A weight does not depend on which box it is asked for in.
  __device__ BallWeights(const Placed &placed, const rho_box &box)
      : Own(placed), Kernel(placed.Shape.kernel),
        Radius(static_cast<float>(placed.Shape.reach.high[2])) {
    for (int axis = 0; axis < 3; axis++) {
      const double base = floor(placed.At[axis]);
      this->Base[axis] = static_cast<int64_t>(base);
      this->Centre[axis] = static_cast<float>(placed.At[axis] - base);
      this->Step[axis] = 1 / static_cast<float>(placed.Shape.reach.high[axis]);
    }
    this->Depths = {static_cast<float>(box.low[2] - this->Base[2]),
                    static_cast<float>(box.high[2] - this->Base[2]),
                    static_cast<float>(rho_box_size(&box, 2))};
  }

  template <int LANES> __device__ double Total() const {
    const rho_box &box = this->Own.Box;
    double total = 0;
    if (this->Own.IsMostlyHidden())
      return this->Integral<LANES>();
    ForColumns<LANES>(box, [&](int64_t x, int64_t y) {
      if (this->Own.IsImage())
        total += this->Column(x, y);
      else
        this->ForDepths(x, y, [&](int64_t, double weight) { total += weight; });
    });
    return SumOver<LANES>(total);
  }

  __device__ double Column(int64_t x, int64_t y) const {
    const float across = this->Across(x, y);
    return this->Sum(across, this->RunOf(across, x, y));
  }

  template <typename Use> __device__ void ForDepths(int64_t x, int64_t y, const Use &use) const {
    const float across = this->Across(x, y);
    const Run run = this->RunOf(across, x, y);
    for (int z = static_cast<int>(run.First), end = static_cast<int>(run.End); z < end; z++)
      use(this->Base[2] + z, this->Weight(across, static_cast<float>(z)));
  }

private:
  // Depths from the base. Among many layers, floats lose the difference of the first two.
  struct Run {
    float First, End, Count;
  };

  // Of a squared distance in radii.
  static constexpr float DOUBT = 1e-5F;
  // In a deeper ball, one point more or less on the rim is below a float's rounding of a column.
  static constexpr float DEEPEST_EXACT_RIM = 1 << 14;

  __device__ float Offset(int axis, float index) const {
    return (index - this->Centre[axis]) * this->Step[axis];
  }
  __device__ float Across(float x, float y) const {
    return fmaf(this->Offset(0, x), this->Offset(0, x), this->Offset(1, y) * this->Offset(1, y));
  }
  __device__ float Across(int64_t x, int64_t y) const {
    return this->Across(static_cast<float>(static_cast<int>(x - this->Base[0])),
                        static_cast<float>(static_cast<int>(y - this->Base[1])));
  }
  __device__ float Squared(float across, float z) const {
    return fmaf(this->Offset(2, z), this->Offset(2, z), across);
  }
  __device__ float Weight(float across, float z) const {
    return single::rho_ball_kernel(this->Kernel, this->Squared(across, z));
  }

  // The depths within the rim, and those that may be.
  __device__ Run RoughRun(float across) const {
    const float rest = 1 + DOUBT - across, half = sqrtf(fmaxf(rest, 0)) * this->Radius;
    const float first = fmaxf(ceilf(this->Centre[2] - half), this->Depths.First),
                end = fminf(floorf(this->Centre[2] + half) + 1, this->Depths.End);
    if (rest <= 0 || first > end)
      return {};
    return first == this->Depths.First && end == this->Depths.End ? this->Depths
                                                                  : Run{first, end, end - first};
  }

  // Only the Gaussian has a step at its rim.
  __device__ Run RunOf(float across, int64_t x, int64_t y) const {
    Run run = this->RoughRun(across);
    if (this->Kernel != RHO_GAUSSIAN || this->Radius > DEEPEST_EXACT_RIM)
      return run;
    for (bool isAtTop = false; run.Count > 0;) {
      const float z = isAtTop ? run.End - 1 : run.First;
      if (this->Squared(across, z) > 1 - DOUBT &&
          !this->IsInside(x, y, this->Base[2] + static_cast<int>(z)))
        run = {isAtTop ? run.First : z + 1, isAtTop ? z : run.End, run.Count - 1};
      else if (isAtTop)
        break;
      else
        isAtTop = true;
    }
    return run;
  }

  // Rounded as on the processor.
  __device__ bool IsInside(int64_t x, int64_t y, int64_t z) const {
    const int64_t point[3] = {x, y, z};
    double squares[3];
    for (int axis = 0; axis < 3; axis++)
      squares[axis] = rho_square((static_cast<double>(point[axis]) - this->Own.At[axis]) *
                                 (1 / this->Own.Shape.reach.high[axis]));
    return squares[0] < 1 - (squares[1] + squares[2]);
  }

  __device__ float PlainSum(float across, const Run &run) const {
    float sum = 0;
    for (int z = 0; z < static_cast<int>(run.Count); z++)
      sum += this->Weight(across, run.First + static_cast<float>(z));
    return sum;
  }

  // A long run's sum is the integral over its layers, less Euler and Maclaurin's first term.
  __device__ float Sum(float across, const Run &run) const {
    if (run.Count <= 0)
      return 0;
    if (this->Radius < RHO_SAMPLES_FOR_LINE_INTEGRAL)
      return this->PlainSum(across, run);
    const float low = this->Offset(2, run.First - 0.5F), length = run.Count * this->Step[2];
    const float sum = this->Kernel == RHO_GAUSSIAN ? this->GaussianSum(across, low, length)
                                                   : this->PolynomialSum(across, low, length, run);
    return fmaxf(sum, 0);
  }

  // The Gaussian's sum from the centre to `depth`, in radii. The error function is formula 7.1.26
  // of Abramowitz and Stegun, "Handbook of Mathematical Functions", whose exponential serves twice.
  __device__ float GaussianUpTo(float depth) const {
    constexpr float EXPONENT = RHO_GAUSSIAN_EXPONENT, ROOT = 2.12132034F,
                    HALF_ROOT_PI = 0.88622693F;
    static_assert(EXPONENT == -4.5F, "ROOT is the root of minus this.");
    const float height = expf(EXPONENT * depth * depth),
                t = 1 / fmaf(0.3275911F * ROOT, fabsf(depth), 1);
    float tail = 0;
    for (const float term :
         {1.061405429F, -1.453152027F, 1.421413741F, -0.284496736F, 0.254829592F})
      tail = (tail + term) * t;
    const float area = HALF_ROOT_PI / ROOT * this->Radius * fmaf(-tail, height, 1);
    return (depth < 0 ? -area : area) - EXPONENT / 12 * this->Step[2] * depth * height;
  }

  __device__ float GaussianSum(float across, float low, float length) const {
    const float middle = low + length / 2;
    if (length < 0.01F) // The difference would lose its digits.
      return length * this->Radius *
             single::rho_ball_kernel(RHO_GAUSSIAN, fmaf(middle, middle, across));
    return single::rho_ball_kernel(RHO_GAUSSIAN, across) *
           (this->GaussianUpTo(low + length) - this->GaussianUpTo(low));
  }

  __device__ float PolynomialSum(float across, float low, float length, const Run &run) const {
    const float chord = sqrtf(fmaxf(1 - across, 0));
    const bool isCutBelow = this->Offset(2, this->Depths.First - 1) > -chord,
               isCutAbove = this->Offset(2, this->Depths.End) < chord;
    if (!isCutBelow && !isCutAbove)
      return 2 * this->Radius * single::rho_line_integral(this->Kernel, across, 0, chord, 1);
    const bool areLayersThin = this->Radius > DEEPEST_EXACT_RIM;
    if (run.Count <= 16 && !areLayersThin) // as many weights as follow
      return this->PlainSum(across, run);
    const float first = isCutBelow ? low : -chord;
    length = isCutBelow && isCutAbove ? length : (isCutAbove ? low + length : chord) - first;
    const float below = this->Weight(across, run.First) - this->Weight(across, run.First - 1),
                above = this->Weight(across, run.End) - this->Weight(across, run.End - 1);
    return this->Radius * single::rho_line_integral(this->Kernel, across, first, length, 2) -
           (areLayersThin ? 0 : (isCutAbove ? above : 0) - (isCutBelow ? below : 0)) / 24;
  }

  // The total from evenly spread columns.
  template <int LANES> __device__ double Integral() const {
    const rho_box &box = this->Own.Box;
    rho_patch patch = {{0, 0, 0}, {}, {rho_box_size(&box, 0), rho_box_size(&box, 1), 1}, true};
    float first[2], step[2], total = 0;
    for (int axis = 0; axis < 2; axis++) {
      patch.first[axis] = static_cast<double>(box.low[axis] - this->Base[axis]);
      rho_thin_out(&patch, axis, RHO_INTEGRAL_SAMPLES);
      first[axis] = static_cast<float>(patch.first[axis]);
      step[axis] = static_cast<float>(patch.step[axis]);
    }
    ForColumns<LANES>({{0, 0, 0}, {patch.size[0], patch.size[1], 1}}, [&](int64_t x, int64_t y) {
      const float across = this->Across(fmaf(static_cast<float>(x), step[0], first[0]),
                                        fmaf(static_cast<float>(y), step[1], first[1]));
      total += this->Sum(across, this->RoughRun(across));
    });
    return SumOver<LANES>(total) * patch.step[0] * patch.step[1];
  }

  const Placed &Own;
  const rho_kernel Kernel;
  const float Radius; // along the depth
  int64_t Base[3];    // the lattice point below the centre
  float Centre[3], Step[3];
  Run Depths;
};

} // namespace rho

#endif
