#include "vtkRhoParticleDensity.h"

#include "Outputs.h"
#include "ParticleInput.h"
#include "Printing.h"
#include "StreamedInput.h"
#include "Units.h"

#include <rho/deposit.h>

#include <vtkImageData.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>

#include <algorithm>

vtkStandardNewMacro(vtkRhoParticleDensity);

vtkRhoParticleDensity::vtkRhoParticleDensity() {
  this->SetPorts(1, {"vtkImageData"});
}

void vtkRhoParticleDensity::AddAveragedArray(const char *name) {
  auto &names = this->AveragedArrays;
  if (name && *name && std::find(names.begin(), names.end(), name) == names.end())
    names.emplace_back(name);
  this->Modified();
}

void vtkRhoParticleDensity::ClearAveragedArrays() {
  this->AveragedArrays.clear();
  this->Modified();
}

void vtkRhoParticleDensity::AddExplicitSetting(const char *name) {
  if (name && *name)
    this->Particles.ExplicitSettings.emplace_back(name);
  this->Modified();
}

rho::Settings vtkRhoParticleDensity::SettingsOfProperties() {
  rho::Settings settings = this->Particles.SettingsOf(this);
  settings.Set(RHO_SETTING_ESTIMATOR, this->Estimator);
  settings.Set(RHO_SETTING_BANDWIDTH, this->Bandwidth);
  settings.Set(RHO_SETTING_BANDWIDTH_SCALE, {this->BandwidthScale, this->BandwidthScale + 3});
  settings.Set(RHO_SETTING_EDGES, this->Edges);
  settings.Set(RHO_SETTING_BOUNDS_ARE, this->BoundsAre);
  settings.Set(RHO_SETTING_COMPUTE_DISPERSION, this->ComputeDispersion);
  settings.Set(RHO_SETTING_TURN_VECTORS, this->TurnVectors);
  settings.Set(RHO_SETTING_NAN_WHERE_EMPTY, this->NanWhereEmpty);
  if (!this->AveragedArrays.empty())
    settings.SetText(RHO_SETTING_AVERAGE_WEIGHT_ARRAY, rho::SelectedArray(this, 3));
  settings.Set(RHO_SETTING_NEIGHBORS, this->Neighbors);
  settings.Set(RHO_SETTING_NEIGHBOR_SELECTION, this->NeighborSelection);
  settings.Set(RHO_SETTING_KERNEL, this->Kernel);
  settings.SetText(RHO_SETTING_SMOOTHING_LENGTH_ARRAY, rho::SelectedArray(this, 1));
  settings.Set(RHO_SETTING_SMOOTHING_LENGTH_FACTOR, this->SmoothingLengthFactor);
  settings.Set(RHO_SETTING_WEIGHTING, this->Weighting);
  settings.Set(RHO_SETTING_OUTER_CELLS, this->OuterCells);
  settings.Set(RHO_SETTING_TESSELLATOR, this->Tessellator);
  return settings;
}

// A file's own Density is averaged as InputDensity.
std::vector<std::string> vtkRhoParticleDensity::NamesOfAverages(rho::Call &call) {
  std::vector<std::string> names = this->AveragedArrays;
  std::replace(names.begin(), names.end(), std::string("Density"), std::string("InputDensity"));
  for (const std::string &name : names) {
    const auto isItsDispersion = [&](const std::string &other) {
      return other + "Dispersion" == name;
    };
    if (std::count(names.begin(), names.end(), name) > 1 ||
        (this->ComputeDispersion && std::any_of(names.begin(), names.end(), isItsDispersion)))
      call.Refuse("AveragedArrays names '" + name +
                  "', which is the name of a result. Rename that array first.");
  }
  if (this->ComputeDispersion && names.empty())
    call.Warn("ComputeDispersion has no effect without AveragedArrays.");
  if (!rho::SelectedArray(this, 3).empty() && names.empty())
    call.Warn("AverageWeightArray has no effect without AveragedArrays.");
  call.WarnIfUnused(this->TurnVectors && names.empty(), "TurnVectors",
                    "there are no AveragedArrays");
  call.WarnIfUnused(this->NanWhereEmpty && names.empty(), "NanWhereEmpty",
                    "there are no AveragedArrays");
  return names;
}

