#include "vtkRhoPowerSpectrum.h"

#include "ImageInput.h"
#include "Outputs.h"
#include "ParticleInput.h"

#include <rho/analysis.h>

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkTable.h>

#include <algorithm>
#include <deque>

vtkStandardNewMacro(vtkRhoPowerSpectrum);

vtkRhoPowerSpectrum::vtkRhoPowerSpectrum() {
  this->SetPorts(1, {"vtkTable"});
}

int vtkRhoPowerSpectrum::FillInputPortInformation(int port, vtkInformation *info) {
  info->Set(INPUT_IS_REPEATABLE(), 1);
  return this->Superclass::FillInputPortInformation(port, info);
}

void vtkRhoPowerSpectrum::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                  vtkInformationVector *outputs) {
  rho_spectrum_options options = {static_cast<rho_boundary>(this->Boundary),
                                  this->DensityContrast,
                                  this->UseInputBounds,
                                  {},
                                  this->NumberOfShells};
  std::copy_n(this->Bounds, 6, options.bounds);
  rho::Call call(this, request, outputs);
  const int count = inputs[0]->GetNumberOfInformationObjects();
  const bool areImages = vtkImageData::GetData(inputs[0]) != nullptr;
  std::deque<rho::ImageInput> images;
  std::deque<rho::ParticleInput> clouds;
  std::vector<rho_field> fields;
  std::vector<rho_particles> particles;
  for (int i = 0; i < count; i++) {
    vtkDataObject *input = vtkDataObject::GetData(inputs[0], i);
    if (areImages != (vtkImageData::SafeDownCast(input) != nullptr))
      call.Refuse("The inputs must be all images or all point sets.");
    else if (areImages)
      fields.push_back(images.emplace_back(call, input, "Input").Field);
    else
      particles.push_back(*clouds.emplace_back(call, input).Particles());
  }
  rho_spectrum spectrum;
  if (!call.Ready() ||
      !call.Succeeded(
          areImages
              ? rho_field_spectrum(call.Context(), fields.data(), count, &options, &spectrum)
              : rho_point_spectrum(call.Context(), particles.data(), count, &options, &spectrum)))
    return;
  vtkTable *table = vtkTable::GetData(outputs);
  const int64_t rows = call.Rows(spectrum.count);
  table->AddColumn(rho::Adopt("k", spectrum.k, rows));
  table->AddColumn(rho::Adopt("Power", spectrum.power, rows));
  table->AddColumn(rho::Adopt("Anisotropy", spectrum.anisotropy, rows));
  table->AddColumn(rho::Adopt<vtkIdTypeArray>("Modes", spectrum.modes, rows));
}
