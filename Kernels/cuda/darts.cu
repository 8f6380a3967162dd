// A partition's round of Poisson-disk sampling. Each step counts, scans and then writes, so that
// all stays in the order of the keys.
#include "cuda/runtime.cuh"

extern "C" {
#include "sampling/draws.h"
#include "sampling/uniform/disks.h"
#include "sampling/uniform/sampler.h"
}

namespace rho {
namespace {

constexpr int MOST_AXES = 3, MOST_ROWS = 9, PASSES = 4;

struct Bucket {
  double Key, Corner[MOST_AXES];
};

struct Cell {
  uint32_t Bucket, At[MOST_AXES];
};

struct RoundData {
  rho_round Round;
  int Axes, RowCount;
  uint64_t Seed;
  double SquaredRadius, Last[MOST_AXES], Rows[MOST_ROWS];
};

RoundData RoundDataOf(const rho_sampler &sampler) {
  const rho_background_grid &grid = sampler.grid;
  RoundData shared = {
      sampler.round, grid.axes, grid.row_count, grid.seed, rho_square(grid.radius), {}, {}};
  std::copy_n(grid.last, MOST_AXES, shared.Last);
  std::copy_n(grid.rows, MOST_ROWS, shared.Rows);
  return shared;
}

// The part of a set that matters to the keys from `low` to `high`, one column after another.
struct Slice {
  Slice(const rho_sorted &set, int columns, double low, double high)
      : First(rho_first_key(set.columns[0], 0, set.count, low)),
        Count(rho_first_key(set.columns[0], First, set.count, high + 1) - First),
        Columns(columns * Count) {
    std::vector<double> values(this->Columns.Count);
    for (int column = 0; column < columns; column++)
      for (int64_t i = 0; i < this->Count; i++) // The last column of darts is their states.
        values[column * this->Count + i] = rho_read_state(set.columns[column] + this->First + i);
    if (!values.empty())
      this->Columns.Write(values.data(), 0, this->Columns.Count);
  }
  const int64_t First, Count;
  Array<double> Columns;
};

// Calls `use` with each item of a slice that lies in the buckets around `key`.
template <typename Use>
__device__ void ForNeighbors(const RoundData &shared, const double *keys, int64_t count, double key,
                             const Use &use) {
  for (int row = 0; row < shared.RowCount; row++)
    for (int64_t i = rho_first_key(keys, 0, count, key + shared.Rows[row] - 1);
         i < count && keys[i] < key + shared.Rows[row] + 2; i++)
      use(i);
}

// With `disks` null, these kernels only count.
__global__ void ListDisks(int64_t count, RoundData shared, const Bucket *buckets, const double *old,
                          int64_t oldCount, const double *recent, int64_t recentCount,
                          int64_t *starts, double *disks) {
  if (Item() >= count)
    return;
  const Bucket bucket = buckets[Item()];
  int64_t found = 0;
  for (int tier = 0; tier < 2; tier++) {
    const double *columns = tier ? recent : old;
    const int64_t size = tier ? recentCount : oldCount;
    ForNeighbors(shared, columns, size, bucket.Key, [&](int64_t i) {
      for (int axis = 0; disks && axis < shared.Axes; axis++)
        disks[axis * starts[count] + starts[Item()] + found] =
            columns[(1 + axis) * size + i] - bucket.Corner[axis];
      found++;
    });
  }
  if (!disks)
    starts[Item()] = found;
}

__device__ rho_disks DisksOf(uint32_t bucket, const double *disks, const int64_t *starts) {
  return {disks + starts[bucket], disks + starts[bucket + 1]};
}

template <int AXES>
__global__ void Refine(int64_t count, RoundData shared, const Cell *parents, const double *disks,
                       const int64_t *diskStarts, int64_t diskCount, int64_t *starts,
                       Cell *children) {
  if (Item() >= count)
    return;
  const Cell parent = parents[Item()];
  const rho_split split = rho_split_of(&shared.Round, AXES, diskCount);
  double centre[AXES];
  for (int k = 0; k < AXES; k++)
    centre[k] =
        rho_first_centre(&shared.Round, shared.Round.order[k], parent.At[shared.Round.order[k]]);
  const rho_disks list = DisksOf(parent.Bucket, disks, diskStarts);
  unsigned open = rho_all_children(&shared.Round);
  if (list.x < list.end) {
    double least[1 << RHO_MOST_SPLITS];
    rho_least_reach(&split, AXES, list, centre, least);
    for (int which = 0; which < 1 << AXES; which++)
      open &= least[which] < shared.SquaredRadius ? ~(1U << which) : ~0U;
  }
  int64_t found = 0;
  for (unsigned which = 0; which < 1U << AXES; which++) {
    Cell child = parent;
    for (int axis = 0; axis < AXES; axis++)
      child.At[axis] = rho_child_coordinate(&shared.Round, axis, parent.At[axis], which);
    if (children && (open >> which & 1))
      children[starts[Item()] + found] = child;
    found += open >> which & 1;
  }
  if (!children)
    starts[Item()] = found;
}

template <int AXES>
__global__ void Throw(int64_t count, RoundData shared, const Bucket *buckets, const Cell *cells,
                      const double *disks, const int64_t *diskStarts, int64_t diskCount,
                      int64_t *starts, double *thrown) {
  if (Item() >= count)
    return;
  const Cell cell = cells[Item()];
  const Bucket bucket = buckets[cell.Bucket];
  uint32_t ordinal = 0;
  while (ordinal < Item() && cells[Item() - ordinal - 1].Bucket == cell.Bucket)
    ordinal++;
  int64_t found = 0;
  double arrival = 1, x[AXES];
  for (uint32_t number = 0;; number++) {
    arrival = rho_draw_dart(shared.Seed, shared.Round.number, AXES, bucket.Key, ordinal, number,
                            arrival, x);
    if (!(arrival > shared.Round.end))
      break;
    for (int axis = 0; axis < AXES; axis++)
      x[axis] = (cell.At[axis] + x[axis]) * shared.Round.side[axis];
    if (rho_hits_a_disk(shared.SquaredRadius, AXES, DisksOf(cell.Bucket, disks, diskStarts),
                        diskCount, x))
      continue;
    if (thrown) {
      double *row = thrown + (starts[Item()] + found) * (AXES + 2);
      row[0] = bucket.Key;
      for (int axis = 0; axis < AXES; axis++)
        row[1 + axis] = rho_min(bucket.Corner[axis] + x[axis], shared.Last[axis]);
      row[1 + AXES] = arrival;
    }
    found++;
  }
  if (!thrown)
    starts[Item()] = found;
}

__global__ void Decide(int64_t count, RoundData shared, const int64_t *undecided, int64_t size,
                       double *darts) {
  if (Item() >= count)
    return;
  const int64_t dart = undecided[Item()];
  volatile double *states = darts + (1 + shared.Axes) * size;
  const double own = states[dart];
  if (own == RHO_ACCEPTED || own == RHO_REJECTED)
    return;
  double highest = 0;
  ForNeighbors(shared, darts, size, darts[dart], [&](int64_t i) {
    double squared = 0;
    for (int axis = 1; axis <= shared.Axes; axis++)
      squared += rho_square(darts[axis * size + i] - darts[axis * size + dart]);
    highest = squared < shared.SquaredRadius ? rho_max(states[i], highest) : highest;
  });
  states[dart] = rho_state_after(rho_decide(own, highest), own);
}

void ReadStream(const rho_sampler &sampler, const rho_partition &partition,
                std::vector<Bucket> &buckets, std::vector<Cell> &cells) {
  const int axes = sampler.grid.axes, bytes = sampler.round.bytes_before;
  for (const uint8_t *from = partition.stream; from < partition.stream + partition.stream_size;) {
    const auto *header = reinterpret_cast<const rho_bucket *>(from);
    from += sizeof *header;
    for (uint32_t i = 0; i < header->cells; i++, from += axes * bytes)
      rho_read_cell(axes, bytes, from,
                    cells.emplace_back(Cell{static_cast<uint32_t>(buckets.size()), {}}).At);
    rho_bucket_corner(&sampler.grid, axes, header->key,
                      buckets.emplace_back(Bucket{header->key, {}}).Corner);
  }
}

std::vector<uint8_t> WriteStream(const rho_sampler &sampler, const std::vector<Bucket> &buckets,
                                 const std::vector<Cell> &cells) {
  const int axes = sampler.grid.axes, bytes = sampler.round.bytes;
  std::vector<uint8_t> stream;
  for (size_t i = 0, header = 0; i < cells.size(); i++) {
    if (i == 0 || cells[i].Bucket != cells[i - 1].Bucket) {
      header = stream.size();
      stream.resize(header + sizeof(rho_bucket));
      reinterpret_cast<rho_bucket *>(&stream[header])->key = buckets[cells[i].Bucket].Key;
    }
    reinterpret_cast<rho_bucket *>(&stream[header])->cells++;
    stream.resize(stream.size() + axes * bytes);
    rho_write_cell(axes, bytes, cells[i].At, &stream[stream.size() - axes * bytes]);
  }
  return stream;
}

// Runs a step that counts, makes room for `each` outputs of every count, and runs it again.
template <typename Output> struct Step {
  template <typename Run>
  Step(int64_t count, int each, const Run &run)
      : Starts(count + 1), Total(this->Count(run)), Outputs(each * Total) {
    run(this->Starts.Data(), this->Outputs.Data());
  }
  template <typename Run> int64_t Count(const Run &run) {
    this->Starts.Zero();
    run(this->Starts.Data(), static_cast<Output *>(nullptr));
    return Scan(this->Starts);
  }
  Array<int64_t> Starts;
  const int64_t Total;
  const Array<Output> Outputs;
};

void RunRound(const rho_sampler &sampler, rho_partition &partition) {
  const RoundData shared = RoundDataOf(sampler);
  const int axes = shared.Axes;
  std::vector<Bucket> listed;
  std::vector<Cell> given;
  ReadStream(sampler, partition, listed, given);
  const Array<Bucket> buckets(listed);
  const Array<Cell> parents(given);
  const double low = listed.front().Key - sampler.grid.key_reach,
               high = listed.back().Key + sampler.grid.key_reach;
  const Slice old(sampler.points[0], axes + 1, low, high),
      recent(sampler.points[1], axes + 1, low, high);
  const Step<double> disks(buckets.Count, axes, [&](int64_t *starts, double *found) {
    Launch(buckets.Count, ListDisks, shared, buckets.Data(), old.Columns.Data(), old.Count,
           recent.Columns.Data(), recent.Count, starts, found);
  });
  const Step<Cell> cells(parents.Count, 1, [&](int64_t *starts, Cell *found) {
    Launch(parents.Count, axes == 2 ? Refine<2> : Refine<3>, shared, parents.Data(),
           disks.Outputs.Data(), disks.Starts.Data(), disks.Total, starts, found);
  });
  const Step<double> darts(cells.Total, axes + 2, [&](int64_t *starts, double *found) {
    Launch(cells.Total, axes == 2 ? Throw<2> : Throw<3>, shared, buckets.Data(),
           cells.Outputs.Data(), disks.Outputs.Data(), disks.Starts.Data(), disks.Total, starts,
           found);
  });
  std::vector<uint8_t> stream = WriteStream(sampler, listed, cells.Outputs.Read(cells.Total));
  std::vector<double> thrown = darts.Outputs.Read(darts.Outputs.Count);
  rho_sampling_workspace workspace = {};
  workspace.stream = {stream.data(), static_cast<int64_t>(stream.size()), 0};
  workspace.thrown = {thrown.data(), darts.Outputs.Count, 0};
  partition.cells = cells.Total;
  Check(rho_keep_cells(sampler.context, &workspace, &partition));
  Check(rho_keep_darts(sampler.context, axes, &workspace, &partition));
}

void Settle(const rho_sampler &sampler, rho_partition &partition) {
  const RoundData shared = RoundDataOf(sampler);
  const double *keys = sampler.darts.columns[0] + partition.first_dart,
               reach = sampler.grid.key_reach;
  const Slice darts(sampler.darts, shared.Axes + 2, keys[partition.undecided[0]] - reach,
                    keys[partition.undecided[partition.undecided_count - 1]] + reach);
  std::vector<int64_t> places(partition.undecided, partition.undecided + partition.undecided_count);
  for (int64_t &place : places)
    place += partition.first_dart - darts.First;
  const Array<int64_t> undecided(places);
  for (int pass = 0; pass < PASSES; pass++)
    Launch(undecided.Count, Decide, shared, undecided.Data(), darts.Count, darts.Columns.Data());
  std::vector<double> states(darts.Count);
  darts.Columns.Read(states.data(), (1 + shared.Axes) * darts.Count, darts.Count);
  partition.undecided_count = 0;
  for (size_t i = 0; i < places.size(); i++) {
    const double state = states[places[i]];
    rho_write_state(&sampler.darts.columns[1 + shared.Axes][darts.First + places[i]], state);
    if (state != RHO_ACCEPTED && state != RHO_REJECTED)
      partition.undecided[partition.undecided_count++] = partition.undecided[i];
  }
}

} // namespace

extern "C" rho_status rho_device_throw_darts(void *data, int64_t partition, int) {
  const auto &sampler = *static_cast<const rho_sampler *>(data);
  rho_partition &own = sampler.partitions[partition];
  return own.cells == 0 ? RHO_OK : Guarded(sampler.context, [&] { RunRound(sampler, own); });
}

extern "C" rho_status rho_device_decide_darts(void *data, int64_t partition, int) {
  const auto &sampler = *static_cast<const rho_sampler *>(data);
  rho_partition &own = sampler.partitions[partition];
  return own.undecided_count == 0 ? RHO_OK
                                  : Guarded(sampler.context, [&] { Settle(sampler, own); });
}

} // namespace rho