void vtkRhoParticleDensity::Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) {
  this->Superclass::Describe(inputs, outputs);
  this->Unfinished.reset();
  this->Steps.Describe(this->AverageOverTime, inputs[0]->GetInformationObject(0), outputs);
}

void vtkRhoParticleDensity::Ask(vtkInformationVector **inputs, vtkInformation *output) {
  this->Superclass::Ask(inputs, output);
  this->Steps.Ask(inputs[0]->GetInformationObject(0), this->Unfinished != nullptr);
}

void vtkRhoParticleDensity::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  const auto steps = static_cast<double>(std::max<size_t>(this->Steps.Count(), 1));
  const std::shared_ptr<rho_deposit> earlier = std::move(this->Unfinished);
  this->SetProgressShiftScale(static_cast<double>(this->Steps.Step()) / steps, 1 / steps);
  rho::Call call(this, request, outputs);
  if (this->AverageOverTime && steps == 1)
    call.Warn("AverageOverTime has no effect, since Input has only one time step.");
  this->TakeStep(call, vtkDataObject::GetData(inputs[0]), earlier, outputs);
  if (this->Unfinished)
    this->Steps.GoOn(request);
  else
    this->Steps.End(request);
}

void vtkRhoParticleDensity::TakeStep(rho::Call &call, vtkDataObject *particles,
                                     const std::shared_ptr<rho_deposit> &earlier,
                                     vtkInformationVector *outputs) {
  rho::Settings settings = this->SettingsOfProperties();
  const std::vector<std::string> names = this->NamesOfAverages(call);
  const std::string weights = settings.Text(RHO_SETTING_AVERAGE_WEIGHT_ARRAY);
  if (const rho::SnapshotSource *source = rho::StreamedInput::SourceFor(call, 0)) {
    std::vector<std::string> averaged = this->AveragedArrays;
    if (!weights.empty())
      averaged.push_back(weights);
    rho::StreamedInput input(call, *source, settings, averaged);
    if (call.Ready())
      this->Estimate(call, input.Set(), settings, names, input.AveragedComponents(), earlier,
                     outputs);
    input.ReportWarnings();
    return;
  }
  rho::ParticleInput input(call, particles);
  input.Resolve(settings);
  for (const std::string &name : this->AveragedArrays)
    input.Average(name);
  if (!weights.empty())
    input.Average(weights, "AverageWeightArray");
  rho_particle_set *set = this->Particles.SetOf(input);
  if (call.Ready())
    this->Estimate(call, set, settings, names, input.Particles()->averaged_components, earlier,
                   outputs);
}

