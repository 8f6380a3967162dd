#include "vtkRhoEnsembleProbability.h"

#include "FieldInput.h"
#include "Outputs.h"
#include "Printing.h"
#include "SurfaceInput.h"

#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkObjectFactory.h>

#include <algorithm>

vtkStandardNewMacro(vtkRhoEnsembleProbability);

vtkRhoEnsembleProbability::vtkRhoEnsembleProbability() {
  this->SetPorts(1, {"vtkImageData"});
}

int64_t vtkRhoEnsembleProbability::MeasureSurfaces(rho::Call &call, const Members &members,
                                                   vtkInformationVector *outputs) {
  const char *since = "Measure is Proximity";
  call.WarnIfUnused(this->GetIsovalue() != 0, "Isovalue", since);
  call.WarnIfUnused(!rho::SelectedArray(this, 1).empty(), "Array", since);
  for (const rho::Block &member : members)
    if (std::any_of(member.Partitions.begin(), member.Partitions.end(), rho::IsGrid))
      call.Refuse(
          "Measure is Proximity, which takes surfaces or curves, but the members are fields. "
          "Choose another Measure, or apply Contour first.");
  const auto input = this->SurfacesOf(call, members, outputs);
  const rho_ensemble ensemble = input->Ensemble();
  const rho_grid grid = this->Grid(outputs);
  const rho_periodicity periodic = this->Periodicity();
  rho_field field;
  if (!call.Ready() || !call.Succeeded(rho_ensemble_proximity(call.Context(), &ensemble, &grid,
                                                              &periodic, this->Distance, &field)))
    return -1;
  rho::AdoptField(field, vtkImageData::GetData(outputs), "Probability");
  return ensemble.member_count;
}

int64_t vtkRhoEnsembleProbability::MeasureFields(rho::Call &call, const Members &members,
                                                 vtkInformationVector *outputs) {
  const rho_grid grid = this->Grid(), usual = rho_grid_defaults();
  const char *since = "the result is on the fields' own grid";
  call.WarnIfUnused(this->Distance != 1, "Distance", "Measure is not Proximity");
  call.WarnIfUnused(!std::equal(grid.dimensions, grid.dimensions + 3, usual.dimensions),
                    "Dimensions", since);
  call.WarnIfUnused(!grid.use_input_bounds, "UseInputBounds", since);
  call.WarnIfUnused(!rho::IsUnitBox(grid.bounds), "Bounds", since);
  const rho::FieldInput input = this->FieldsOf(call, members);
  if (!call.Ready())
    return -1;
  const bool isOfCells = this->Measure == RHO_LEVEL_CROSSING;
  rho_field points = isOfCells ? input.Grid().closed : input.Grid().points, field;
  std::array<int64_t, 6> extent = this->TakeExtent(points.extent, outputs);
  std::copy_n(extent.begin(), 6, points.extent);
  for (int axis = 0; axis < 3; axis++)
    extent[2 * axis + 1] -= isOfCells && points.dimensions[axis] > 1;
  if (!call.Succeeded(rho_field_probability(call.Context(), input.Ensemble(),
                                            static_cast<rho_measure>(this->Measure), extent.data(),
                                            grid.precision, &field)))
    return -1;
  vtkImageData *image = vtkImageData::GetData(outputs);
  rho::PlaceImage(points, image);
  const int64_t count = rho_field_count(&field);
  image->GetAttributes(isOfCells ? vtkDataObject::CELL : vtkDataObject::POINT)
      ->SetScalars(rho::AdoptValues("Probability", field.type, field.values, count));
  return input.Ensemble()->member_count;
}

void vtkRhoEnsembleProbability::Estimate(rho::Call &call, const Members *members,
                                         vtkInformationVector *outputs) {
  const int64_t count = this->Measure == RHO_PROXIMITY
                            ? this->MeasureSurfaces(call, *members, outputs)
                            : this->MeasureFields(call, *members, outputs);
  if (count < 0)
    return;
  rho::AddCount(vtkImageData::GetData(outputs), "NumberOfMembers", count);
  rho::AddPeriodicity(vtkImageData::GetData(outputs), this->Periodicity());
}

void vtkRhoEnsembleProbability::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Measure);
  RHO_PRINT(Distance);
}
