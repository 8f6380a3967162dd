// A sample that stays on the device from the first round to the last.
#include "cuda/sampling/rounds.cuh"

namespace rho {
namespace {

// For each bucket, by the number of axes: what the arrays start with, so that they seldom grow.
constexpr double CELLS[] = {0, 0, 3, 6}, DARTS[] = {0, 0, 0.8, 0.8}, POINTS = 0.9;

struct Origin {
  double X[3];
};

__global__ void ListBuckets(Range items, const RoundData *data, Cell *cells) {
  if (items.HasItem())
    cells[items.Item()] = {rho_bucket_key(&data->Grid, items.Item()), {}};
}

__global__ void ReadKeys(Range items, const double *rows, int columns, uint64_t *keys) {
  if (items.HasItem())
    keys[items.Item()] = static_cast<uint64_t>(rows[items.Item() * columns]);
}

// `out` gets the points, and then their times.
__global__ void WritePoints(Range items, int64_t count, const double *rows, int axes,
                            const int *order, Origin origin, double *out) {
  if (!items.HasItem())
    return;
  const double *row = rows + int64_t{order[items.Item()]} * (axes + 2);
  for (int axis = 0; axis < 3; axis++)
    out[3 * items.Item() + axis] = origin.X[axis] + (axis < axes ? row[1 + axis] : 0);
  out[3 * count + items.Item()] = row[1 + axes];
}

rho_status RunRound(void *data, rho_round_counts *counts) {
  Rounds &rounds = *static_cast<Rounds *>(data);
  return Guarded(rounds.Sampler.context, [&] {
    Check(rho_poll(rounds.Sampler.context));
    rounds.Throw();
    counts->accepted = static_cast<double>(rounds.Settle());
    counts->darts = static_cast<double>(rounds.ThrownCount);
    counts->cells = static_cast<double>(rounds.CellCount);
  });
}

rho_status NewOutput(rho_context *context, int64_t count, double *&values) {
  RHO_NEW(context, values, count);
  rho_map_pages(context, values);
  return RHO_OK;
}

// In the order of their buckets, as the processor gives them.
void Deliver(const Rounds &rounds, const double origin[3], rho_run_result *result) {
  const rho_sampler &sampler = rounds.Sampler;
  const SiteList &points = rounds.Points;
  const int64_t count = result->sample.count = points.Count;
  const Array<uint64_t> keys(count);
  const Array<int> order(count);
  Launch(count, 1, ReadKeys, points.Rows.Data(), points.Columns, keys.Data());
  double lastKey = 1;
  for (int axis = 0; axis < sampler.grid.axes; axis++)
    lastKey *= static_cast<double>(sampler.grid.counts[axis] + 2);
  SortByKey(keys, count, std::ilogb(lastKey) + 1, order);
  const Array<double> out(4 * count);
  Launch(count, 1, WritePoints, count, points.Rows.Data(), sampler.grid.axes, order.Data(),
         Origin{{origin[0], origin[1], origin[2]}}, out.Data());
  Check(NewOutput(sampler.context, 3 * count, result->sample.points));
  out.Read(result->sample.points, 0, 3 * count);
  if (sampler.keeps_times) {
    Check(NewOutput(sampler.context, count, result->times));
    out.Read(result->times, 3 * count, count);
  }
}

} // namespace

extern "C" rho_status rho_device_sample(rho_sampler *sampler, double expected,
                                        const double origin[3], rho_run_result *result,
                                        bool *is_done) {
  const rho_background_grid &grid = sampler->grid;
  double buckets = 1;
  for (int axis = 0; axis < grid.axes; axis++)
    buckets *= static_cast<double>(grid.counts[axis]);
  // A small box has wide buckets, and so more in each.
  const double size = std::max(buckets, expected), row = 8 * (grid.axes + 2) + 4;
  const double bytes = size * (CELLS[grid.axes] * (2 * sizeof(Cell) + 8) + 16 +
                               DARTS[grid.axes] * (row + 8) + POINTS * (row + SORTING_BYTES + 32));
  *is_done = bytes <= static_cast<double>(Budget(sampler->context)) && size < INT32_MAX / 2;
  if (!*is_done)
    return RHO_OK;
  return Guarded(sampler->context, [&] {
    const auto times = [&](double factor) { return static_cast<int64_t>(factor * size) + 1; };
    Rounds rounds(*sampler, grid.periodic,
                  {times(1), times(CELLS[grid.axes]), times(DARTS[grid.axes]), times(POINTS)});
    rounds.CellCount = static_cast<int64_t>(buckets);
    Launch(rounds.CellCount, 1, ListBuckets, rounds.Data.Data(), rounds.Cells.Data());
    Check(rho_run_rounds(sampler, expected, RunRound, &rounds));
    Deliver(rounds, origin, result);
  });
}

} // namespace rho
