#include "Outputs.h"

#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <numeric>

namespace rho {

vtkSmartPointer<vtkDataArray> AdoptValues(const std::string &name, rho_type type, void *&values,
                                          int64_t tuples, int components) {
  if (type == RHO_FLOAT)
    return Adopt<vtkFloatArray>(name, values, tuples, components);
  return Adopt(name, values, tuples, components);
}

vtkSmartPointer<vtkPoints> AdoptPoints(double *&positions, int64_t count) {
  auto points = vtkSmartPointer<vtkPoints>::New();
  points->SetData(Adopt("Points", positions, count, 3));
  return points;
}

void AdoptField(rho_field &field, vtkImageData *image, const char *name) {
  if (!field.values)
    return;
  int extent[6];
  std::copy_n(field.extent, 6, extent);
  image->SetExtent(extent);
  image->SetOrigin(field.origin);
  image->SetSpacing(field.spacing);
  image->SetDirectionMatrix(field.direction);
  if (!image->GetDirectionMatrix()->IsIdentity()) // for the formats that have no direction
    AddColumn(image->GetFieldData(), "Direction", 9, [&](int64_t i) { return field.direction[i]; });
  image->GetPointData()->SetScalars(
      AdoptValues(name, field.type, field.values, rho_field_count(&field)));
}

vtkSmartPointer<vtkCellArray> ConsecutiveCells(int64_t count, int size) {
  vtkNew<vtkIdTypeArray> points;
  points->SetNumberOfValues(count * size);
  std::iota(points->Begin(), points->Begin() + count * size, 0);
  auto cells = vtkSmartPointer<vtkCellArray>::New();
  cells->SetData(size, points);
  return cells;
}

void AddNumber(vtkDataObject *output, const char *name, double value) {
  AddColumn(output->GetFieldData(), name, 1, [=](int64_t) { return value; });
}

void AddCount(vtkDataObject *output, const char *name, int64_t value) {
  AddColumn<vtkIdTypeArray>(output->GetFieldData(), name, 1, [=](int64_t) { return value; });
}

void AddText(vtkDataObject *output, const char *name, const char *text) {
  AddColumn<vtkStringArray>(output->GetFieldData(), name, 1, [=](int64_t) { return text; });
}

void AddDeviceUsed(vtkDataObject *output, rho_device device) {
  AddText(output, "DeviceUsed", device == RHO_DEVICE_CUDA ? "CUDA" : "CPU");
}

} // namespace rho
