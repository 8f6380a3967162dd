// The time steps of some files, and all the types and arrays that any of them has.
#ifndef RHO_FILTERS_SNAPSHOT_SERIES_H
#define RHO_FILTERS_SNAPSHOT_SERIES_H

#include "AtomChoice.h"
#include <rho/units.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace rho {

class SnapshotSeries {
public:
  struct Step {
    rho_snapshot *File;
    int64_t Index; // in that file
  };

  // The files of one set count once, unless each `isAlone`. After a failure there is an Error, and
  // no step.
  SnapshotSeries(const std::vector<std::string> &paths, const rho_table_options &table,
                 bool isAlone, bool isPhysical, const AtomChoice &atoms);

  // The last that is not later, or the first.
  const Step &StepAt(double time) const;

  std::vector<Step> Steps;
  std::vector<double> Times; // the files' own if they rise, and otherwise 0, 1, 2 and so on
  std::vector<std::string> Types, Arrays; // Arrays lacks the positions
  std::map<std::string, int> Species;     // of each type
  std::string Error;
  std::map<const rho_snapshot *, std::string> Warnings; // of opening each file

private:
  void Add(rho_snapshot *file);

  std::vector<std::unique_ptr<rho_snapshot, decltype(&rho_snapshot_free)>> Files;
};

// Each line of a reader's message, behind the file that it is about.
std::string AboutFile(const std::string &path, const std::string &message);

} // namespace rho

#endif
