#include "SnapshotSource.h"

#include "SnapshotSeries.h"
#include "vtkRhoSnapshotReader.h"

namespace rho {

rho_read_options SnapshotSource::Options(const Call &call) const {
  return {this->Step,           call.Rank(),      call.Ranks(),
          &this->Types[0],      &this->Arrays[0], rho_context_threads(call.Context()),
          Call::ReportProgress, call.Algorithm()};
}

Owned<rho_selection> SnapshotSource::Selection(int64_t limit) const {
  Owned<rho_selection> selection = Own(rho_selection_create(), rho_selection_free);
  if (!this->Region.empty())
    rho_selection_set_region(selection.get(), this->Region.data());
  rho_selection_set_fraction(selection.get(), this->Fraction);
  rho_selection_take_cells(selection.get());
  rho_selection_set_limit(selection.get(), limit);
  return selection;
}

std::vector<double> SnapshotSource::Cell() const {
  std::vector<double> edges(9);
  if (!rho_selection_cell(this->Selection(0).get(), this->File, this->Step, edges.data()))
    edges.clear();
  return edges;
}

bool SnapshotSource::Succeeded(Call &call, rho_status status) const {
  if (call.Largest(status == RHO_CANCELLED) > 0)
    return call.Succeeded(RHO_CANCELLED);
  if (status != RHO_OK)
    call.Refuse(AboutFile(this->Contents().files[0], rho_snapshot_error(this->File)));
  call.Warn(AboutFile(this->Contents().files[0], rho_snapshot_warnings(this->File)));
  return call.Ready();
}

bool SnapshotSource::Survey(Call &call) const {
  if (call.Ranks() == 1)
    return true;
  bool hasOutsider;
  if (!this->Succeeded(call,
                       rho_snapshot_survey(this->File, call.Rank(), call.Ranks(), &hasOutsider)))
    return false;
  rho_snapshot_settle(this->File, call.Largest(hasOutsider) > 0);
  return this->Succeeded(call, RHO_OK);
}

bool SnapshotSource::Fits(Call &call) const {
  const rho_read_options options = this->Options(call);
  const auto fits = [&](double bytes) {
    call.Agree();
    return rho_context_check_memory(call.Context(), bytes, "") == RHO_OK;
  };
  if (fits(rho_snapshot_bytes(this->File, &options)))
    return true;
  Frame outline; // If it cannot be had, the read will say why.
  rho_snapshot_describe(this->File, &options, this->Selection(1).get(), &outline);
  return fits(rho_frame_bytes(&outline) / call.Ranks());
}

bool SnapshotSource::Read(Call &call, int64_t limit, rho_frame &frame) {
  if (limit == 0 && !this->Fits(call))
    limit = vtkRhoSnapshotReader::USUAL_PREVIEW_LIMIT;
  const rho_read_options options = this->Options(call);
  if (limit > 0) { // Only a preview goes without the survey.
    Frame outline;
    rho_snapshot_describe(this->File, &options, this->Selection(limit).get(), &outline);
    int64_t count = 0;
    for (int type = 0; type < outline.type_count; type++)
      count += outline.types[type].count;
    limit = call.Largest(count) > limit ? limit : 0;
  }
  if (limit == 0 && !this->Survey(call))
    return false;
  double share;
  if (!this->Succeeded(call,
                       rho_snapshot_read_selection(this->File, &options,
                                                   this->Selection(limit).get(), &share, &frame)))
    return false;
  this->Shown = share / this->Fraction;
  return true;
}

} // namespace rho
