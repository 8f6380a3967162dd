#include "vtkRhoSurfaceDensity.h"

#include "Outputs.h"
#include "Printing.h"
#include "SurfaceInput.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkTable.h>

vtkStandardNewMacro(vtkRhoSurfaceDensity);

vtkRhoSurfaceDensity::vtkRhoSurfaceDensity() {
  this->SetPorts(1, {"vtkImageData", "vtkTable"});
}

void vtkRhoSurfaceDensity::Estimate(rho::Call &call, const rho_grid &grid,
                                    const std::shared_ptr<rho::SurfaceInput> &input,
                                    vtkInformationVector *outputs) {
  rho_surface_options options = this->Options();
  options.method = static_cast<rho_surface_method>(this->Method);
  const rho_ensemble ensemble = input->Ensemble();
  rho_surface_result result;
  if (!call.Ready() ||
      !call.Succeeded(rho_surface_density(call.Context(), &ensemble, &grid, &options, &result)))
    return;
  vtkImageData *image = vtkImageData::GetData(outputs, 0);
  rho::AdoptField(result.field, image);
  this->AddSummary(result.summary, ensemble.member_count, image);
  rho::AddDeviceUsed(image, call.DeviceUsed());
  vtkTable *search = vtkTable::GetData(outputs, 1);
  search->AddColumn(rho::Adopt("Bandwidth", result.bandwidths, call.Rows(result.score_count)));
  search->AddColumn(rho::Adopt("Score", result.scores, call.Rows(result.score_count)));
}

void vtkRhoSurfaceDensity::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Method);
}
