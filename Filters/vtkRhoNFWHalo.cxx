#include "vtkRhoNFWHalo.h"

#include "Call.h"
#include "Outputs.h"
#include "Printing.h"

#include <rho/halo.h>

#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

namespace {
enum { CNFW, NFW, CUSTOM };
constexpr int ROW = sizeof(rho_halo_component) / sizeof(double);
} // namespace

vtkStandardNewMacro(vtkRhoNFWHalo);

vtkRhoNFWHalo::vtkRhoNFWHalo() {
  this->SetPorts(0, {"vtkPolyData", "vtkImageData"});
  this->GridPort = 1;
  this->SetUseInputBounds(false);
}

void vtkRhoNFWHalo::AddComponent(const double row[8]) {
  this->Components.insert(this->Components.end(), row, row + ROW);
  this->Modified();
}

void vtkRhoNFWHalo::ClearComponents() {
  this->Components.clear();
  this->Modified();
}

void vtkRhoNFWHalo::Execute(vtkInformation *request, vtkInformationVector **,
                            vtkInformationVector *outputs) {
  const rho_halo custom = {static_cast<int>(this->Components.size() / ROW),
                           reinterpret_cast<const rho_halo_component *>(this->Components.data())};
  const rho_halo halo = this->Model == CNFW  ? rho_halo_cnfw()
                        : this->Model == NFW ? rho_halo_nfw()
                                             : custom;

  rho::Call call(this, request, outputs);
  const std::vector<double> usual = {0, 0, 0, 1, 1.5, 1.5, 1.5, 1};
  call.WarnIfUnused(this->Model != CUSTOM && !this->Components.empty() && this->Components != usual,
                    "Components", "Model is not Custom");
  if (this->NumberOfParticles < 0)
    call.Refuse("NumberOfParticles is negative.");
  const int64_t first = call.PartOf(this->NumberOfParticles).first,
                count = call.PartOf(this->NumberOfParticles).end - first;
  double *positions = nullptr;
  if (!call.Ready() ||
      !call.Succeeded(rho_halo_sample(call.Context(), &halo, this->Seed, first, count, &positions)))
    return;
  const auto points = rho::AdoptPoints(positions, count);
  const rho_grid grid = this->Grid(outputs);
  rho_field exact;
  if (!call.Succeeded(rho_halo_density(call.Context(), &halo, &grid, &exact)))
    return;
  rho::AdoptField(exact, vtkImageData::GetData(outputs, 1));

  vtkNew<vtkDoubleArray> mass;
  mass->SetName("Mass");
  rho::RequireRoom(count);
  mass->SetNumberOfValues(count);
  mass->FillValue(1.0 / static_cast<double>(this->NumberOfParticles));
  vtkPolyData *particles = vtkPolyData::GetData(outputs, 0);
  particles->SetPoints(points);
  particles->SetVerts(rho::Vertices(count));
  particles->GetPointData()->AddArray(mass);
}

void vtkRhoNFWHalo::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Model);
  RHO_PRINT(NumberOfParticles);
  RHO_PRINT(Seed);
  RHO_PRINT(Components);
}
