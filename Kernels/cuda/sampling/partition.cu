// One round's darts for one of the processor's partitions, which then settles them with their
// ghosts.
#include "cuda/sampling/rounds.cuh"

namespace rho {
namespace {

std::vector<Cell> ReadStream(const rho_sampler &sampler, const rho_partition &partition) {
  const int axes = sampler.grid.axes, bytes = sampler.round.bytes_before;
  std::vector<Cell> cells;
  for (const uint8_t *from = partition.stream; from < partition.stream + partition.stream_size;) {
    const auto *header = reinterpret_cast<const rho_bucket *>(from);
    from += sizeof *header;
    for (uint32_t i = 0; i < header->cells; i++, from += axes * bytes)
      rho_read_cell(std::min<int>(axes, RHO_MOST_AXES_ON_DEVICE), bytes, from,
                    cells.emplace_back(Cell{header->key, {}}).At);
  }
  return cells;
}

std::vector<uint8_t> WriteStream(const rho_sampler &sampler, const std::vector<Cell> &cells) {
  const int axes = sampler.grid.axes, bytes = sampler.round.bytes;
  std::vector<uint8_t> stream;
  for (size_t i = 0, header = 0; i < cells.size(); i++) {
    if (i == 0 || cells[i].Key != cells[i - 1].Key) {
      header = stream.size();
      stream.resize(header + sizeof(rho_bucket));
      reinterpret_cast<rho_bucket *>(&stream[header])->key = cells[i].Key;
    }
    reinterpret_cast<rho_bucket *>(&stream[header])->cells++;
    stream.resize(stream.size() + axes * bytes);
    rho_write_cell(axes, bytes, cells[i].At, &stream[stream.size() - axes * bytes]);
  }
  return stream;
}

// The rows of the points that matter to the keys from `low` to `high`.
std::vector<double> PointsNear(const rho_sampler &sampler, double low, double high) {
  std::vector<double> rows;
  for (const rho_sorted &set : sampler.points) {
    const double *keys = set.columns[0];
    for (int64_t i = rho_first_key(keys, 0, set.count, low - sampler.grid.key_reach);
         i < set.count && keys[i] <= high + sampler.grid.key_reach; i++)
      for (int column = 0; column < sampler.grid.axes + 2; column++)
        rows.push_back(column <= sampler.grid.axes ? set.columns[column][i] : 0);
  }
  return rows;
}

void ThrowAt(const rho_sampler &sampler, rho_partition &partition) {
  const int axes = sampler.grid.axes;
  const std::vector<Cell> cells = ReadStream(sampler, partition);
  const std::vector<double> rows = PointsNear(sampler, cells.front().Key, cells.back().Key);
  const int64_t points = static_cast<int64_t>(rows.size()) / (axes + 2);
  Rounds rounds(sampler, false, {points + 1, partition.cells, 1, points + 1});
  rounds.Cells.Write(cells.data(), rounds.CellCount = partition.cells);
  rounds.Points.Append(points);
  rounds.Points.Rows.Write(rows.data(), points * (axes + 2));
  rounds.Points.Link(0);
  rounds.Throw();
  partition.cells = rounds.CellCount;
  std::vector<uint8_t> stream = WriteStream(sampler, rounds.Cells.Read(rounds.CellCount));
  std::vector<double> thrown = rounds.Darts.Rows.Read(rounds.Darts.Count * (axes + 2));
  rho_sampling_workspace workspace = {};
  workspace.stream = {stream.data(), static_cast<int64_t>(stream.size()), 0};
  workspace.darts = rounds.ThrownCount;
  workspace.thrown = {thrown.data(), static_cast<int64_t>(thrown.size()), 0};
  Check(rho_keep_cells(sampler.context, &workspace, &partition));
  Check(rho_keep_darts(sampler.context, axes, &workspace, &partition));
}

} // namespace

extern "C" rho_status rho_device_throw_darts(void *data, int64_t partition, int) {
  const auto &sampler = *static_cast<const rho_sampler *>(data);
  rho_partition &own = sampler.partitions[partition];
  return own.cells == 0 ? RHO_OK : Guarded(sampler.context, [&] { ThrowAt(sampler, own); });
}

} // namespace rho
