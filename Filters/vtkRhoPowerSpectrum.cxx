#include "vtkRhoPowerSpectrum.h"

#include "Declarations.h"
#include "ImageInput.h"
#include "Outputs.h"
#include "ParticleInput.h"
#include "Printing.h"
#include "StreamedInput.h"

#include <rho/analysis.h>

#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStringArray.h>
#include <vtkTable.h>

#include <algorithm>
#include <deque>
#include <limits>

namespace {

// By the order of their B-splines, as the property Assignment has them.
const std::string SPLINES[] = {"", "NGP", "CIC", "TSC", "PCS"};

// Collective: the order of the spline that the field data of the images name.
int DeclaredOrder(rho::Call &call, const std::vector<rho::Block> &images) {
  int64_t lowest = 4, highest = 0;
  for (const rho::Block &image : images)
    for (vtkDataSet *partition : image.Partitions) {
      auto *names =
          vtkStringArray::SafeDownCast(partition->GetFieldData()->GetAbstractArray("Estimator"));
      const std::string name = names && names->GetNumberOfValues() > 0 ? names->GetValue(0) : "";
      const std::string *spline = std::find(SPLINES, std::end(SPLINES), name);
      const int64_t order = spline == std::end(SPLINES) ? 0 : spline - SPLINES;
      lowest = std::min(order, lowest);
      highest = std::max(order, highest);
    }
  highest = call.Largest(highest);
  if (lowest == 0 || lowest < highest)
    call.Refuse(
        "Compensate needs images whose field data Estimator is the same one of NGP, CIC, TSC "
        "and PCS. For an image from elsewhere, name its window with Assignment.");
  return static_cast<int>(highest);
}

// Collective.
void WarnIfPeriodic(rho::Call &call, const rho::Block &image, rho_field field) {
  for (int axis = 0; axis < 3; axis++) {
    const int64_t none = std::numeric_limits<int32_t>::min();
    field.dimensions[axis] = call.Largest(field.values ? field.extent[2 * axis + 1] : none) +
                             call.Largest(field.values ? -field.extent[2 * axis] : none) + 1;
  }
  if (!field.values)
    return;
  const rho_periodicity periodic = rho::PeriodicityOf(image.Partitions[0]);
  if (rho_field_is_one_period(&field, &periodic))
    call.Warn("Input is one period of a periodic box, but Boundary is Isolated, which pads it with "
              "zeros. Set Boundary to Periodic.");
}

void WarnIfSet(rho::Call &call, const std::string &kind,
               const std::vector<std::pair<std::string, bool>> &properties) {
  for (const auto &[name, isSet] : properties)
    call.WarnIfUnused(isSet, name, "Input is " + kind);
}

} // namespace

vtkStandardNewMacro(vtkRhoPowerSpectrum);

vtkRhoPowerSpectrum::vtkRhoPowerSpectrum() {
  this->SetPorts(1, {"vtkTable"});
}

int vtkRhoPowerSpectrum::FillInputPortInformation(int port, vtkInformation *info) {
  info->Set(INPUT_IS_REPEATABLE(), 1);
  return this->Superclass::FillInputPortInformation(port, info);
}

rho_spectrum_options vtkRhoPowerSpectrum::Options() const {
  rho_spectrum_options options = rho_spectrum_defaults();
  options.boundary = static_cast<rho_boundary>(this->Boundary);
  options.of_contrast = this->DensityContrast;
  options.use_input_bounds = this->UseInputBounds;
  std::copy_n(this->Bounds, 6, options.bounds);
  options.shells = this->NumberOfShells;
  options.weighs_by_mass = true;
  options.normalization = static_cast<rho_normalization>(this->Normalization);
  options.subtracts_shot_noise = this->SubtractShotNoise;
  options.tolerance = this->Tolerance;
  return options;
}

bool vtkRhoPowerSpectrum::MeasureImages(rho::Call &call, const std::vector<rho::Block> &blocks,
                                        rho_spectrum *spectrum) {
  rho_spectrum_options options = this->Options();
  if (this->Compensate)
    options.assignment_order =
        this->Assignment > 0 ? this->Assignment : DeclaredOrder(call, blocks);
  WarnIfSet(call, "an image",
            {{"MassArray", !rho::SelectedArray(this, 0).empty()},
             {"Normalization", this->Normalization != 0},
             {"SubtractShotNoise", this->SubtractShotNoise},
             {"Tolerance", this->Tolerance > 1e-5},
             {"NumberOfShells", this->NumberOfShells != 0},
             {"UseInputBounds", !this->UseInputBounds},
             {"Bounds", !rho::IsUnitBox(this->Bounds)},
             {"UseInputSettings", !this->Particles.UseInputSettings},
             {"UseInputMasses", !this->Particles.UseInputMasses},
             {"UseInputBox", !this->Particles.UseInputBox},
             {"UseInputLengths", !this->Particles.UseInputLengths}});
  call.WarnIfUnused(this->Assignment > 0 && !this->Compensate, "Assignment", "Compensate is off");
  std::deque<rho::ImageInput> images;
  std::vector<rho_field> fields;
  fields.reserve(blocks.size());
  for (const rho::Block &block : blocks)
    fields.push_back(images.emplace_back(call, block, "Input", rho::SelectedArray(this, 1)).Field);
  if (options.boundary == RHO_ISOLATED && !blocks.empty())
    WarnIfPeriodic(call, blocks[0], fields[0]);
  return call.Ready() &&
         call.Succeeded(rho_field_spectrum(call.Context(), fields.data(),
                                           static_cast<int>(fields.size()), &options, spectrum));
}

