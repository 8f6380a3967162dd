#include "vtkRhoPoissonDiskSource.h"

#include "Call.h"
#include "Printing.h"

#include <rho/poisson.h>

#include <vtkObjectFactory.h>

#include <algorithm>

vtkStandardNewMacro(vtkRhoPoissonDiskSource);

vtkRhoPoissonDiskSource::vtkRhoPoissonDiskSource() {
  this->SetPorts(0, {"vtkPolyData"});
}

void vtkRhoPoissonDiskSource::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                      vtkInformationVector *outputs) {
  rho_poisson_box box = {this->Dimension, {}, this->Periodic};
  std::copy_n(this->ExtraBounds, 6, std::copy_n(this->Bounds, 6, box.bounds));
  rho::Call call(this, request, outputs);
  call.WarnIfUnused(this->Dimension < 4 && !rho::IsUnitBox(this->ExtraBounds), "ExtraBounds",
                    "Dimension is below 4");
  std::vector<double> presets;
  const rho_poisson_options options = this->Options(call, inputs, presets);
  rho_sample sample;
  if (call.Ready() &&
      call.Succeeded(rho_poisson_sample_box(call.Context(), &box, &options, &sample)))
    this->Adopt(call, sample, box.dimension, outputs);
}

void vtkRhoPoissonDiskSource::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Dimension);
  RHO_PRINT(Bounds);
  RHO_PRINT(ExtraBounds);
  RHO_PRINT(Periodic);
}
