// TESS: a thread finds each particle's nearest neighbours, and then a warp builds its cell.
#include "cuda/particles/finding.cuh"

namespace rho {
namespace {

// Leaves a window of the kind of a cell where one is to be built.
__global__ void FindCellCandidates(Range items, const FindingJob *job, WindowBatch batch) {
  if (!items.HasItem())
    return;
  const int64_t place = items.Item();
  const double *position = job->Sorted.Points[batch.Items.First + place].X;
  Window &window = batch.Windows[place];
  window.IsHandedBack = false;
  window.Shape.kind = RHO_NO_WINDOW;
  if (!rho_may_deposit(&job->Culling, position))
    return;
  RoughRanking<true> nearest(job->Cells.Sites, position,
                             Shortlist::At(batch.Keys, place, CANDIDATES));
  int budget = SEARCH_BUDGET;
  window.IsHandedBack = !Search(job->Cells.Sites, nearest, budget);
  window.Shape.kind = window.IsHandedBack ? RHO_NO_WINDOW : RHO_CELL_WINDOW;
  while (!nearest.List.IsFull())
    nearest.List.Add(NO_CANDIDATE);
}

// Whether the device has seen every particle that could cut a vertex off.
__device__ bool IsCertain(const FindingJob &job, const double position[3],
                          const Polyhedron &shape) {
  bool is = true;
  shape.ForPlaces([&](int vertex, int) {
    double x[3];
    shape.Read(vertex, x);
    const double centre[3] = {position[0] + x[0], position[1] + x[1], position[2] + x[2]};
    is &= job.IsSafe(centre, sqrt(rho_cutting_limit(rho_dot(x, x), 0))) || !shape.Live.Has(vertex);
  });
  return Ballot(!is) == 0;
}

// As rho_cell_window(), with a lane for each plane.
__device__ rho_window WindowOf(const rho_lattice &lattice, const Cell &cell,
                               const Polyhedron &shape, CellFaces &faces) {
  const rho_bounds bounds = !lattice.is_oblique
                                ? cell.Bounds
                                : Cell::BoundsOf(shape, [&](const double *x, rho_bounds *to) {
                                    rho_include_turned(&lattice, x, to);
                                  });
  const int count = cell.PlaneCount + (lattice.is_oblique ? RHO_WALLS : 0);
  rho_window window = rho_bare_cell_window(&lattice, &bounds, faces.Exact, count);
  for (int first = 0; first < count; first += WARP) {
    const int i = first + Lane() < count ? first + Lane() : 0;
    rho_plane plane =
        i < cell.PlaneCount ? cell.Plane(i) : rho_wall_of(&cell.Bounds, i - cell.PlaneCount);
    if (lattice.is_oblique)
      rho_turn_normals(&lattice, &plane, 1);
    rho_depth_bound bound;
    const bool isAbove = rho_face_on_lattice(lattice.spacing, lattice.tie_shift, plane, &bound),
               exists = first + Lane() < count;
    const unsigned above = Ballot(exists && isAbove);
    const int earlierAbove = window.upper_bounds + CountBelow(above, Lane());
    if (exists)
      faces.Set(isAbove ? earlierAbove : count - 1 - (i - earlierAbove), bound, window.reach);
    window.upper_bounds += __popc(above);
  }
  return window;
}

__global__ void __launch_bounds__(BLOCK, 4)
    FindCells(Range threads, const FindingJob *job, WindowBatch batch) {
  __shared__ CellStorage storages[WARPS_PER_BLOCK];
  const int64_t place = ItemOfWarp(threads);
  if (!threads.HasItem() || batch.Windows[place].Shape.kind == RHO_NO_WINDOW)
    return;
  const double *position = job->Sorted.Points[batch.Items.First + place].X;
  CellStorage &storage = storages[threadIdx.x / WARP];
  Cell cell(job->Cells, position, Shortlist::At(batch.Keys, place, CANDIDATES), storage);
  Window found = {};
  found.IsHandedBack = !cell.Build([&](const Polyhedron &shape) {
    if (!IsCertain(*job, position, shape))
      return false;
    if (shape.Live.IsEmpty())
      found.Shape = rho_cic_window();
    else if (!rho_is_discarded(&job->Cells.Kept, position, &cell.Bounds, cell.Tolerance))
      found.Shape = WindowOf(job->Lattice, cell, shape, batch.Faces[place]);
    return true;
  });
  __syncwarp();
  if (Lane() == 0)
    batch.Windows[place] = found;
}

} // namespace

void FindCellWindows(const FindingJob *job, const WindowBatch &batch) {
  const int64_t count = batch.Items.End - batch.Items.First;
  Launch(count, SEARCH_STEPS, FindCellCandidates, job, batch);
  Launch(count * WARP, SEARCH_STEPS / 4.0, FindCells, job, batch);
}

} // namespace rho
