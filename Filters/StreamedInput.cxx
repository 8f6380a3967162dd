#include "StreamedInput.h"

#include "SnapshotOutput.h"
#include "SnapshotSeries.h"
#include "vtkRhoSnapshotReader.h"

#include <vtkDataObject.h>

#include <algorithm>

namespace rho {
namespace {

// The most that a computation in memory takes for each particle, beside the reader's output.
constexpr double WORKING_BYTES = 150;

} // namespace

const SnapshotSource *StreamedInput::SourceFor(Call &call, int connection) {
  vtkRhoAlgorithm *filter = call.Algorithm();
  vtkAlgorithm *before = filter->GetInputAlgorithm(0, connection);
  if (before && before->IsA("vtkPVPostFilter"))
    before = before->GetInputAlgorithm();
  auto *reader = vtkRhoSnapshotReader::SafeDownCast(before);
  const SnapshotSource *source = reader ? reader->GetSource() : nullptr;
  if (call.Largest(!source || (source->Shown == 1 && !source->Cell().empty())) > 0)
    return nullptr;
  const auto count =
      filter->GetInputDataObject(0, connection)->GetNumberOfElements(vtkDataObject::POINT);
  const bool streams =
      source->Shown < 1 || filter->GetMemoryLimit() > 0 ||
      rho_context_check_memory(call.Context(), WORKING_BYTES * static_cast<double>(count), "") !=
          RHO_OK;
  return streams ? source : nullptr;
}

bool StreamedInput::Resolve(Settings &settings) {
  Call &call = this->Caller;
  const SnapshotSource &source = this->Source;
  rho_read_options options = source.Options(call);
  // The bar is the computation's, which has not begun.
  options.progress = [](double, void *filter) { return Call::ReportProgress(0, filter); };
  Frame outline;
  if (!source.Survey(call) ||
      !source.Succeeded(
          call, rho_snapshot_describe(source.File, &options, source.Selection(0).get(), &outline)))
    return false;
  Declarations declared = DeclaredBy(source, outline);
  declared.Footprints.assign(Footprint().size(), 1); // They are all there, and have not moved.
  std::vector<const char *> arrays;
  for (int type = 0; type < outline.type_count; type++) {
    const rho_column *columns = outline.types[type].columns;
    for (int i = 1; i < outline.array_count; i++)
      if (columns[i].components == 1 && columns[i].number != RHO_TEXT)
        arrays.push_back(source.Contents().arrays[i]);
    if (source.Types[type] && rho_snapshot_species(source.File, type) != RHO_UNDECLARED) {
      declared.SpeciesArray = DECLARED_SPECIES;
      arrays.push_back(DECLARED_SPECIES);
    }
  }
  if (settings.Text(RHO_SETTING_SPECIES_ARRAY) == DECLARED_SPECIES) // The stream's blocks tell.
    settings.SetText(RHO_SETTING_SPECIES_ARRAY, "");
  call.Prepare(rho_settings_resolve(call.Context(), settings.Get(), declared.AsSettings().Get(),
                                    arrays.data(), static_cast<int>(arrays.size()), 1, nullptr));
  return call.Ready();
}

StreamedInput::StreamedInput(Call &call, const SnapshotSource &source, Settings &settings,
                             const std::vector<std::string> &averaged)
    : Caller(call), Source(source) {
  if (!this->Resolve(settings))
    return;
  std::vector<const char *> names(averaged.size());
  std::transform(averaged.begin(), averaged.end(), names.begin(),
                 [](const std::string &name) { return name.c_str(); });
  const auto text = [&](rho_setting setting) { return rho_settings_text(settings.Get(), setting); };
  const rho_stream_arrays arrays = {
      text(RHO_SETTING_MASS_ARRAY),    text(RHO_SETTING_SMOOTHING_LENGTH_ARRAY),
      text(RHO_SETTING_SPECIES_ARRAY), settings.Number(RHO_SETTING_FIND_MISSING_LENGTHS) != 0,
      static_cast<int>(names.size()),  names.data()};
  const rho_read_options options = source.Options(call);
  rho_stream *stream;
  const rho_status status =
      rho_snapshot_stream(source.File, &options, source.Selection(0).get(), &arrays, &stream);
  this->Stream.reset(stream);
  this->Reported = std::string(rho_snapshot_warnings(source.File)).size();
  if (source.Succeeded(call, status))
    rho_particle_set_stream(this->Set(), stream);
}

void StreamedInput::ReportWarnings() {
  const std::string all = rho_snapshot_warnings(this->Source.File);
  this->Caller.Warn(AboutFile(this->Source.Contents().files[0],
                              all.substr(std::min(this->Reported, all.size()))));
  this->Caller.Ready();
}

} // namespace rho
