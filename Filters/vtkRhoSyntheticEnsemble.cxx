#include "vtkRhoSyntheticEnsemble.h"

#include "Call.h"
#include "Outputs.h"
#include "Printing.h"

#include <rho/synthetic.h>

#include <vtkFlyingEdges3D.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkSphereSource.h>

#include <algorithm>
#include <cmath>

namespace {

enum { TANGLE, SPHERES };
constexpr int FINEST_RESOLUTION = 1024;
constexpr double BYTES_PER_CELL = 300; // of a member's Resolution^2, on the Tangle

vtkSmartPointer<vtkPolyData> Sphere(double radius, int resolution) {
  vtkNew<vtkSphereSource> source;
  source->SetRadius(radius);
  source->SetThetaResolution(resolution);
  source->SetPhiResolution(resolution);
  source->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
  source->Update();
  rho::AddNumber(source->GetOutput(), "Radius", radius);
  return source->GetOutput();
}

vtkSmartPointer<vtkPolyData> Tangle(vtkImageData *field, double isovalue, int group) {
  vtkNew<vtkFlyingEdges3D> contour;
  contour->SetInputData(field);
  contour->SetValue(0, isovalue);
  contour->ComputeScalarsOff();
  contour->Update();
  rho::AddCount(contour->GetOutput(), "Group", group);
  return contour->GetOutput();
}

void WarnOfUnusedForTangles(rho::Call &call, bool isTangle, const rho_grid &grid, rho_radii radii) {
  const auto isUsualBound = [](double bound) { return std::abs(bound) == 1.5; };
  const char *since = "Shape is not Spheres";
  call.WarnIfUnused(isTangle && radii != rho_radii{}, "RadiusDistribution", since);
  call.WarnIfUnused(isTangle && std::count(grid.dimensions, grid.dimensions + 3, 128) < 3,
                    "Dimensions", since);
  call.WarnIfUnused(isTangle && !std::all_of(grid.bounds, grid.bounds + 6, isUsualBound), "Bounds",
                    since);
}

} // namespace

vtkStandardNewMacro(vtkRhoSyntheticEnsemble);

vtkRhoSyntheticEnsemble::vtkRhoSyntheticEnsemble() {
  this->SetPorts(0, {"vtkMultiBlockDataSet", "vtkImageData"});
  this->GridPort = 1;
  this->SetUseInputBounds(false);
}

void vtkRhoSyntheticEnsemble::Execute(vtkInformation *request, vtkInformationVector **,
                                      vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  const int count = this->NumberOfMembers, resolution = this->Resolution;
  if (count < 1 || resolution < 3 || resolution > FINEST_RESOLUTION)
    call.Refuse("NumberOfMembers must be at least 1, and Resolution from 3 to 1024.");
  const double bytes = (4096 + BYTES_PER_CELL * resolution * resolution) * count / call.Ranks();
  const auto radii = static_cast<rho_radii>(this->RadiusDistribution);
  const rho_grid grid = this->Grid(outputs);
  WarnOfUnusedForTangles(call, this->Shape != SPHERES, grid, radii);
  rho_field field;
  if (!call.Ready() ||
      !call.Succeeded(
          rho_context_check_memory(call.Context(), bytes, "NumberOfMembers at this Resolution")) ||
      !call.Succeeded(this->Shape == SPHERES
                          ? rho_spheres_density(call.Context(), radii, &grid, &field)
                          : rho_tangle_field(call.Context(), resolution, &field)))
    return;
  vtkNew<vtkImageData> tangle;
  rho::AdoptField(field, this->Shape == SPHERES ? vtkImageData::GetData(outputs, 1) : tangle.Get());
  vtkMultiBlockDataSet *members = vtkMultiBlockDataSet::GetData(outputs, 0);
  members->SetNumberOfBlocks(count);
  for (int member = 0; member < count; member++) {
    members->GetMetaData(member)->Set(vtkCompositeDataSet::NAME(),
                                      "Member " + std::to_string(member));
    if (member < call.PartOf(count).first || member >= call.PartOf(count).end)
      continue;
    members->SetBlock(member, this->Shape == SPHERES
                                  ? Sphere(rho_sphere_radius(radii, this->Seed, member), resolution)
                                  : Tangle(tangle, rho_tangle_isovalue(this->Seed, member, count),
                                           rho_tangle_group(member, count)));
    this->UpdateProgress((member + 1.0) / count);
    if (this->CheckAbort())
      break;
  }
  if (call.Largest(this->GetAbortOutput()))
    call.Succeeded(RHO_CANCELLED);
}

void vtkRhoSyntheticEnsemble::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Shape);
  RHO_PRINT(RadiusDistribution);
  RHO_PRINT(NumberOfMembers);
  RHO_PRINT(Resolution);
  RHO_PRINT(Seed);
}
