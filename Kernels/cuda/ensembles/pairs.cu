// The bandwidth search's histogram: for each level, a triangle gets as many threads as it has work
// for, which is none for most and thousands for a large one.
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
    __device__ void Offer(int i) const {
      if (this->Score(i) < this->Limit)
        this->Visit(this->Probes[i]);
    }
  } query = {{job.Places, centre, radius * radius, {}}, job.Probes, use};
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

// One level of one triangle. A thread's share of it is about one point, or a few probes.
class Level {
public:
  __device__ Level(const PairJob &job, const rho_triangle *triangle, int level)
      : Job(job), Target(rho_target_of(triangle)) {
    const double widest = rho_widest_spacing(&job.Plan, job.Areas[triangle->member]);
    const int firstLevel = rho_first_level(&job.Plan, widest);
    this->IsCounted = level >= firstLevel;
    this->Size = rho_triangle_ball(triangle, this->Centre);
    this->Lines = rho_level_lines(&job.Plan, triangle->member, level, widest);
    this->Shell = rho_pair_shell_of(&job.Plan, &this->Target, this->Size, &this->Lines, level,
                                    level == firstLevel);
  }

  // From points, it is a multiple of the rows of lines.
  __device__ int64_t Shares() const {
    if (!this->IsCounted)
      return 0;
    int64_t count = 0;
    if (!this->Shell.starts_from_points) {
      this->ForNearProbes([&](const rho_scored_probe &) { count++; });
      return rho_divide_up(count, PROBES_PER_SHARE);
    }
    rho_piercing walk = this->Walk();
    const int64_t rows = RowsOf(walk);
    if (rows > MOST_ROWS_TO_COUNT)
      return rows * rho_max_index(rho_ceil_index(this->Target.triangle->mass /
                                                 rho_piercing_mass(&this->Target, &this->Lines) /
                                                 static_cast<double>(rows)),
                                  1);
    while (rho_next_piercing(&walk))
      count++;
    return count == 0 ? 0 : rows * rho_divide_up(count, rows);
  }

  __device__ void Count(int64_t share, int64_t shares) const {
    const PairJob &job = this->Job;
    const rho_pair_shell &shell = this->Shell;
    rho_piercing walk = this->Walk();
    int64_t skipped = share;
    const auto isOwn = [&] {
      skipped = skipped == 0 ? shares - 1 : skipped - 1;
      return skipped == shares - 1;
    };
    if (!shell.starts_from_points) {
      // Its probes are listed first, so that a warp's threads then work at the same time.
      const rho_scored_probe *own[PROBES_PER_SHARE];
      int count = 0;
      this->ForNearProbes([&](const rho_scored_probe &probe) {
        if (isOwn())
          own[count++] = &probe;
      });
      for (int i = 0; i < count; i++)
        for (bool isNear = rho_pierce_near(&shell, own[i]->x, &walk);
             isNear && rho_next_piercing(&walk);)
          AddPair(job, shell, *own[i], walk.point);
      return;
    }
    shares /= RowsOf(walk);
    skipped = share % shares;
    const int64_t row = share / shares;
    walk.row += static_cast<double>(row);
    walk.last_row = walk.row + 1;
    for (;;) {
      do
        if (!rho_next_piercing(&walk))
          return;
      while (!isOwn());
      ForProbes(job, walk.point, shell.radius,
                [&](const rho_scored_probe &probe) { AddPair(job, shell, probe, walk.point); });
    }
  }

private:
  static constexpr int PROBES_PER_SHARE = 8, MOST_ROWS_TO_COUNT = 4;

  __device__ rho_piercing Walk() const {
    return rho_pierce(&this->Target, &this->Lines, this->Target.low, this->Target.high);
  }
  __device__ static int64_t RowsOf(const rho_piercing &walk) {
    return rho_floor_index(walk.last_row - walk.row);
  }
  template <typename Use> __device__ void ForNearProbes(const Use &use) const {
    ForProbes(this->Job, this->Centre, this->Size + this->Shell.radius, use);
  }

  const PairJob &Job;
  const rho_target Target;
  bool IsCounted;
  double Centre[3], Size;
  rho_lines Lines;
  rho_pair_shell Shell;
};

__global__ void ShareOutPairs(Range items, const PairJob *job, const rho_triangle *triangles,
                              int level, int64_t *shares) {
  if (items.HasItem())
    shares[items.Item()] = Level(*job, &triangles[items.Item()], level).Shares();
}

__global__ void CountPairs(Range items, const PairJob *job, const rho_triangle *triangles,
                           int64_t count, int level, const int64_t *starts) {
  if (!items.HasItem())
    return;
  const int64_t i = ItemOf(starts, count, items.Item());
  Level(*job, &triangles[i], level).Count(items.Item() - starts[i], starts[i + 1] - starts[i]);
}

} // namespace

extern "C" rho_status rho_device_count_pairs(rho_context *context, const rho_shell_plan *plan,
                                             const rho_triangles *triangles,
                                             const rho_points *places,
                                             const rho_scored_probe *probes,
                                             rho_pair_masses *histogram) {
  return Guarded(context, [&] {
    Array<Point> points;
    const double periods[3] = {}; // The probes have their images.
    UploadPoints(*places, points);
    const Array<rho_scored_probe> scored(probes, places->count);
    const Array<double> areas(triangles->areas, triangles->members);
    const Array<rho_pair_masses> bins(plan->bins);
    const BuiltTree tree(points.Data(), places->count, rho_points_bounds(places, 0, places->count),
                         periods);
    Scan shares(0);
    const PairJob job = {*plan, tree.View, scored.Data(), areas.Data(), bins.Data()};
    const Array<PairJob> onDevice(&job, 1);
    const int64_t held = places->count * int64_t{sizeof(Point) + TREE_BYTES + sizeof(*probes)} +
                         plan->bins * int64_t{sizeof(*histogram)};
    // An earlier pass of the same search may have left them there.
    const auto *kept = static_cast<const rho_triangle *>(context->kept_triangles);
    const int64_t most =
        kept ? triangles->count
             : rho_clamp_index((Budget(context) - held) / int64_t{sizeof(rho_triangle) + 16}, 1,
                               triangles->count);
    Array<rho_triangle> items(kept ? 0 : most);
    bins.Fill(0, plan->bins);
    InBatches(context, triangles->count, most, [&](int64_t first, int64_t count) {
      if (!kept)
        items.Write(triangles->items + first, count);
      InBatches(context, plan->counted.end - plan->counted.first, 1, [&](int64_t i, int64_t) {
        const rho_triangle *batch = kept ? kept : items.Data();
        const int level = static_cast<int>(plan->counted.first + i);
        Launch(count, 64, ShareOutPairs, onDevice.Data(), batch, level, shares.Counts(count));
        // A point may pair with every probe.
        Launch(shares.Run(), static_cast<double>(places->count) / 4, CountPairs, onDevice.Data(),
               batch, count, level, shares.Starts());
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
