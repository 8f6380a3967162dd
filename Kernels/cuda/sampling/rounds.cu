#include "cuda/sampling/rounds.cuh"

extern "C" {
#include "sampling/draws.h"
#include "sampling/uniform/disks.h"
}

namespace rho {
namespace {

constexpr int NO_SITE = -1;
// An item looks at about this many sites, and most darts are decided after this many passes.
constexpr int STEPS = 64, PASSES = 4;

// Calls `use` with the number and the place of each site in the buckets around `key`, until it
// returns false.
template <int AXES, typename Use>
__device__ void ForNeighbors(const RoundData &data, const Sites &sites, double key,
                             const Use &use) {
  const rho_background_grid &grid = data.Grid;
  double places[AXES];
  rho_bucket_places(&grid, AXES, key, places);
  for (int neighbor = 0; neighbor < (AXES == 2 ? 9 : 27); neighbor++) {
    double near = key, shift[AXES];
    bool exists = true;
    for (int axis = 0, rest = neighbor; axis < AXES; axis++, rest /= 3) {
      const int step = rest % 3 == 2 ? -1 : rest % 3;
      const auto count = static_cast<double>(grid.counts[axis]);
      const int periods =
          !data.Wraps ? 0 : (places[axis] + step > count) - (places[axis] + step < 1);
      near += (step - periods * count) * grid.strides[axis];
      shift[axis] = periods * grid.size[axis];
      exists &= step == 0 || grid.strides[axis] > 0;
    }
    for (int i = exists ? sites.Heads[static_cast<int64_t>(near) & sites.Mask] : NO_SITE;
         i != NO_SITE; i = sites.Next[i]) {
      double x[AXES];
      for (int axis = 0; axis < AXES; axis++)
        x[axis] = sites.Rows[int64_t{i} * (AXES + 2) + 1 + axis] + shift[axis];
      if (!use(i, x))
        return;
    }
  }
}

// The same for points, as disks from the bucket's corner.
template <int AXES, typename Use>
__device__ void ForDisks(const RoundData &data, const Sites &points, double key,
                         const double *corner, const Use &use) {
  ForNeighbors<AXES>(data, points, key, [&](int, double *x) {
    for (int axis = 0; axis < AXES; axis++)
      x[axis] -= corner[axis];
    return use(x);
  });
}

__global__ void LinkSites(Range items, Sites sites, int64_t first, int columns) {
  if (!items.HasItem())
    return;
  const int64_t i = first + items.Item();
  sites.Next[i] =
      atomicExch(&sites.Heads[static_cast<int64_t>(sites.Rows[i * columns]) & sites.Mask],
                 static_cast<int>(i));
}

// With its outputs null, each of the next three only counts them, in `starts`.
template <int AXES>
__global__ void Refine(Range items, const RoundData *data, Sites points, const Cell *parents,
                       int64_t *starts, Cell *children) {
  if (!items.HasItem() || (children && starts[items.Item()] == starts[items.Item() + 1]))
    return;
  const Cell parent = parents[items.Item()];
  const rho_round *round = &data->Round;
  const rho_split split = rho_split_of(round, AXES, 1);
  double corner[AXES], centre[AXES];
  rho_bucket_corner(&data->Grid, AXES, parent.Key, corner);
  for (int k = 0; k < AXES; k++)
    centre[k] = rho_first_centre(round, round->order[k], parent.At[round->order[k]]);
  unsigned open = rho_all_children(round);
  ForDisks<AXES>(*data, points, parent.Key, corner, [&](const double *disk) {
    double reach[1 << RHO_MOST_SPLITS];
    rho_reach_children(&split, AXES, disk, centre, reach);
    for (int which = 0; which < 1 << AXES; which++)
      open &= reach[which] < rho_square(data->Grid.radius) ? ~(1U << which) : ~0U;
    return open != 0;
  });
  int64_t found = 0;
  for (unsigned which = 0; which < 1U << AXES; which++) {
    Cell child = parent;
    for (int axis = 0; axis < AXES; axis++)
      child.At[axis] = rho_child_coordinate(round, axis, parent.At[axis], which);
    if (children && (open >> which & 1))
      children[starts[items.Item()] + found] = child;
    found += open >> which & 1;
  }
  if (!children)
    starts[items.Item()] = found;
}

// Its counts have the free darts in these bits, and all darts above them, so that one scan sums
// both.
constexpr int64_t FREE_DARTS = INT32_MAX;

template <int AXES>
__global__ void ThrowDarts(Range items, const RoundData *data, Sites points, const Cell *cells,
                           int64_t *starts, double *darts) {
  const int64_t i = items.Item();
  if (!items.HasItem() || (darts && ((starts[i + 1] - starts[i]) & FREE_DARTS) == 0))
    return;
  const Cell cell = cells[i];
  const rho_round &round = data->Round;
  uint32_t ordinal = 0;
  while (ordinal < i && cells[i - ordinal - 1].Key == cell.Key)
    ordinal++;
  int64_t found = 0;
  double arrival = 1, corner[AXES], x[AXES];
  rho_bucket_corner(&data->Grid, AXES, cell.Key, corner);
  uint32_t number = 0;
  for (;; number++) {
    arrival =
        rho_draw_dart(data->Grid.seed, round.number, AXES, cell.Key, ordinal, number, arrival, x);
    if (!(arrival > round.end))
      break;
    for (int axis = 0; axis < AXES; axis++)
      x[axis] = (cell.At[axis] + x[axis]) * round.side[axis];
    bool isFree = true;
    ForDisks<AXES>(*data, points, cell.Key, corner, [&](const double *disk) {
      return isFree = !rho_hits_a_disk(rho_square(data->Grid.radius), AXES, {disk, disk + 1}, 1, x);
    });
    if (isFree && darts) {
      double *row = darts + ((starts[i] & FREE_DARTS) + found) * (AXES + 2);
      row[0] = cell.Key;
      for (int axis = 0; axis < AXES; axis++)
        row[1 + axis] = rho_min(corner[axis] + x[axis], data->Grid.last[axis]);
      row[1 + AXES] = arrival;
    }
    found += isFree;
  }
  if (!darts)
    starts[i] = found + number * (FREE_DARTS + 1);
}

__global__ void Accept(Range items, const RoundData *data, const double *darts,
                       const double *states, int64_t *starts, double *points) {
  const int64_t i = items.Item(), columns = data->Grid.axes + 2;
  if (items.HasItem() && !points)
    starts[i] = states[i] == RHO_ACCEPTED;
  if (!items.HasItem() || !points || states[i] != RHO_ACCEPTED)
    return;
  double *row = points + starts[i] * columns;
  for (int column = 0; column < columns - 1; column++)
    row[column] = darts[i * columns + column];
  row[columns - 1] = rho_time_of(&data->Round, darts[i * columns + columns - 1]);
}

__global__ void StartStates(Range items, const double *darts, int columns, double *states) {
  if (items.HasItem())
    states[items.Item()] = darts[items.Item() * columns + columns - 1];
}

// A thread reads states that others are writing. The old value and the new are both true.
template <int AXES>
__global__ void Decide(Range items, const RoundData *data, Sites darts, double *allStates,
                       int *isUndecided) {
  volatile double *states = allStates;
  const double own = items.HasItem() ? states[items.Item()] : RHO_REJECTED;
  if (own == RHO_ACCEPTED || own == RHO_REJECTED)
    return;
  const double *row = darts.Rows + items.Item() * (AXES + 2);
  double highest = 0;
  ForNeighbors<AXES>(*data, darts, row[0], [&](int i, const double *x) {
    if (rho_hits_a_disk(rho_square(data->Grid.radius), AXES, {x, x + 1}, 1, row + 1))
      highest = rho_max(states[i], highest);
    return highest < RHO_ACCEPTED;
  });
  const rho_decision decision = rho_decide(own, highest);
  states[items.Item()] = rho_state_after(decision, own);
  if (decision == RHO_WAIT)
    *isUndecided = 1;
}

int64_t PowerOfTwoFrom(int64_t count) {
  int64_t power = 1;
  while (power < count)
    power *= 2;
  return power;
}

} // namespace

SiteList::SiteList(int axes, int64_t capacity, int64_t buckets)
    : Columns(axes + 2), Rows(capacity * (axes + 2)), MostLists(PowerOfTwoFrom(buckets)),
      Next(capacity), Heads(MostLists) {
  this->Clear(buckets);
}

double *SiteList::Append(int64_t count) {
  Check(this->Count + count <= INT32_MAX ? cudaSuccess : cudaErrorMemoryAllocation, "allocating");
  this->Rows.Reserve((this->Count + count) * this->Columns, this->Count * this->Columns);
  this->Next.Reserve(this->Count + count, this->Count);
  this->Count += count;
  return this->Rows.Data() + (this->Count - count) * this->Columns;
}

void SiteList::Link(int64_t first) const {
  Launch(this->Count - first, 1, LinkSites, this->View(), first, this->Columns);
}

void SiteList::Clear(int64_t count) {
  this->Count = 0;
  this->Mask = std::min(PowerOfTwoFrom(2 * count), this->MostLists) - 1;
  this->Heads.Fill(0xff, this->Mask + 1); // NO_SITE
}

Rounds::Rounds(const rho_sampler &sampler, bool wraps, const Capacities &room)
    : Cells(room.Cells), Points(sampler.grid.axes, room.Points, room.Buckets),
      Darts(sampler.grid.axes, room.Darts, room.Buckets), Data(1), Sampler(sampler),
      Children(room.Cells), States(room.Darts), IsUndecided(1),
      Outputs(std::max(room.Cells, room.Darts)) {
  const RoundData data = {sampler.grid, sampler.round, wraps};
  this->Data.Write(&data, 1);
}

void Rounds::Throw() {
  Copy(&this->Data.Data()->Round, &this->Sampler.round, sizeof(rho_round), cudaMemcpyHostToDevice);
  const bool isFlat = this->Sampler.grid.axes == 2;
  const auto refine = [&](Cell *children) {
    Launch(this->CellCount, STEPS, isFlat ? Refine<2> : Refine<3>, this->Data.Data(),
           this->Points.View(), this->Cells.Data(), this->Outputs.Counts(this->CellCount),
           children);
  };
  refine(nullptr);
  const int64_t children = this->Outputs.Run();
  this->Children.Reserve(std::max<int64_t>(children, 1));
  refine(this->Children.Data());
  this->Cells.Swap(this->Children);
  this->CellCount = children;

  const auto throwDarts = [&](double *darts) {
    Launch(this->CellCount, STEPS * (1 - std::log(this->Sampler.round.end)),
           isFlat ? ThrowDarts<2> : ThrowDarts<3>, this->Data.Data(), this->Points.View(),
           this->Cells.Data(), this->Outputs.Counts(this->CellCount), darts);
  };
  throwDarts(nullptr);
  const int64_t sums = this->Outputs.Run(), darts = sums & FREE_DARTS;
  this->ThrownCount = sums / (FREE_DARTS + 1);
  this->Darts.Clear(darts);
  if (darts > 0)
    throwDarts(this->Darts.Append(darts));
}

int64_t Rounds::Settle() {
  const int64_t darts = this->Darts.Count, before = this->Points.Count;
  if (darts == 0)
    return 0;
  this->Darts.Link(0);
  this->States.Reserve(darts);
  Launch(darts, 1, StartStates, this->Darts.Rows.Data(), this->Darts.Columns, this->States.Data());
  do {
    for (int pass = 0; pass < PASSES; pass++) {
      this->IsUndecided.Fill(0, 1);
      Launch(darts, STEPS, this->Sampler.grid.axes == 2 ? Decide<2> : Decide<3>, this->Data.Data(),
             this->Darts.View(), this->States.Data(), this->IsUndecided.Data());
    }
    Check(rho_poll(this->Sampler.context));
  } while (this->IsUndecided.At(0));
  const auto accept = [&](double *points) {
    Launch(darts, 1, Accept, this->Data.Data(), this->Darts.Rows.Data(), this->States.Data(),
           this->Outputs.Counts(darts), points);
  };
  accept(nullptr);
  accept(this->Points.Append(this->Outputs.Run()));
  this->Points.Link(before);
  return this->Points.Count - before;
}

} // namespace rho
