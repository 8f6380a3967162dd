// What a reader was last asked for: a step of a file, and which of its particles.
#ifndef RHO_FILTERS_SNAPSHOT_SOURCE_H
#define RHO_FILTERS_SNAPSHOT_SOURCE_H

#include "Call.h"
#include "Settings.h"

#include <rho/selection.h>

#include <valarray>

namespace rho {

struct Frame : rho_frame {
  Frame() : rho_frame() {}
  ~Frame() { rho_frame_free(this); }
  Frame(const Frame &) = delete;
  Frame &operator=(const Frame &) = delete;
};

// Its functions that take a call are collective, and return false after they have reported why.
struct SnapshotSource {
  rho_snapshot *File;
  int64_t Step;
  std::valarray<bool> Types, Arrays; // the chosen ones
  std::vector<double> Region;        // or none
  double Fraction;
  double Shown = 1; // the share of those particles that the last Read() has given

  const rho_contents &Contents() const { return *rho_snapshot_contents(this->File); }
  rho_read_options Options(const Call &call) const; // for this rank's part
  Owned<rho_selection> Selection(int64_t limit) const;
  std::vector<double> Cell() const; // its edges, if it is triclinic

  // Takes the status of a reader's function, with its error and warnings.
  bool Succeeded(Call &call, rho_status status) const;

  // Each rank looks for particles outside the box in its own part only.
  bool Survey(Call &call) const;

  // Gives a preview if there are more than `limit` particles, unless that is 0, or if they would
  // not fit in memory.
  bool Read(Call &call, int64_t limit, rho_frame &frame);

private:
  bool Fits(Call &call) const;
};

} // namespace rho

#endif
