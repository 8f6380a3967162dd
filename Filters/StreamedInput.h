// The particles of a Snapshot Reader, taken from its file instead of its output.
#ifndef RHO_FILTERS_STREAMED_INPUT_H
#define RHO_FILTERS_STREAMED_INPUT_H

#include "SnapshotSource.h"

namespace rho {

class StreamedInput {
public:
  // Collective. The source of the reader that is the filter's own input, if its output is a
  // preview, or if the filter has a limit on its memory or would run out of it. Otherwise null.
  static const SnapshotSource *SourceFor(Call &call, int connection);

  // Collective. Resolves `settings` against what the file declares, or refuses the call.
  StreamedInput(Call &call, const SnapshotSource &source, Settings &settings,
                const std::vector<std::string> &averaged = {});

  rho_particle_set *Set() const { return this->Particles.get(); }
  const int *AveragedComponents() const { return this->Stream->averaged_components; }

  // Collective: of what the reader has met on its way through the file.
  void ReportWarnings();

private:
  bool Resolve(Settings &settings);

  Call &Caller;
  const SnapshotSource &Source;
  Owned<rho_stream> Stream = {nullptr, rho_snapshot_stream_free};
  Owned<rho_particle_set> Particles = Own(rho_particle_set_create(), rho_particle_set_free);
  size_t Reported = 0; // bytes of the warnings
};

} // namespace rho

#endif
