#include "vtkRhoLensingMaps.h"

#include "ImageInput.h"
#include "Outputs.h"
#include "Printing.h"
#include "Units.h"

#include <rho/lensing.h>

#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <climits>

namespace {

// The lines are all critical curves, and then their caustics.
void DrawCurves(const rho_lensing &lensing, vtkPolyData *output) {
  vtkNew<vtkPoints> points;
  vtkNew<vtkCellArray> lines;
  points->SetDataTypeToDouble();
  const int64_t count = lensing.curve_count;
  for (const double *places : {lensing.points, lensing.caustics})
    for (const rho_critical_curve *curve = lensing.curves; curve < lensing.curves + count;
         curve++) {
      lines->InsertNextCell(static_cast<int>(curve->count));
      for (int64_t i = curve->first; i < curve->first + curve->count; i++)
        lines->InsertCellPoint(points->InsertNextPoint(places + 3 * i));
    }
  output->SetPoints(points);
  output->SetLines(lines);
  vtkCellData *arrays = output->GetCellData();
  rho::AddColumn<vtkIdTypeArray>(arrays, "IsCaustic", 2 * count,
                                 [=](int64_t i) { return i >= count; });
  rho::AddColumn<vtkIdTypeArray>(arrays, "IsTangential", 2 * count, [&](int64_t i) {
    return lensing.curves[i % count].is_tangential;
  });
  rho::AddColumn(arrays, "EinsteinRadius", 2 * count,
                 [&](int64_t i) { return lensing.curves[i % count].einstein_radius; });
}

} // namespace

vtkStandardNewMacro(vtkRhoLensingMaps);

vtkRhoLensingMaps::vtkRhoLensingMaps() {
  this->SetPorts(1, {"vtkImageData", "vtkPolyData"});
}

void vtkRhoLensingMaps::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  const rho::ImageInput input =
      rho::OneImage(call, vtkDataObject::GetData(inputs[0]), "Input", rho::SelectedArray(this, 0));
  const rho::Units given(call, vtkDataObject::GetData(inputs[0]));
  const std::string array = rho::SelectedArray(this, 0),
                    unit = given.Of(array.empty() ? "Density" : array);
  if (unit.size() > 2 && unit.substr(unit.size() - 2) == "^3")
    call.Refuse("Lensing needs a projected image, but the input is in " + unit +
                ". Set the density's Projection.");
  if (this->UseRedshifts && unit != "Msun / kpc^2")
    call.Refuse("UseRedshifts needs an image in Msun / kpc^2. Set the reader's Units to Physical, "
                "or give CriticalDensity.");
  call.WarnIfUnused(this->UseRedshifts && this->CriticalDensity != 1, "CriticalDensity",
                    "UseRedshifts is on");
  const vtkNew<vtkRhoLensingMaps> usual;
  for (const auto &[name, number] : {std::pair{"LensRedshift", &vtkRhoLensingMaps::LensRedshift},
                                     {"SourceRedshift", &vtkRhoLensingMaps::SourceRedshift},
                                     {"HubbleParameter", &vtkRhoLensingMaps::HubbleParameter},
                                     {"OmegaMatter", &vtkRhoLensingMaps::OmegaMatter}})
    call.WarnIfUnused(!this->UseRedshifts && this->*number != usual.Get()->*number, name,
                      "UseRedshifts is off");
  double critical = this->CriticalDensity;
  if (!call.Ready() ||
      (this->UseRedshifts && !call.Succeeded(rho_critical_density(
                                 call.Context(), this->LensRedshift, this->SourceRedshift,
                                 this->HubbleParameter, this->OmegaMatter, &critical))))
    return;
  int64_t whole[6];
  for (int end = 0; end < 6; end++) {
    const int64_t sign = end % 2 ? 1 : -1;
    whole[end] = sign * call.Largest(input.Values ? sign * input.Field.extent[end] : INT_MIN);
  }
  rho_lensing lensing;
  if (!call.Succeeded(rho_lensing_maps(call.Context(), &input.Field, critical,
                                       static_cast<rho_boundary>(this->Boundary),
                                       this->TakeExtent(whole, outputs).data(), &lensing)))
    return;
  const rho::Owned<rho_lensing> guard(&lensing, rho_lensing_free);
  vtkImageData *image = vtkImageData::GetData(outputs, 0);
  const int64_t count = rho_field_count(&lensing.convergence);
  rho::AdoptField(lensing.convergence, image, "Convergence");
  image->GetPointData()->AddArray(rho::Adopt("Potential", lensing.potential, count));
  image->GetPointData()->AddArray(rho::Adopt("Deflection", lensing.deflection, count, 2));
  image->GetPointData()->AddArray(rho::Adopt("Shear", lensing.shear, count, 2));
  image->GetPointData()->AddArray(rho::Adopt("Magnification", lensing.magnification, count));
  rho::AddNumber(image, "EinsteinRadius", lensing.einstein_radius);
  rho::AddNumber(image, "CriticalDensity", critical);
  rho::Units units = given.HeaderAlone();
  const std::string length = given.Of("Points");
  units.Set("Points", length);
  units.Set("Deflection", length);
  if (!length.empty())
    units.Set("Potential",
              (length.find(' ') == std::string::npos ? length : "(" + length + ")") + "^2");
  units.AddTo(image);
  if (vtkAbstractArray *center =
          vtkDataObject::GetData(inputs[0])->GetFieldData()->GetAbstractArray("Center"))
    image->GetFieldData()->AddArray(center);
  DrawCurves(lensing, vtkPolyData::GetData(outputs, 1));
}

void vtkRhoLensingMaps::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(CriticalDensity);
  RHO_PRINT(UseRedshifts);
  RHO_PRINT(LensRedshift);
  RHO_PRINT(SourceRedshift);
  RHO_PRINT(HubbleParameter);
  RHO_PRINT(OmegaMatter);
  RHO_PRINT(Boundary);
}
