#include "SnapshotSeries.h"

#include <rho/atoms.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <sstream>

namespace rho {
namespace {

void AddNew(const char *const *first, const char *const *end, std::vector<std::string> &names) {
  for (; first < end; first++)
    if (std::find(names.begin(), names.end(), *first) == names.end())
      names.emplace_back(*first);
}

} // namespace

std::string AboutFile(const std::string &path, const std::string &message) {
  std::istringstream lines(message);
  std::string text;
  for (std::string line; std::getline(lines, line);)
    text.append(text.empty() ? "" : "\n").append(path).append(": ").append(line);
  return text;
}

SnapshotSeries::SnapshotSeries(const std::vector<std::string> &paths,
                               const rho_table_options &table, bool isAlone, bool isPhysical,
                               const AtomChoice &atoms) {
  std::set<std::string> inSets;
  if (paths.empty())
    this->Error = "FileName is not set.";
  for (const std::string &path : paths) {
    if (inSets.count(path) > 0)
      continue;
    rho_snapshot *file;
    rho_status status =
        (isAlone ? rho_snapshot_open_alone : rho_snapshot_open)(path.c_str(), &table, &file);
    this->Files.emplace_back(file, rho_snapshot_free);
    std::string &warnings = this->Warnings[file] = rho_snapshot_warnings(file);
    const auto note = [&](rho_status next) {
      status = next;
      warnings.append(warnings.empty() || !*rho_snapshot_warnings(file) ? "" : "\n")
          .append(rho_snapshot_warnings(file));
    };
    const rho_atom_options choice = {
        atoms.Topology.c_str(),  atoms.Selection.c_str(),
        atoms.AlignOn.c_str(),   static_cast<int>(atoms.TypeMasses.size()),
        atoms.TypeMasses.data(), this->Files[0].get()};
    if (status == RHO_OK)
      note(rho_snapshot_choose_atoms(file, &choice));
    if (status == RHO_OK && isPhysical)
      note(rho_snapshot_use_physical_units(file));
    if (status != RHO_OK) {
      this->Error = AboutFile(path, rho_snapshot_error(file));
      this->Steps.clear();
      this->Times.clear();
      return;
    }
    this->Add(file);
    if (const rho_contents *contents = rho_snapshot_contents(file); contents->file_count > 1)
      inSets.insert(contents->files, contents->files + contents->file_count);
  }
  const auto doesNotRise = [](double a, double b) { return !(a < b && std::isfinite(b - a)); };
  if (std::adjacent_find(this->Times.begin(), this->Times.end(), doesNotRise) != this->Times.end())
    std::iota(this->Times.begin(), this->Times.end(), 0);
}

void SnapshotSeries::Add(rho_snapshot *file) {
  const rho_contents &contents = *rho_snapshot_contents(file);
  for (int64_t step = 0; step < contents.step_count; step++) {
    this->Steps.push_back({file, step});
    this->Times.push_back(contents.times[step]);
  }
  for (int type = 0; type < contents.type_count; type++)
    this->Species[contents.types[type]] = rho_snapshot_species(file, type);
  AddNew(contents.types, contents.types + contents.type_count, this->Types);
  AddNew(contents.arrays + 1, contents.arrays + contents.array_count, this->Arrays);
}

const SnapshotSeries::Step &SnapshotSeries::StepAt(double time) const {
  // A time that comes from a state file or a panel has lost digits.
  const auto later = std::upper_bound(this->Times.begin() + 1, this->Times.end(), time);
  const bool isJustBefore =
      later != this->Times.end() && *later - time < 1e-3 * (*later - later[-1]);
  return this->Steps[later - this->Times.begin() - (isJustBefore ? 0 : 1)];
}

} // namespace rho
