#include "vtkRhoParticleDensity.h"

#include "Outputs.h"
#include "ParticleInput.h"

#include <vtkImageData.h>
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

void vtkRhoParticleDensity::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  rho_density_options options = rho_density_defaults();
  options.estimator = static_cast<rho_estimator>(this->Estimator);
  options.bandwidth = this->Bandwidth;
  options.with_dispersions = this->ComputeDispersion;
  options.neighbors = this->Neighbors;
  options.kernel = static_cast<rho_kernel>(this->Kernel);
  options.smoothing_length_factor = this->SmoothingLengthFactor;
  options.weighting = static_cast<rho_weighting>(this->Weighting);
  options.outer_cells = static_cast<rho_outer_cells>(this->OuterCells);
  options.tessellator = static_cast<rho_tessellator>(this->Tessellator);

  rho::Call call(this, request, outputs);
  rho::ParticleInput input(call, vtkDataObject::GetData(inputs[0]), this->UseInputSettings);
  const std::string massArray = input.UseMass(rho::SelectedArray(this, 0), this->ParticleMass);
  options.periodic = input.Periodicity(this->Periodic, this->PeriodicBox);
  const std::string lengthArray =
      options.estimator == RHO_SPH ? input.UseSmoothingLength(rho::SelectedArray(this, 1), options)
                                   : "";
  if (this->SmoothingLengthFactor == 0) // which the kernels would take for 1
    call.Refuse("SmoothingLengthFactor is 0; it must be positive and finite.");
  for (const std::string &name : this->AveragedArrays) {
    const auto isItsDispersion = [&](const std::string &other) {
      return other + "Dispersion" == name;
    };
    if (name == "Density" ||
        (this->ComputeDispersion &&
         std::any_of(this->AveragedArrays.begin(), this->AveragedArrays.end(), isItsDispersion)))
      call.Refuse("AveragedArrays names '" + name +
                  "', which is the name of a result. Rename that array first.");
    input.Average(name);
  }
  if (this->ComputeDispersion && this->AveragedArrays.empty())
    call.Warn("ComputeDispersion has no effect without AveragedArrays.");

  const rho_grid grid = this->Grid(outputs);
  rho_density density;
  if (!call.Ready() || !call.Succeeded(rho_particle_density(call.Context(), input.Particles(),
                                                            &grid, &options, &density)))
    return;
  vtkImageData *image = vtkImageData::GetData(outputs);
  const int64_t count = rho_field_count(&density.field);
  rho::AdoptField(density.field, image);
  for (int i = 0; i < density.averaged_count; i++) {
    const auto adopt = [&](const char *suffix, void **arrays) {
      image->GetPointData()->AddArray(rho::AdoptValues(this->AveragedArrays[i] + suffix,
                                                       grid.precision, arrays[i], count,
                                                       input.Particles()->averaged_components[i]));
    };
    adopt("", density.averaged);
    if (density.dispersions)
      adopt("Dispersion", density.dispersions);
  }
  if (options.estimator == RHO_KDE)
    rho::AddNumber(image, "Bandwidth", density.bandwidth);
  rho::AddNumber(image, "InputMass", density.input_mass);
  rho::AddNumber(image, "GridMass", density.grid_mass);
  rho::AddCount(image, "SkippedParticles", density.skipped_particles);
  rho::AddText(image, "Estimator", rho_estimator_name(options.estimator));
  if (!massArray.empty())
    rho::AddText(image, "MassArray", massArray.c_str());
  if (!lengthArray.empty()) {
    rho::AddText(image, "SmoothingLengthArray", lengthArray.c_str());
    rho::AddNumber(image, "SmoothingLengthFactor", options.smoothing_length_factor);
    rho::AddText(image, "Kernel",
                 std::array{"Gaussian", "Cubic Spline", "Wendland C2"}[options.kernel]);
  }
  rho::AddPeriodicity(image, options.periodic);
  rho::AddDeviceUsed(image, call.DeviceUsed());
  rho_density_free(&density);
}