bool vtkRhoPowerSpectrum::MeasurePoints(rho::Call &call, vtkInformationVector *inputs,
                                        rho_spectrum *spectrum) {
  const rho_spectrum_options options = this->Options();
  WarnIfSet(call, "points",
            {{"Array", !rho::SelectedArray(this, 1).empty()},
             {"DensityContrast", this->DensityContrast},
             {"Compensate", this->Compensate},
             {"Assignment", this->Assignment > 0}});
  std::deque<rho::ParticleInput> clouds;
  std::deque<rho::StreamedInput> streams;
  std::vector<rho::Settings> ownedSettings;
  std::vector<rho::Owned<rho_particle_set>> ownedSets;
  std::vector<rho_settings *> settings;
  std::vector<rho_particle_set *> sets;
  for (int i = 0; i < inputs->GetNumberOfInformationObjects(); i++) {
    vtkDataObject *data = vtkDataObject::GetData(inputs, i);
    for (vtkDataSet *partition : rho::WholeOf(data).Partitions)
      if (rho::CellDimension(partition) >= 2)
        call.Warn("Input has faces or volumes but is no image, so its points are measured, not its "
                  "field. For that, apply Resample To Image first.");
    rho::Settings &own = ownedSettings.emplace_back(this->Particles.SettingsOf(this));
    own.Set(RHO_SETTING_SPECIES, RHO_SPECIES_TOGETHER);
    if (!this->UseInputBounds)
      own.Set(RHO_SETTING_USE_INPUT_BOX, 0);
    settings.push_back(own.Get());
    if (const rho::SnapshotSource *source = rho::StreamedInput::SourceFor(call, i)) {
      sets.push_back(streams.emplace_back(call, *source, own).Set());
      continue;
    }
    clouds.emplace_back(call, data).Resolve(own);
    ownedSets.push_back(rho::Own(rho_particle_set_create(), rho_particle_set_free));
    clouds.back().AssignTo(ownedSets.back().get());
    sets.push_back(ownedSets.back().get());
  }
  const bool succeeded =
      call.Ready() &&
      call.Succeeded(rho_particle_set_spectrum(call.Context(), sets.data(), settings.data(),
                                               static_cast<int>(sets.size()), &options, spectrum));
  for (rho::StreamedInput &stream : streams)
    stream.ReportWarnings();
  return succeeded;
}

void vtkRhoPowerSpectrum::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                  vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  std::vector<rho::Block> images;
  bool hasPoints = false;
  for (int i = 0; i < inputs[0]->GetNumberOfInformationObjects(); i++) {
    const std::vector<rho::Block> own = rho::ImagesOf(call, vtkDataObject::GetData(inputs[0], i));
    images.insert(images.end(), own.begin(), own.end());
    hasPoints |= own.empty();
  }
  if (hasPoints && !images.empty())
    call.Refuse("The inputs must be all images or all point sets.");
  rho_spectrum spectrum;
  if (!(hasPoints ? this->MeasurePoints(call, inputs[0], &spectrum)
                  : this->MeasureImages(call, images, &spectrum)))
    return;
  vtkTable *table = vtkTable::GetData(outputs);
  const int64_t rows = call.Rows(spectrum.count);
  table->AddColumn(rho::Adopt("k", spectrum.k, rows));
  table->AddColumn(rho::Adopt("Power", spectrum.power, rows));
  table->AddColumn(rho::Adopt("Anisotropy", spectrum.anisotropy, rows));
  table->AddColumn(rho::Adopt<vtkIdTypeArray>("Modes", spectrum.modes, rows));
}

void vtkRhoPowerSpectrum::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Boundary);
  RHO_PRINT(DensityContrast);
  RHO_PRINT(UseInputBounds);
  RHO_PRINT(Bounds);
  RHO_PRINT(NumberOfShells);
  RHO_PRINT(Compensate);
  RHO_PRINT(Assignment);
  RHO_PRINT(Normalization);
  RHO_PRINT(SubtractShotNoise);
  RHO_PRINT(Tolerance);
  this->Particles.Print(os, indent);
}
