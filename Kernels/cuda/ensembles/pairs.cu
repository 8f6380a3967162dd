// The bandwidth search's histogram: a thread for each level of each triangle.
#include "cuda/ensembles/triangles.cuh"
#include "cuda/tree.cuh"

extern "C" {
#include "ensembles/bandwidth/shells.h"
}

namespace rho {
namespace {

struct PairJob {
  rho_shell_plan Plan;
  Tree Places;
  const rho_scored_probe *Probes;
  const double *Areas;
  rho_pair_masses *Histogram;
};

// Calls `use` with each probe within `radius` of `centre`.
template <typename Use>
__device__ void ForProbes(const PairJob &job, const double centre[3], double radius,
                          const Use &use) {
  struct Query : Around {
    const rho_scored_probe *Probes;
    const Use &Visit;
    __device__ void Offer(int i, const double x[3]) const {
      if (this->Score(x) < this->Limit)
        this->Visit(this->Probes[i]);
    }
  } query = {{centre, radius * radius, {}}, job.Probes, use};
  int budget = INT32_MAX;
  Search(job.Places, query, budget);
}

__device__ void AddPair(const PairJob &job, const rho_pair_shell &shell,
                        const rho_scored_probe &probe, const double point[3]) {
  const double squared = rho_squared_distance(point, probe.x);
  if (squared < shell.inner || squared >= rho_square(shell.radius) ||
      (&probe - job.Probes) % shell.stride != shell.target->triangle->member % shell.stride)
    return;
  rho_pair_masses masses;
  rho_pair_masses &bin = job.Histogram[rho_weigh_pair(&shell, &probe, point, squared, &masses)];
  atomicAdd(&bin.all, masses.all);
  atomicAdd(&bin.left_out, masses.left_out);
}

__global__ void CountPairs(Range items, const PairJob *job, const rho_triangle *triangles,
                           int level) {
  if (!items.HasItem())
    return;
  const rho_triangle *triangle = &triangles[items.Item()];
  const double widest = rho_widest_spacing(&job->Plan, job->Areas[triangle->member]);
  const int firstLevel = rho_first_level(&job->Plan, widest);
  if (level < firstLevel)
    return;
  double centre[3];
  const double size = rho_triangle_ball(triangle, centre);
  const rho_target target = rho_target_of(triangle);
  const rho_lines lines = rho_level_lines(&job->Plan, triangle->member, level, widest);
  const rho_pair_shell shell =
      rho_pair_shell_of(&job->Plan, &target, size, &lines, level, level == firstLevel);
  rho_piercing walk = rho_pierce(&target, &lines, target.low, target.high);
  if (shell.starts_from_points) {
    while (rho_next_piercing(&walk))
      ForProbes(*job, walk.point, shell.radius,
                [&](const rho_scored_probe &probe) { AddPair(*job, shell, probe, walk.point); });
    return;
  }
  ForProbes(*job, centre, size + shell.radius, [&](const rho_scored_probe &probe) {
    for (bool isNear = rho_pierce_near(&shell, probe.x, &walk); isNear && rho_next_piercing(&walk);)
      AddPair(*job, shell, probe, walk.point);
  });
}

} // namespace

extern "C" rho_status rho_device_count_pairs(rho_context *context, const rho_shell_plan *plan,
                                             const rho_triangles *triangles,
                                             const rho_points *places,
                                             const rho_scored_probe *probes,
                                             rho_pair_masses *histogram) {
  return Guarded(context, [&] {
    Array<Point> points;
    Array<rho_bounds> nodes;
    const double periods[3] = {}; // The probes have their images.
    UploadPoints(*places, points);
    const Array<rho_scored_probe> scored(probes, places->count);
    const Array<double> areas(triangles->areas, triangles->members);
    const Array<rho_pair_masses> bins(plan->bins);
    const PairJob job = {*plan, BuildTree(points.Data(), places->count, periods, nodes),
                         scored.Data(), areas.Data(), bins.Data()};
    const Array<PairJob> onDevice(&job, 1);
    const int64_t held = places->count * int64_t{sizeof(Point) + TREE_BYTES + sizeof(*probes)} +
                         plan->bins * int64_t{sizeof(*histogram)};
    // An earlier pass of the same search may have left them there.
    const auto *kept = static_cast<const rho_triangle *>(context->kept_triangles);
    const int64_t most =
        kept ? triangles->count
             : rho_clamp_index((Budget(context) - held) / int64_t{sizeof(rho_triangle)}, 1,
                               triangles->count);
    Array<rho_triangle> items(kept ? 0 : most);
    // A member's first level pairs each of its points with every probe, and later ones do as much.
    const double steps = std::max(plan->fewest_points * static_cast<double>(places->count) *
                                      static_cast<double>(triangles->filled_members) /
                                      static_cast<double>(triangles->count),
                                  64.0);
    bins.Fill(0, plan->bins);
    InBatches(context, triangles->count, most, [&](int64_t first, int64_t count) {
      if (!kept)
        items.Write(triangles->items + first, count);
      InBatches(context, plan->counted.end - plan->counted.first, 1, [&](int64_t i, int64_t) {
        Launch(count, steps, CountPairs, onDevice.Data(), kept ? kept : items.Data(),
               static_cast<int>(plan->counted.first + i));
        Wait();
      });
    });
    bins.Read(histogram, 0, plan->bins);
    // Stretched or repeated triangles are not those that will be deposited.
    const double *period = triangles->period;
    if (!kept && !plan->by_axis && period[0] + period[1] + period[2] == 0 &&
        most == triangles->count && most == BatchOfTriangles(context, most))
      context->kept_triangles = items.Release();
  });
}

} // namespace rho
