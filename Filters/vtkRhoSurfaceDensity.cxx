#include "vtkRhoSurfaceDensity.h"

#include "Outputs.h"
#include "Printing.h"
#include "Settings.h"
#include "SurfaceInput.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkTable.h>

vtkStandardNewMacro(vtkRhoSurfaceDensity);

vtkRhoSurfaceDensity::vtkRhoSurfaceDensity() {
  this->SetPorts(1, {"vtkImageData", "vtkTable"});
}

void vtkRhoSurfaceDensity::Estimate(rho::Call &call, const Members *members,
                                    vtkInformationVector *outputs) {
  rho_surface_options options = this->Options();
  options.method = static_cast<rho_surface_method>(this->Method);
  const auto input = this->SurfacesOf(call, *members, outputs);
  const rho_ensemble ensemble = input->Ensemble();
  const rho_grid grid = this->Grid(outputs);
  const rho::Settings settings = this->MakeSettings();
  rho_spread spread;
  rho_surface_result result;
  if (!call.Ready() ||
      !call.Succeeded(rho_surface_density_with(call.Context(), &ensemble, &grid, &options,
                                               settings.Get(), &spread, &result)))
    return;
  vtkImageData *image = vtkImageData::GetData(outputs, 0);
  rho::AdoptField(result.field, image);
  this->AddSummary(result.summary, spread, ensemble.member_count, image);
  rho::AddDeviceUsed(image, call.DeviceUsed());
  vtkTable *search = vtkTable::GetData(outputs, 1);
  search->AddColumn(rho::Adopt("Bandwidth", result.bandwidths, call.Rows(result.score_count)));
  search->AddColumn(rho::Adopt("Score", result.scores, call.Rows(result.score_count)));
}

void vtkRhoSurfaceDensity::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Method);
}
