#include "Arrays.h"

#include "Settings.h"

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkInformation.h>

namespace rho {

void RequireRoom(int64_t values, int bytesEach) {
  const int64_t bytes = values * bytesEach;
  if (bytes < int64_t{1} << 20)
    return;
  ::operator delete(::operator new(bytes));
  if (rho_context_check_memory(Own(rho_context_create(), rho_context_free).get(),
                               static_cast<double>(bytes), "An array") != RHO_OK)
    throw std::bad_alloc();
}

rho_array View(vtkDataArray *array, int component, int64_t first) {
  if (array->GetNumberOfTuples() == 0)
    return {};
  return {array->GetVoidPointer(first * array->GetNumberOfComponents() + component),
          array->GetDataType() == VTK_FLOAT ? RHO_FLOAT : RHO_DOUBLE,
          array->GetNumberOfComponents()};
}

vtkSmartPointer<vtkDataArray> Readable(const std::vector<vtkSmartPointer<vtkDataArray>> &parts,
                                       int components) {
  if (parts.size() == 1 &&
      (vtkFloatArray::FastDownCast(parts[0]) || vtkDoubleArray::FastDownCast(parts[0])))
    return parts[0];
  vtkIdType tuples = 0;
  bool areFloats = !parts.empty(); // The kernels allow for the rounding of the type that they see.
  for (const auto &part : parts) {
    tuples += part->GetNumberOfTuples();
    areFloats &= part->GetDataType() == VTK_FLOAT;
  }
  auto joined =
      vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(areFloats ? VTK_FLOAT : VTK_DOUBLE));
  joined->SetNumberOfComponents(components);
  RequireRoom(tuples * components, joined->GetDataTypeSize());
  joined->Allocate(tuples * components);
  for (const auto &part : parts)
    joined->InsertTuples(joined->GetNumberOfTuples(), part->GetNumberOfTuples(), 0, part);
  return joined;
}

std::string SelectedArray(vtkAlgorithm *filter, int index) {
  const char *name = filter->GetInputArrayInformation(index)->Get(vtkDataObject::FIELD_NAME());
  return name && std::string(name) != "None" ? name : "";
}

} // namespace rho