void vtkRhoParticleDensity::Estimate(rho::Call &call, rho_particle_set *set,
                                     const rho::Settings &settings,
                                     const std::vector<std::string> &averages,
                                     const int *components,
                                     const std::shared_ptr<rho_deposit> &earlier,
                                     vtkInformationVector *outputs) {
  const rho::Units given(call, this->GetInputDataObject(0, 0));
  const rho_grid grid = this->Grid(outputs);
  const std::shared_ptr<rho_deposit> deposit =
      earlier ? earlier : rho::Own(rho_deposit_create(&grid), rho_deposit_free);
  const bool isMean = this->Steps.Count() > 1;
  if (isMean &&
      !call.Succeeded(rho_deposit_add_step(call.Context(), deposit.get(), set, settings.Get())))
    return;
  if (!this->Steps.IsAtLast()) {
    this->Unfinished = deposit;
    return;
  }
  rho_density density;
  if (!call.Succeeded(rho_deposit_finish(call.Context(), deposit.get(), isMean ? nullptr : set,
                                         settings.Get(), &density)))
    return;
  vtkImageData *image = vtkImageData::GetData(outputs);
  const int64_t count = rho_field_count(&density.field);
  rho::AdoptField(density.field, image);
  rho::Units units = given.HeaderAlone();
  units.Set("Points", settings.Text(RHO_SETTING_LENGTH_UNIT));
  units.Set("Density", given.OfResults(set, settings).density);
  for (int i = 0; i < density.averaged_count; i++) {
    const auto adopt = [&](const char *suffix, void **arrays) {
      image->GetPointData()->AddArray(
          rho::AdoptValues(averages[i] + suffix, grid.precision, arrays[i], count, components[i]));
      units.Set(averages[i] + suffix, given.Of(this->AveragedArrays[i]));
    };
    adopt("", density.averaged);
    if (density.dispersions)
      adopt("Dispersion", density.dispersions);
  }
  units.AddTo(image);
  if (grid.center[0] != 0 || grid.center[1] != 0 || grid.center[2] != 0)
    rho::AddTuple(image, "Center", {grid.center, grid.center + 3});
  if (this->TurnVectors && !averages.empty() && grid.projection == RHO_PROJECT_CUSTOM)
    rho::AddCount(image, "TurnVectors", 1);
  const auto estimator = static_cast<rho_estimator>(settings.Number(RHO_SETTING_ESTIMATOR));
  if (estimator == RHO_KDE)
    rho::AddNumber(image, "Bandwidth", density.bandwidth);
  const rho_neighbor_choice choice = rho_deposit_neighbors(deposit.get());
  if (estimator == RHO_SPH || estimator == RHO_ACIC)
    rho::AddCount(image, "Neighbors", choice.neighbors);
  if (choice.count > 0) {
    rho::AddColumn(image->GetFieldData(), "NeighborsTried", choice.count,
                   [&](int64_t i) { return choice.tried[i]; });
    rho::AddColumn(image->GetFieldData(), "Score", choice.count,
                   [&](int64_t i) { return choice.scores[i]; });
  }
  rho::AddNumber(image, "InputMass", density.input_mass);
  rho::AddNumber(image, "GridMass", density.grid_mass);
  rho::AddCount(image, "SkippedParticles", density.skipped_particles);
  rho::AddText(image, "Estimator", rho_estimator_name(estimator));
  rho::AddText(image, "Route", rho_deposit_route(deposit.get()));
  if (const std::string lengths = settings.Text(RHO_SETTING_SMOOTHING_LENGTH_ARRAY);
      !lengths.empty()) {
    rho::AddText(image, "SmoothingLengthArray", lengths.c_str());
    rho::AddNumber(image, "SmoothingLengthFactor",
                   settings.Number(RHO_SETTING_SMOOTHING_LENGTH_FACTOR));
    const auto kernel = static_cast<size_t>(settings.Number(RHO_SETTING_KERNEL));
    rho::AddText(image, "Kernel", std::array{"Gaussian", "Cubic Spline", "Wendland C2"}[kernel]);
  }
  rho::AddParticleSettings(image, settings.Get(), set);
  rho::AddDeviceUsed(image, call.DeviceUsed());
  rho_density_free(&density);
}

void vtkRhoParticleDensity::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Estimator);
  RHO_PRINT(Neighbors);
  RHO_PRINT(NeighborSelection);
  RHO_PRINT(Kernel);
  RHO_PRINT(SmoothingLengthFactor);
  RHO_PRINT(Bandwidth);
  RHO_PRINT(BandwidthScale);
  RHO_PRINT(Edges);
  RHO_PRINT(BoundsAre);
  RHO_PRINT(ComputeDispersion);
  RHO_PRINT(TurnVectors);
  RHO_PRINT(NanWhereEmpty);
  RHO_PRINT(AverageOverTime);
  RHO_PRINT(Weighting);
  RHO_PRINT(OuterCells);
  RHO_PRINT(Tessellator);
  RHO_PRINT(AveragedArrays);
  this->Particles.Print(os, indent);
}
