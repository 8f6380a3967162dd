// SPH and ACIC: a thread finds each particle's window.
#include "cuda/particles/finding.cuh"

namespace rho {
namespace {

// A search sees no image beyond the next.
__device__ bool IsSettled(const FindingJob &job, const double centre[3], double reach) {
  return reach < rho_shortest_period(&job.Space) && job.IsSafe(centre, reach);
}

// These return false to hand the particle back.
__device__ bool FindBall(const FindingJob &job, int64_t i, const Shortlist &list,
                         rho_window &window) {
  const double *position = job.Sorted.Points[i].X;
  double radius = 0;
  if (!rho_given_radius(&job.Sorted.Given, &job.Options, job.Sorted.Numbers[i], &radius)) {
    radius = sqrt(LastDistance(job.Cells.Sites, position, list));
    if (!IsSettled(job, position, radius))
      return false;
    if (job.FoundRadii)
      job.FoundRadii[job.Sorted.Numbers[i]] = rho_radius_to_keep(radius);
  }
  window = rho_sph_window(&job.Lattice, job.Options.kernel, radius);
  return true;
}

// Whether an image that lies elsewhere in its cell, and so has a window of its own, may show.
__device__ bool HasUnlikeImage(const rho_lattice &lattice, const double position[3],
                               const rho_window &window) {
  if (!rho_lattice_any_cells_differ(&lattice))
    return false;
  double at[3];
  rho_lattice_locate(&lattice, position, at);
  const rho_bounds reach = rho_reach_of_images(&lattice, &window),
                   span = rho_window_span(&reach, at);
  const rho_box images = rho_lattice_images(&lattice, &span);
  bool has = false;
  for (int axis = 0; axis < 3; axis++)
    has |= rho_lattice_cells_differ(&lattice, axis) &&
           (images.low[axis] != 0 || images.high[axis] != 1);
  return has && !rho_box_is_empty(&images);
}

__device__ bool FindBox(const FindingJob &job, int64_t i, const Shortlist &list,
                        rho_window &window) {
  const double *position = job.Sorted.Points[i].X, *extent = job.Space.cell_extent;
  const double cells = sqrt(
      LastNeighbor(AroundCell{job.Cells.Sites, position, INFINITY, &job.Space, {}, {}, {}}, list));
  window = rho_acic_window(&job.Lattice, job.Options.weighting, cells);
  // Only a particle in a nearer shell of cells would change it.
  return (cells == 0 ||
          IsSettled(job, position, cells * rho_max(extent[0], rho_max(extent[1], extent[2])))) &&
         !HasUnlikeImage(job.Lattice, position, window);
}

using Finder = bool(const FindingJob &, int64_t, const Shortlist &, rho_window &);

template <Finder FIND>
__global__ void FindWindows(Range items, const FindingJob *job, WindowBatch batch) {
  if (!items.HasItem())
    return;
  const int64_t place = items.Item(), i = batch.Items.First + place;
  Window found = {};
  if (rho_may_deposit(&job->Culling, job->Sorted.Points[i].X))
    found.IsHandedBack = !FIND(*job, i, Shortlist::At(batch.Keys, place, job->Wanted), found.Shape);
  batch.Windows[place] = found;
}

} // namespace

void FindBallWindows(const FindingJob *job, const WindowBatch &batch) {
  Launch(batch.Items.End - batch.Items.First, SEARCH_STEPS, FindWindows<FindBall>, job, batch);
}

void FindBoxWindows(const FindingJob *job, const WindowBatch &batch) {
  Launch(batch.Items.End - batch.Items.First, SEARCH_STEPS, FindWindows<FindBox>, job, batch);
}

} // namespace rho
